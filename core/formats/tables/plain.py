"""The plain tables: MT, TEM, airborne system, wells, profile and points. The columns say which it is."""

import math
from dataclasses import replace
from typing import cast, get_args

import numpy as np

from core.arrays import COMPLEX_NAN, FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.mt.conventions import finished_station
from core.formats.options import Context
from core.formats.tables.columns import Columns
from core.formats.tables.fields import read_field_table
from core.formats.tables.headings import TRANSFER_PREFIXES
from core.formats.tables.lines import has_coil_channels, line_data
from core.formats.tables.table import Table
from core.formats.tem.conventions import finished_sounding
from core.geography import Position
from core.hem.system import CoilPair, Orientation
from core.mt.station import TENSOR_ELEMENTS, TIPPER_ELEMENTS, Station, Transfer
from core.potential.fields import Well
from core.tem.details import Details
from core.tem.sounding import ArrayKind, Loop, Sounding
from core.tem.stacking import Sweep


def read_plain_table(table: Table, context: Context) -> Contents:
    contents = _by_columns(Columns(table, context), context.stem)
    kind = contents.format if table.kind == "Text" else f"{contents.format} ({table.kind})"
    return replace(contents, format=kind, notes=(*table.notes, *contents.notes))


def _by_columns(columns: Columns, stem: str) -> Contents:
    if any(columns.has(prefix + "_re") for prefix in TRANSFER_PREFIXES):
        return Contents("MT table", stations=_stations(columns, stem))
    if columns.has("voltage"):
        return Contents("TEM table", soundings=_soundings(columns, stem))
    if columns.has("orientation", "separation"):
        return Contents("Airborne system table", coil_pairs=_coil_pairs(columns))
    if columns.has("outcome") or (columns.has("name", "depth") and not columns.has("value")):
        return Contents("Well table", wells=_wells(columns))
    if not columns.has("value"):
        if columns.has_position and (columns.has("line") or has_coil_channels(columns.table)):
            return line_data(columns)
        is_named = columns.has("station") or columns.has("name")
        if is_named and (columns.has("ramp") or (columns.has_position and not columns.has_unknown_numbers())):
            return Contents("Table of TEM sites", details=_details(columns))
    elif columns.has_position and has_coil_channels(columns.table):
        return _with_its_magnetometer(columns)
    return read_field_table(columns)


def _with_its_magnetometer(columns: Columns) -> Contents:
    """A bird carries one too. Doubt about that column must not cost the EM channels."""
    contents = line_data(columns)
    try:
        return replace(contents, fields=read_field_table(columns).fields)
    except FormatError as error:
        return replace(contents, notes=(*contents.notes, f"No potential field is read from it: {error}."))


def _details(columns: Columns) -> tuple[tuple[str, Details], ...]:
    names = columns.texts("station" if columns.has("station") else "name")
    rows = zip(names, columns.positions(), columns.numbers("ramp").tolist(), strict=True)
    return tuple((name, Details(position, ramp)) for name, position, ramp in rows)


def _sites(columns: Columns, stem: str) -> list[tuple[str, Position, list[int]]]:
    """Each site's name, position and rows. One name at two places is two sites; a blank continues the last."""
    sites: dict[tuple[str, str], tuple[str, Position, list[int]]] = {}
    latest: dict[str, tuple[str, str]] = {}
    names = columns.texts("station" if columns.has("station") else "name")
    name = stem
    for row, position in enumerate(columns.positions()):
        name = names[row] or name
        place = repr((position.lat, position.lon, position.easting_m, position.northing_m))
        key = latest[name] = (name, place) if position.is_known or name not in latest else latest[name]
        sites.setdefault(key, (name, position, []))[2].append(row)
    return list(sites.values())


def _stations(columns: Columns, stem: str) -> tuple[Station, ...]:
    columns.require("an MT table", "name" if columns.has("name") else "station")
    if columns.has("frequency") and not columns.has("period"):
        frequency = columns.numbers("frequency")
        period = 1 / np.where(frequency > 1e-30, frequency, np.nan)
    else:
        columns.require("an MT table", "period")
        period = columns.numbers("period")
    azimuth = np.nan_to_num(columns.numbers("rotation"))
    tipper_azimuth = columns.numbers("tipper_rotation")
    transfers = (
        _transfer(columns, {"z" + key: at for key, at in TENSOR_ELEMENTS.items()}, azimuth),
        _transfer(
            columns,
            {"t" + key: at for key, at in TIPPER_ELEMENTS.items()},
            np.where(np.isnan(tipper_azimuth), azimuth, tipper_azimuth),
        ),
        _transfer(columns, {"m" + key: at for key, at in TENSOR_ELEMENTS.items()}, azimuth),
    )
    stations = []
    for name, position, rows in _sites(columns, stem):
        z, tipper, m = (each.at_rows(rows) for each in transfers)
        stations.append(finished_station(Station(name, position, period[rows], z, tipper, m)))
    return tuple(stations)


def _transfer(columns: Columns, elements: dict[str, tuple[int, int]], azimuth: FloatArray) -> Transfer:
    shape = (len(azimuth), len(elements) // 2, 2)
    value, error = np.full(shape, COMPLEX_NAN), np.full(shape, np.nan)
    for prefix, (row, column) in elements.items():
        if columns.has(prefix + "_re") or columns.has(prefix + "_im"):
            columns.require("an MT table", prefix + "_re", prefix + "_im")
            value[:, row, column] = columns.numbers(prefix + "_re") + 1j * columns.numbers(prefix + "_im")
            error[:, row, column] = columns.numbers(prefix + "_err")
    return Transfer.measured(value, error, azimuth)


def _soundings(columns: Columns, stem: str) -> tuple[Sounding, ...]:
    columns.require("a TEM table", "time", "loop_side")
    time, ramp, side = (columns.numbers(each) for each in ("time", "ramp", "loop_side"))
    voltage, error = columns.numbers("voltage"), columns.numbers("voltage_err")
    arrays = np.array([text.lower() for text in columns.texts("array")])
    soundings = []
    for name, position, site_rows in _sites(columns, stem):
        rows = np.array(site_rows)[np.isfinite(time[site_rows])]
        loop = _loop(name, set(arrays[rows]) - {""}, set(side[rows][np.isfinite(side[rows])]))
        stated = ramp[rows][np.isfinite(ramp[rows])]
        ramps = np.abs(np.nan_to_num(ramp[rows], nan=stated[0] if len(stated) else 0))
        moments = {each: rows[ramps == each] for each in np.unique(ramps)}
        sweeps = [Sweep.plain(time[gates], each, voltage[gates], error[gates]) for each, gates in moments.items()]
        notes = ["No array is given: a central loop is assumed."] * (not any(arrays[rows]))
        soundings.append(finished_sounding(name, position, loop, sweeps, notes))
    return tuple(soundings)


def _loop(name: str, arrays: set[str], sides: set[float]) -> Loop:
    if len(sides) != 1 or not 0 < min(sides) < 1e5:
        raise FormatError(f"sounding {name} needs gate times and one positive loop side")
    if len(arrays) > 1 or not arrays <= set(get_args(ArrayKind)):
        raise FormatError(
            f"sounding {name} has the array {', '.join(sorted(arrays))}; it must be central or coincident"
        )
    return Loop(cast(ArrayKind, str(min(arrays, default="central"))), float(min(sides)), float(min(sides)))


def _coil_pairs(columns: Columns) -> tuple[CoilPair, ...]:
    columns.require("an airborne system", "frequency", "inphase", "quadrature")
    frequency, separation, scale = (columns.numbers(each) for each in ("frequency", "separation", "scale"))
    names = zip(*(columns.texts(each) for each in ("orientation", "inphase", "quadrature")), strict=True)
    pairs = []
    for row, (orientation, inphase, quadrature) in enumerate(names):
        if orientation.upper() not in get_args(Orientation) or not (frequency[row] > 0 and separation[row] > 0):
            raise FormatError(f"line {columns.table.lines[row]} needs a frequency, a separation and HCP, CX or VCP")
        if scale[row] == 0:
            raise FormatError(f"line {columns.table.lines[row]} has a scale of zero")
        kind, factor = cast(Orientation, orientation.upper()), 1.0 if math.isnan(scale[row]) else scale[row]
        pairs.append(CoilPair(float(frequency[row]), kind, float(separation[row]), inphase, quadrature, float(factor)))
    return tuple(pairs)


def _wells(columns: Columns) -> tuple[Well, ...]:
    if not columns.has_position:
        raise FormatError("as a well table it lacks lat and lon, or easting_m and northing_m")
    names, outcomes = columns.texts("name" if columns.has("name") else "station"), columns.texts("outcome")
    wells = []
    for row, (position, depth) in enumerate(zip(columns.positions(), columns.numbers("depth"), strict=True)):
        if outcomes[row].lower() not in ("producing", "dry", ""):
            raise FormatError(f"line {columns.table.lines[row]}: the outcome {outcomes[row]!r} is not producing or dry")
        wells.append(Well(names[row] or f"well {row + 1}", position, float(depth), outcomes[row].lower()))
    return tuple(wells)
