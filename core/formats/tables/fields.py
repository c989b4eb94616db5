"""Profiles and scattered readings from a table."""

import re

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.degrees import could_be_degrees
from core.formats.field_notes import described
from core.formats.tables.columns import Columns
from core.geography import coordinate_system, metric_system_for, project
from core.potential.fields import Line, Points, Profile, relief_of

_DUMMIES = (-9999.0, -99999.0, -999999.0, -9999999.0, -999.99, -9999.99, -9999.9, -99999.9)
_HEIGHT_IN_METRES = re.compile(
    r"(?:height|elevation)[\W_]+(?:above[\W_])?(?:sea[\W_]level|orthometric|geometric|ellipsoid(?:al)?|a?msl)[\W_]+m\W?",
    re.IGNORECASE,
)


def read_field_table(columns: Columns) -> Contents:
    if not columns.has("value") or not (columns.has("distance") or columns.has_position):
        doubt = "its header does not say" if any(columns.table.headings[:-1]) else "it has no header to say"
        raise columns.unclear(f"{doubt} which columns are the position and the value", _guess(columns))
    name, unit, value, notes = columns.context.stem, columns.unit("value"), columns.numbers("value"), list[str]()
    if (dummy := np.isin(value, _DUMMIES)).any():
        notes.append(f"{dummy.sum()} values of {value[dummy][0]:g} are taken as missing.")
        value = np.where(dummy, np.nan, value)
    system, line, height = "", None, _heights(columns)
    if columns.has("distance"):
        distance, height, value = _placed(notes, [columns.numbers("distance")], height, value)
    else:
        easting, northing, system = _metric(columns, notes)
        easting, northing, height, value = _placed(notes, [easting, northing], height, value)
        along = _along_one_line(easting, northing)
        if along is None:
            heights = height if np.isfinite(height).any() else None
            points = Points(name, easting, northing, value, unit, tuple(notes), system, heights)
            return Contents("Points", fields=(described(points, columns.context),))
        distance, line = along
        notes.append("The points lie on one line, and are read as a profile from the first row's end.")
    order = np.argsort(distance, kind="stable")
    profile = Profile(name, distance[order], value[order], unit, tuple(notes), system, line, relief_of(height))
    return Contents("Profile", fields=(described(profile, columns.context),))


def _heights(columns: Columns) -> FloatArray:
    """They are optional, so a column that cannot be read does not stop the rest."""
    above_a_datum = [at for at, heading in enumerate(columns.table.headings) if _HEIGHT_IN_METRES.fullmatch(heading)]
    is_found = len(above_a_datum) == 1 and not (columns.has("elevation") or columns.context.options.only_these_columns)
    try:
        height = columns.table.numbers(above_a_datum[0]) if is_found else columns.numbers("elevation")
    except FormatError:
        return np.full(len(columns.table.lines), np.nan)
    return np.where(np.isin(height, _DUMMIES), np.nan, height)


def _along_one_line(easting: FloatArray, northing: FloatArray) -> tuple[FloatArray, Line] | None:
    """Distance along the points' line, and the line, unless they spread over more than a fiftieth of its length."""
    centre = np.array([easting.mean(), northing.mean()])
    offset = np.array([easting, northing]) - centre[:, None]
    directions = np.linalg.eigh(offset @ offset.T)[1].T
    across, along = directions @ offset
    if np.ptp(across) > 0.02 * np.ptp(along):
        return None
    way = -1 if along[0] > along[-1] else 1
    along = way * along
    start, end = (centre + way * directions[1] * each for each in (along.min(), along.max()))
    return along - along.min(), (float(start[0]), float(start[1]), float(end[0]), float(end[1]))


def _metric(columns: Columns, notes: list[str]) -> tuple[FloatArray, FloatArray, str]:
    system = columns.system
    is_projected = bool(system) and coordinate_system(system).is_projected
    if columns.has("easting", "northing") and (is_projected or not columns.has("lat", "lon")):
        easting, northing = columns.numbers("easting"), columns.numbers("northing")
        has_units = columns.unit("easting") and columns.unit("northing")
        if not is_projected and (system or (not has_units and could_be_degrees(easting, northing))):
            renamed = {"easting_m": "lon", "northing_m": "lat"}
            guess = tuple((renamed.get(name, name), column) for name, column in columns.mapping())
            raise columns.unclear("its coordinates have no unit, and could be degrees, kilometres or metres", guess)
        return easting, northing, system
    lat, lon = columns.numbers("lat"), columns.numbers("lon")
    easting, northing = np.full((2, len(lat)), np.nan)
    if (known := np.isfinite(lat + lon)).any():
        if not could_be_degrees(lon, lat):
            raise columns.unclear("its lat and lon are out of range for degrees; they may be swapped")
        system = system if is_projected else metric_system_for(lat[known], lon[known])
        notes.append(f"Degrees projected to {system}.")
        easting[known], northing[known] = project(lat[known], lon[known], system)
    return easting, northing, system


def _placed(notes: list[str], coordinates: list[FloatArray], height: FloatArray, value: FloatArray) -> list[FloatArray]:
    """The rows that have a position."""
    placed = np.isfinite(coordinates).all(axis=0)
    if np.isfinite(value[placed]).sum() < 2:
        raise FormatError("fewer than two of its rows have both a position and a value")
    if not placed.all():
        notes.append(f"{(~placed).sum()} rows have no position and are left out.")
    return [column[placed] for column in (*coordinates, height, value)]


def _guess(columns: Columns) -> tuple[tuple[str, str], ...]:
    """Positions first and the value last, as most writers have it."""
    table = columns.table
    numeric = [column + 1 for column in table.numeric_columns()]
    if len(numeric) < 2:
        raise FormatError("the table has fewer than two columns of numbers")
    known = {name: int(column) for name, column in columns.mapping()}
    value = next(((name, column) for name, column in known.items() if name.startswith("value")), None)
    position = {
        name: column for name, column in known.items() if name.startswith(("lat", "lon", "east", "north", "dist"))
    }
    if not (columns.has_position or columns.has("distance")):
        x, y = (table.numbers(column - 1) for column in numeric[:2])
        if len(numeric) == 2:
            position = {"distance_km" if np.nanmax(x) - np.nanmin(x) < 300 else "distance_m": numeric[0]}
        else:
            names = ("lon", "lat") if could_be_degrees(x, y) else ("easting_m", "northing_m")
            position = dict(zip(names, numeric, strict=False))
    rest = [column for column in numeric if column not in {*position.values(), *known.values()}] or numeric
    pairs = [*position.items(), value or ("value", rest[-1])]
    return tuple((name, str(column)) for name, column in pairs)
