"""Static-shift factors and their removal."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.mt.rotation import rotation_matrices, transform
from core.mt.station import Station

FACTOR_LIMITS = 1e-4, 1e4


@dataclass(frozen=True)
class Shift:
    """Measured over true apparent resistivity, for x at the stated azimuth. NaN is "not set"."""

    xy: float = math.nan
    yx: float = math.nan
    azimuth_deg: float = 0.0

    @property
    def is_set(self) -> bool:
        return math.isfinite(self.xy) or math.isfinite(self.yx)

    def shares_axes(self, azimuth_deg: float) -> bool:
        return abs((self.azimuth_deg - azimuth_deg + 90) % 180 - 90) < 1e-6


def remove_shift(station: Station, shift: Shift) -> Station:
    """Divide each electric field by the root of its factor. The station keeps its axes.

    In the factors' own axes that scales the rows of Z, and phases do not move.
    """
    if not shift.is_set:
        return station
    gain = np.diag(np.nan_to_num([shift.xy, shift.yx], nan=1.0) ** -0.5)
    turn = rotation_matrices(shift.azimuth_deg - station.impedance.azimuth_deg)
    undo = turn.transpose(0, 2, 1) @ gain @ turn
    undo[np.abs(undo) < 1e-12] = 0
    identity = np.broadcast_to(np.eye(2), undo.shape)
    return replace(station, impedance=transform(station.impedance, undo, identity))
