"""Undoing mistakes of the field and of the file: channels, the sign of time, units, axes and position."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from core.geography import Position, geographic_position
from core.mt.layered import OHMS_PER_FIELD_UNIT
from core.mt.station import Station, Transfer

FIXES = {
    "ex": "Reverse Ex",
    "ey": "Reverse Ey",
    "hx": "Reverse Hx",
    "hy": "Reverse Hy",
    "hz": "Reverse Hz",
    "swap_e": "Swap Ex and Ey",
    "swap_h": "Swap Hx and Hy",
    "time": "Change the sign of time",
    "from_ohms": "Convert Z from ohms",
    "to_ohms": "Divide Z by 796",
    "from_si": "Convert Z from V/m/T",
    "to_si": "Multiply Z by 1000",
    "lat_sign": "Change the latitude's sign",
    "lon_sign": "Change the longitude's sign",
    "swap_lat_lon": "Swap latitude and longitude",
}
"""Labels by name. The names are stored, so they never change."""

SCALES = {"from_ohms": 1 / OHMS_PER_FIELD_UNIT, "to_ohms": OHMS_PER_FIELD_UNIT, "from_si": 1e-3, "to_si": 1e3}
POSITION_FIXES = "lat_sign", "lon_sign", "swap_lat_lon"


@dataclass(frozen=True)
class Setup:
    """How a station really was, where its file is wrong or silent."""

    fixes: tuple[str, ...] = ()
    """Applied in order, in the file's own axes."""
    azimuth_deg: float | None = None
    """Takes the place of the angle that the file states."""
    declination_deg: float = 0.0
    """East of true north; added to the angle."""
    position: Position | None = None


def as_set_up(station: Station, setup: Setup) -> Station:
    station = with_fixes(station, setup.fixes)
    if setup.position is not None:
        station = replace(station, position=replace(setup.position, elevation_m=station.position.elevation_m))
    if setup.azimuth_deg is None and not setup.declination_deg:
        return station

    def relabelled(transfer: Transfer) -> Transfer:
        stated = transfer.azimuth_deg if setup.azimuth_deg is None else np.full(len(transfer.value), setup.azimuth_deg)
        return replace(transfer, azimuth_deg=stated + setup.declination_deg)

    return replace(
        station,
        impedance=relabelled(station.impedance),
        tipper=relabelled(station.tipper),
        interstation=relabelled(station.interstation),
        frame="",
    )


def with_fixes(station: Station, fixes: Iterable[str]) -> Station:
    for fix in fixes:
        station = _with_fix(station, fix)
    return station


def moved_element(element: str, fix: str) -> str:
    """Where a fix takes an element of Z, such as "xy", or of the tipper, "tx" or "ty"."""
    other = {"x": "y", "y": "x", "t": "t"}
    return {"swap_e": other[element[0]] + element[1], "swap_h": element[0] + other[element[1]]}.get(fix, element)


def _with_fix(station: Station, fix: str) -> Station:
    z, tipper, between = station.impedance, station.tipper, station.interstation
    phase_error = station.phase_error_deg
    if fix in POSITION_FIXES:
        return replace(station, position=_moved(station.position, fix))
    if fix in SCALES:
        z = replace(z, value=z.value * SCALES[fix], error=z.error * SCALES[fix])
    elif fix == "time":
        z, tipper, between = (replace(each, value=each.value.conj()) for each in (z, tipper, between))
    elif fix == "hz":
        tipper = replace(tipper, value=-tipper.value)
    elif fix in ("ex", "ey", "swap_e"):
        z = _rewired(z, fix, axis=1)
    else:
        # The local H is the input of Z and of the tipper, but the output of the inter-station tensor.
        z, tipper, between = _rewired(z, fix, axis=2), _rewired(tipper, fix, axis=2), _rewired(between, fix, axis=1)
    if phase_error is not None and fix in ("swap_e", "swap_h"):
        phase_error = np.flip(phase_error, 1 if fix == "swap_e" else 2)
    return replace(station, impedance=z, tipper=tipper, interstation=between, phase_error_deg=phase_error)


def _rewired(transfer: Transfer, fix: str, axis: int) -> Transfer:
    if fix.startswith("swap"):
        return replace(transfer, value=np.flip(transfer.value, axis), error=np.flip(transfer.error, axis))
    signs = np.array([-1, 1] if fix.endswith("x") else [1, -1])
    return replace(transfer, value=transfer.value * (signs[:, None] if axis == 1 else signs))


def _moved(position: Position, fix: str) -> Position:
    lat, lon = position.lat, position.lon
    lat, lon = {"lat_sign": (-lat, lon), "lon_sign": (lat, -lon), "swap_lat_lon": (lon, lat)}[fix]
    return geographic_position(lat, lon, position.elevation_m) if position.is_geographic else position
