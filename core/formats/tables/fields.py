"""Profiles and scattered readings from a table."""

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.options import ColumnsUnclearError
from core.formats.tables.columns import Columns
from core.formats.tables.headings import FIELD_UNITS
from core.geography import coordinate_system, metric_system_for, project
from core.potential.fields import Points, Profile

_DUMMIES = (-9999.0, -99999.0, -999999.0, -9999999.0, -999.99, -9999.99, -9999.9, -99999.9)


def read_field_table(columns: Columns, stem: str) -> Contents:
    if not columns.has("value") or not (columns.has("distance") or columns.has_position):
        doubt = "its header does not say" if columns.table.headings else "it has no header to say"
        raise ColumnsUnclearError(f"{doubt} which columns are the position and the value", _guess(columns))
    value, notes = columns.numbers("value"), list(columns.table.notes)
    if (dummy := np.isin(value, _DUMMIES)).any():
        notes.append(f"{dummy.sum()} values of {value[dummy][0]:g} are taken as missing.")
        value = np.where(dummy, np.nan, value)
    unit = FIELD_UNITS.get(columns.unit("value"), columns.unit("value"))
    if columns.has("distance"):
        distance, value = _placed(notes, columns.numbers("distance"), value)
        order = np.argsort(distance, kind="stable")
        return Contents("Profile table", fields=(Profile(stem, distance[order], value[order], unit, tuple(notes)),))
    easting, northing, value, system = _metric(columns, value, notes)
    return Contents("Table of points", fields=(Points(stem, easting, northing, value, unit, tuple(notes), system),))


def _metric(columns: Columns, value: FloatArray, notes: list[str]) -> tuple[FloatArray, FloatArray, FloatArray, str]:
    system = columns.options.system
    if columns.has("easting", "northing") and (system or not columns.has("lat", "lon")):
        easting, northing, value = _placed(notes, columns.numbers("easting"), columns.numbers("northing"), value)
        if not (columns.unit("easting") and columns.unit("northing")) and _could_be_degrees(easting, northing):
            raise columns.unclear("its coordinates have no unit, and could be degrees, kilometres or metres")
        if system and not coordinate_system(system).is_projected:
            raise FormatError(f"{system} is in degrees: choose the columns as lat and lon instead")
        return easting, northing, value, system
    lat, lon, value = _placed(notes, columns.numbers("lat"), columns.numbers("lon"), value)
    if not _could_be_degrees(lon, lat):
        raise columns.unclear("its lat and lon are out of range for degrees; they may be swapped")
    system = system if system and coordinate_system(system).is_projected else metric_system_for(lat, lon)
    notes.append(f"Degrees projected to {system}.")
    return *project(lat, lon, system), value, system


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
    rest = [column for column in numeric if column not in position.values()] or numeric
    pairs = [*position.items(), value or ("value", rest[-1])]
    return tuple((name, str(column)) for name, column in pairs)
