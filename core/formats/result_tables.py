"""MT and TEM data, arrows and shift factors as columns. A page's download and its command write the same table."""

from collections.abc import Sequence

import numpy as np

from core.arrays import FloatArray
from core.formats.csv_writer import Columns, stacked
from core.geography import Position
from core.mt.arrows import Arrows
from core.mt.responses import response
from core.mt.shift_estimates import Estimate
from core.mt.shift_methods.factors import Factors
from core.mt.station import TENSOR_ELEMENTS, TIPPER_ELEMENTS, Station, Transfer
from core.tem.sounding import Sounding

_Table = dict[str, FloatArray | Sequence[str]]


def site_table(names: Sequence[str], positions: Sequence[Position]) -> _Table:
    coordinates = ("lat", "lon", "easting_m", "northing_m", "elevation_m")
    return {"station": names, **{key: np.array([getattr(each, key) for each in positions]) for key in coordinates}}


def mt_table(stations: Sequence[Station], components: Sequence[str] = ("xy", "yx")) -> Columns:
    """The plain MT table, followed by resistivity and phase of the given components."""
    return stacked([_station_rows(station, components) for station in stations])


def tem_table(soundings: Sequence[Sounding]) -> Columns:
    """The plain TEM table."""
    return stacked([_sounding_rows(sounding) for sounding in soundings])


def arrow_table(stations: Sequence[Station], arrows: Arrows, period_s: float, convention: str) -> Columns:
    table = site_table([each.name for each in stations], [each.position for each in stations])
    table |= {"period_s": np.full(len(stations), period_s), "convention": [convention] * len(stations)}
    for part, north, east in (("re", arrows.north.real, arrows.east.real), ("im", arrows.north.imag, arrows.east.imag)):
        table[f"{part}_length"] = np.hypot(north, east)
        table[f"{part}_azimuth_deg"] = np.degrees(np.arctan2(east, north)) % 360
    return {**table, "error": arrows.error}


def factor_table(names: Sequence[str], factors: Sequence[Factors]) -> _Table:
    values = np.array([(each.shift.xy, each.shift.yx) for each in factors])
    errors = values * [each.log_error for each in factors]
    return {
        "station": names,
        "shift_xy": values[:, 0],
        "shift_yx": values[:, 1],
        "shift_xy_err": errors[:, 0],
        "shift_yx_err": errors[:, 1],
        "rotation_deg": np.array([each.shift.azimuth_deg for each in factors]),
        "warning": [each.warning for each in factors],
    }


def estimate_table(names: Sequence[str], estimates: Sequence[Estimate]) -> Columns:
    """Factors proposed from TEM; blank where there is none, or only a doubtful one."""
    table = factor_table(names, [each.factors for each in estimates])
    warnings, bands = table.pop("warning"), np.array([each.band or (np.nan, np.nan) for each in estimates])
    soundings = [" + ".join(each.soundings) for each in estimates]
    return {
        **table,
        "tem_station": soundings,
        "period_min_s": bands[:, 0],
        "period_max_s": bands[:, 1],
        "warning": warnings,
    }


def _station_rows(station: Station, components: Sequence[str]) -> _Table:
    count = len(station.period_s)
    table = site_table([station.name] * count, [station.position] * count)
    axes = station.impedance if station.impedance.has_data else station.tipper
    table |= {"period_s": station.period_s, "rotation_deg": axes.azimuth_deg}
    table |= _elements("z", station.impedance, TENSOR_ELEMENTS)
    table |= _elements("t", station.tipper, TIPPER_ELEMENTS)
    table |= _elements("m", station.interstation, TENSOR_ELEMENTS)
    for key in components:
        curve = response(station, key)
        table |= {f"rho_{key}": curve.resistivity, f"rho_{key}_err": curve.resistivity_error}
        table |= {f"phase_{key}": curve.phase_deg, f"phase_{key}_err": curve.phase_error_deg}
    tipper_azimuth = station.tipper.azimuth_deg if station.tipper.has_data else np.full(count, np.nan)
    return {**table, "tipper_rotation_deg": tipper_azimuth}


def _elements(letter: str, transfer: Transfer, elements: dict[str, tuple[int, int]]) -> _Table:
    table: _Table = {}
    for key, (row, column) in elements.items():
        value, name = transfer.value[:, row, column], letter + key
        table |= {f"{name}_re": value.real, f"{name}_im": value.imag, f"{name}_err": transfer.error[:, row, column]}
    return table


def _sounding_rows(sounding: Sounding) -> _Table:
    count = len(sounding.voltage)
    return {
        **site_table([sounding.name] * count, [sounding.position] * count),
        "array": [sounding.loop.array] * count,
        "loop_side_m": np.full(count, np.sqrt(sounding.loop.area_m2)),
        "ramp_s": sounding.gates.ramp_s,
        "time_s": sounding.gates.time_s,
        "voltage": sounding.voltage,
        "voltage_err": sounding.voltage_error,
    }
