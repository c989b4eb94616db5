"""Static shift as a station's departure from the median of its neighbours. It assumes that shifts average to one."""

from collections.abc import Mapping

import numpy as np

from core.arrays import FloatArray
from core.mt.dimensionality.classes import ClassThresholds
from core.mt.dimensionality.quantities import quantity_of
from core.mt.lines import nearest_sites
from core.mt.median import median_of
from core.mt.profiles import Layout
from core.mt.responses import Band, within
from core.mt.shift_methods.factors import Factors
from core.mt.stack import Stack, stack_of
from core.mt.static_shift import Shift
from core.mt.station import Station

_NEIGHBOURS = 10
_FEWEST_NEIGHBOURS = 2


def shallow_band(stack: Stack) -> Band:
    """The first decade and a half that most stations have: there the ground differs least between them."""
    has_data = np.isfinite(stack.impedance).any(axis=(2, 3))
    start = float(median_of(np.fmin.reduce(np.where(has_data, stack.period_s, np.nan), axis=1)))
    return (start, min(30 * start, stack.span[1])) if np.isfinite(start) else stack.span


def spatial_factors(
    stations: Mapping[str, Station], azimuth_deg: float, band: Band | None = None
) -> dict[str, Factors]:
    """With x at the azimuth. Each of the ten nearest stations gives a ratio, weighted by 1/√(1 + (d/d̄)²)."""
    sites, stack = (
        Layout.of({key: each.position for key, each in stations.items()}).sites,
        stack_of(list(stations.values())),
    )
    periods, placed = stack.common_periods(), np.flatnonzero(np.isfinite(sites))
    periods = periods[within(periods, band or shallow_band(stack))]
    level, error = np.full((2, 2, len(sites)), np.nan)
    if len(placed) > _FEWEST_NEIGHBOURS and len(periods):
        distance, index = nearest_sites(sites[placed], _NEIGHBOURS)
        weight = 1 / np.hypot(1, distance / np.maximum(np.median(distance, axis=1, keepdims=True), 1))
        for mode, name in enumerate(("rho_xy", "rho_yx")):
            logarithm = np.log(quantity_of(stack.at(periods), name, azimuth_deg, ClassThresholds()))[placed]
            level[mode, placed], error[mode, placed] = _weighted_median(
                median_of(logarithm[:, None] - logarithm[index]), weight
            )
    lacks = np.where(np.isfinite(sites), "It shares no period of the band with two neighbours.", "It has no position.")
    return {
        key: Factors(
            Shift(float(np.exp(level[0, at])), float(np.exp(level[1, at])), azimuth_deg),
            (float(error[0, at]), float(error[1, at])),
            "" if np.isfinite(level[:, at]).all() else str(lacks[at]),
        )
        for at, key in enumerate(stations)
    }


def _weighted_median(values: FloatArray, weight: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Of each row, and its standard error."""
    medians = np.full((2, len(values)), np.nan)
    for at, (row, weights) in enumerate(zip(values, weight, strict=True)):
        order = np.argsort(row)[: np.isfinite(row).sum()]
        if len(order) >= _FEWEST_NEIGHBOURS:
            row, weights = row[order], weights[order] / weights[order].sum()
            median = np.interp(0.5, np.cumsum(weights) - weights / 2, row)
            # 1.25 turns a mean deviation into a standard one, and again a mean's error into a median's.
            medians[:, at] = median, 1.25**2 * (weights @ np.abs(row - median)) / np.sqrt(1 / (weights @ weights) - 1)
    return medians[0], medians[1]
