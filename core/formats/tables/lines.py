"""Line data from a table, with the airborne system where its header states one."""

import re
from dataclasses import replace

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.numbers import parse_run
from core.formats.tables.columns import Columns
from core.formats.tables.table import Table
from core.geography import coordinate_system, metric_system_for, project
from core.hem.channels import paired_channels
from core.hem.lines import LineData
from core.hem.system import CoilPair, Orientation

_MOST_TRACK_POINTS = 400
_SAME_PLACE_M = 5.0
# The codes of BGR's headers.
_GEOMETRIES: dict[float, Orientation] = {1: "HCP", 4: "CX"}


def has_coil_channels(table: Table) -> bool:
    return len(paired_channels(table.headings)) >= 2


def line_data(columns: Columns) -> Contents:
    """One cell that is no number costs one value, and a note says so."""
    table, channels, notes = columns.table, dict[str, FloatArray](), list[str]()
    cells = list(table.cells)
    for column in table.numeric_columns():
        values, bad = table.readable_numbers(column)
        if bad and not np.isfinite(values).any():
            notes.append(f"A column is left out: {table.fault_at(column, bad[0])}.")
            continue
        if bad:
            cells[column] = cells[column].blanked(bad)
            count = f"{len(bad)} values are" if len(bad) > 1 else "A value is"
            notes.append(f"{count} taken as missing: {table.fault_at(column, bad[0])}.")
        label = table.label(column)
        channels[f"{label} (column {column + 1})" if label in channels else label] = values
    columns = Columns(replace(table, cells=cells), columns.context)
    track = columns.positions(every=1 + len(table.lines) // _MOST_TRACK_POINTS)
    stated = _stated_pairs(table.comments, paired_channels(list(channels)))
    lines = LineData(
        columns.context.stem, tuple(columns.texts("line")), channels, tuple(track), *_metres(columns), stated
    )
    return Contents("Line data", lines=(lines,), notes=tuple(notes))


def _metres(columns: Columns) -> tuple[FloatArray, FloatArray, str]:
    """Eastings, northings and their system. The file's own stand; degrees alone are projected."""
    easting, northing, lat, lon = (columns.numbers(each) for each in ("easting", "northing", "lat", "lon"))
    system = columns.system
    if system and not coordinate_system(system).is_projected:
        lat, lon = (lat, lon) if columns.has("lat", "lon") else (northing, easting)
        easting, northing, system = np.full(len(lat), np.nan), np.full(len(lat), np.nan), ""
    unplaced = (easting == 0) & (northing == 0) & (np.nanmedian(np.nan_to_num(np.abs(northing))) > 1e5)
    easting[unplaced] = northing[unplaced] = np.nan
    placed = np.flatnonzero((np.abs(lat) <= 90) & (np.abs(lon) <= 360) & ((lat != 0) | (lon != 0)))
    if not len(placed):
        return easting, northing, system
    likely = system or metric_system_for(lat[placed], lon[placed])
    if not np.isfinite(easting + northing).any():
        easting[placed], northing[placed] = project(lat[placed], lon[placed], likely)
        return easting, northing, likely
    sample = placed[:: 1 + len(placed) // _MOST_TRACK_POINTS]
    east, north = project(lat[sample], lon[sample], likely)
    agrees = np.mean(np.hypot(east - easting[sample], north - northing[sample]) < _SAME_PLACE_M) > 0.5
    return easting, northing, likely if agrees else system


def _stated_pairs(comments: tuple[str, ...], names: list[tuple[str, str]]) -> tuple[CoilPair, ...]:
    """From a header in which each key is followed by its values, on the same line or the next."""
    header = "\n".join(comments)

    def stated(key: str) -> list[float]:
        found = re.search(rf"^\s*{key}\b[\s:=]*([\d.][\d., \t]*)$", header, re.IGNORECASE | re.MULTILINE)
        return [float(each) for each in parse_run(found[1], key)] if found else []

    try:
        frequency, geometry, separation = map(stated, ("FREQUENC(?:Y|IES)", "COILGEOMETRY", "COILSEP[AE]RATION"))
        is_in_ppm = stated("UNITFACTOR") in ([], [1])
    except FormatError:
        return ()
    is_whole = len(frequency) == len(geometry) == len(separation) == len(names) and 0 not in (*frequency, *separation)
    if not (is_whole and is_in_ppm and set(geometry) <= set(_GEOMETRIES)):
        return ()
    rows = zip(frequency, geometry, separation, names, strict=True)
    return tuple(CoilPair(hertz, _GEOMETRIES[code], metres, *pair, 1.0) for hertz, code, metres, pair in rows)
