"""Induction arrows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.arrays import COMPLEX_NAN, ComplexArray, FloatArray
from core.mt.rotation import turn_to
from core.mt.station import Station

Convention = Literal["parkinson", "wiese"]

_SAME_PERIOD_DECADES = 0.005
_WIDEST_STEP_DECADES = 0.5


@dataclass(frozen=True, eq=False)
class Arrows:
    """A row a station. Real and imaginary parts of `north` and `east` are the two arrows; NaN where none."""

    north: ComplexArray
    east: ComplexArray
    error: FloatArray
    """hypot of the errors of Tx and Ty: an arrow shorter than this has no direction to trust."""


def induction_arrows(stations: Sequence[Station], period_s: float, convention: Convention) -> Arrows:
    """Arrows from north at one period. Real Wiese arrows point away from conductors, Parkinson's towards."""
    values, errors = np.full((len(stations), 2), COMPLEX_NAN), np.full((len(stations), 2), np.nan)
    for index, station in enumerate(stations):
        tipper = turn_to(station.tipper, 0) if station.tipper.azimuth_deg.any() else station.tipper
        rows, weights = _interpolation(station.period_s, period_s)
        if rows:
            values[index] = weights @ tipper.value[rows, 0]
            errors[index] = weights @ tipper.error[rows, 0]
    values[np.isnan(values).any(axis=1)] = COMPLEX_NAN
    sign = -1 if convention == "parkinson" else 1
    return Arrows(sign * values[:, 0], sign * values[:, 1], np.hypot(errors[:, 0], errors[:, 1]))


def tipper_periods(stations: Sequence[Station]) -> FloatArray:
    """Every period at which some station has a whole tipper, ascending."""
    each = [station.period_s[np.isfinite(station.tipper.value).all(axis=(1, 2))] for station in stations]
    return np.unique(np.concatenate([np.empty(0), *each]))


def _interpolation(periods: FloatArray, wanted: float) -> tuple[list[int], FloatArray]:
    """Rows and weights, linear in log period; no rows across a gap or past the ends."""
    offset = np.log10(periods / wanted)
    nearest = int(np.abs(offset).argmin())
    if abs(offset[nearest]) <= _SAME_PERIOD_DECADES:
        return [nearest], np.ones(1)
    above = int(np.searchsorted(offset, 0))
    if not 0 < above < len(periods) or offset[above] - offset[above - 1] > _WIDEST_STEP_DECADES + 1e-3:
        return [], np.empty(0)
    share = offset[above] / (offset[above] - offset[above - 1])
    return [above - 1, above], np.array([share, 1 - share])
