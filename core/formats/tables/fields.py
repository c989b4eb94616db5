"""Profiles and scattered readings from a table."""

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.field_notes import described
from core.formats.tables.columns import Columns
from core.geography import coordinate_system, metric_system_for, project
from core.potential.fields import Points, Profile

_DUMMIES = (-9999.0, -99999.0, -999999.0, -9999999.0, -999.99, -9999.99, -9999.9, -99999.9)


def read_field_table(columns: Columns) -> Contents:
    if not columns.has("value") or not (columns.has("distance") or columns.has_position):
        doubt = "its header does not say" if any(columns.table.headings[:-1]) else "it has no header to say"
        raise columns.unclear(f"{doubt} which columns are the position and the value", _guess(columns))
    name, unit, value, notes = columns.context.stem, columns.unit("value"), columns.numbers("value"), list[str]()
    if (dummy := np.isin(value, _DUMMIES)).any():
        notes.append(f"{dummy.sum()} values of {value[dummy][0]:g} are taken as missing.")
        value = np.where(dummy, np.nan, value)
    if columns.has("distance"):
        distance, value = _placed(notes, columns.numbers("distance"), value)
    else:
        easting, northing, value, system = _metric(columns, value, notes)
        along = _along_one_line(easting, northing)
        if along is None:
            points = Points(name, easting, northing, value, unit, tuple(notes), system)
            return Contents("Points", fields=(described(points, columns.context),))
        distance = along
        notes.append("The points lie on one line, and are read as a profile from the first row's end.")
    order = np.argsort(distance, kind="stable")
    profile = Profile(name, distance[order], value[order], unit, tuple(notes))
    return Contents("Profile", fields=(described(profile, columns.context),))


def _along_one_line(easting: FloatArray, northing: FloatArray) -> FloatArray | None:
    """Distance along the points' line, unless they spread over more than a fiftieth of its length."""
    offset = np.array([easting - easting.mean(), northing - northing.mean()])
    across, along = np.linalg.eigh(offset @ offset.T)[1].T @ offset
    along = -along if along[0] > along[-1] else along
    return None if np.ptp(across) > 0.02 * np.ptp(along) else along - along.min()


def _metric(columns: Columns, value: FloatArray, notes: list[str]) -> tuple[FloatArray, FloatArray, FloatArray, str]:
    system = columns.system
    is_projected = bool(system) and coordinate_system(system).is_projected
    if columns.has("easting", "northing") and (is_projected or not columns.has("lat", "lon")):
        easting, northing, value = _placed(notes, columns.numbers("easting"), columns.numbers("northing"), value)
        has_units = columns.unit("easting") and columns.unit("northing")
        if not is_projected and (system or (not has_units and _could_be_degrees(easting, northing))):
            renamed = {"easting_m": "lon", "northing_m": "lat"}
            guess = tuple((renamed.get(name, name), column) for name, column in columns.mapping())
            raise columns.unclear("its coordinates have no unit, and could be degrees, kilometres or metres", guess)
        return easting, northing, value, system
    lat, lon, value = _placed(notes, columns.numbers("lat"), columns.numbers("lon"), value)
    if not _could_be_degrees(lon, lat):
        raise columns.unclear("its lat and lon are out of range for degrees; they may be swapped")
    system = system if is_projected else metric_system_for(lat, lon)
    notes.append(f"Degrees projected to {system}.")
    easting, northing, value = _placed(notes, *project(lat, lon, system), value)
    return easting, northing, value, system


def _placed(notes: list[str], *coordinates_then_value: FloatArray) -> list[FloatArray]:
    """The rows that have a position."""
    placed = np.isfinite(coordinates_then_value[:-1]).all(axis=0)
    if np.isfinite(coordinates_then_value[-1][placed]).sum() < 2:
        raise FormatError("fewer than two of its rows have both a position and a value")
    if not placed.all():
        notes.append(f"{(~placed).sum()} rows have no position and are left out.")
    return [column[placed] for column in coordinates_then_value]


def _could_be_degrees(x: FloatArray, y: FloatArray) -> bool:
    return not ((np.abs(x) > 360).any() or (np.abs(y) > 90).any())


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
            names = ("lon", "lat") if _could_be_degrees(x, y) else ("easting_m", "northing_m")
            position = dict(zip(names, numeric, strict=False))
    rest = [column for column in numeric if column not in {*position.values(), *known.values()}] or numeric
    pairs = [*position.items(), value or ("value", rest[-1])]
    return tuple((name, str(column)) for name, column in pairs)
