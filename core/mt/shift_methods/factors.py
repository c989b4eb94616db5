"""What every method gives for a station."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from core.mt.static_shift import Shift
from core.mt.station import Station


@dataclass(frozen=True)
class Factors:
    shift: Shift
    log_error: tuple[float, float] = (math.nan, math.nan)
    """One standard deviation of the logarithms of xy and yx."""
    warning: str = ""
    """Why a factor is lacking or doubtful."""


def shared_azimuth(stations: Iterable[Station]) -> float:
    """The stations' own x azimuth if they all have the same, else north."""
    azimuths = {each.impedance.common_azimuth_deg for each in stations if each.impedance.has_data}
    return (azimuths.pop() or 0.0) if len(azimuths) == 1 else 0.0
