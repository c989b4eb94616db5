"""A whole survey as arrays of station × period, NaN where missing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import COMPLEX_NAN, ComplexArray, FloatArray
from core.mt.responses import Band, within
from core.mt.rotation import in_steady_axes, turn_to
from core.mt.station import Station, Transfer

_SAME_PERIOD_DECADES = 0.005
_WIDEST_STEP_DECADES = 0.501
_ERROR_FLOOR = 0.02


@dataclass(frozen=True, eq=False)
class Stack:
    period_s: FloatArray
    """Each station's own periods, padded with NaN."""
    impedance: ComplexArray
    impedance_error: FloatArray
    azimuth_deg: FloatArray
    """Of each station's impedance axes. They are not turned, since that would blur the errors."""
    tipper: ComplexArray
    """North and east."""
    tipper_error: FloatArray

    def at(self, period_s: FloatArray) -> "Stack":
        """Interpolated in log period: never past the ends, next to a missing value, or over half a decade."""
        with np.errstate(invalid="ignore"):
            own, wanted = np.log10(self.period_s), np.log10(period_s)
        last = np.isfinite(own).sum(axis=1, keepdims=True) - 1
        above = np.array([np.searchsorted(row, wanted) for row in own]).reshape(len(own), len(wanted))
        rows = np.arange(len(own))[:, None]
        below, above = np.clip(above - 1, 0, last), np.minimum(above, last)
        before, after = wanted - own[rows, below], own[rows, above] - wanted
        is_between = (before > 0) & (after > 0) & (before + after <= _WIDEST_STEP_DECADES)
        share = np.where(is_between, before, np.nan) / np.where(is_between, before + after, 1)
        is_same = np.minimum(np.abs(before), np.abs(after)) <= _SAME_PERIOD_DECADES
        nearest = np.where(np.abs(before) < np.abs(after), below, above)
        below, above = np.where(is_same, nearest, below), np.where(is_same, nearest, above)
        share[is_same] = 0

        def blend(values: np.ndarray) -> np.ndarray:
            weight = share.reshape(share.shape + (1,) * (values.ndim - 2))
            return np.asarray((1 - weight) * values[rows, below] + weight * values[rows, above])

        # Z √T is flat over a half-space, so that is what is interpolated.
        root, new_root = np.sqrt(self.period_s)[..., None, None], np.sqrt(period_s)[:, None, None]
        return Stack(
            np.broadcast_to(period_s, share.shape),
            blend(self.impedance * root) * (1 / new_root),
            blend(self.impedance_error * root) / new_root,
            self.azimuth_deg,
            blend(self.tipper),
            blend(self.tipper_error),
        )

    def nearest(self, values: FloatArray, period_s: FloatArray) -> FloatArray:
        """Values at the stations' own periods, each put at the nearest of other periods; NaN where none is near."""
        wanted, own = np.log(period_s), np.nan_to_num(np.log(self.period_s), nan=np.inf)
        distance = np.abs(own[:, None] - wanted[:, None])
        reach = 0.75 * np.median(np.diff(wanted)) if len(wanted) > 1 else 0.01
        return np.where(distance.min(axis=2) <= reach, np.take_along_axis(values, distance.argmin(axis=2), 1), np.nan)

    def averaged(self, band: Band) -> "Stack":
        """One error-weighted tensor and tipper a station, the tensor scaled to about unit size.

        A sum with real weights keeps the form of 1D, 2D and distorted tensors, so it can be classed like a
        single one, with less noise.
        """
        size = np.sqrt((np.abs(self.impedance) ** 2).sum(axis=(2, 3), keepdims=True))
        inside = within(self.period_s, band)[..., None, None]
        scale = 1 / np.where(size > 0, size, np.nan)
        impedance = _weighted_mean(self.impedance * scale, self.impedance_error * scale, inside)
        tipper = _weighted_mean(self.tipper[..., None], self.tipper_error[..., None], inside)
        period = np.full((len(size), 1), np.sqrt(band[0] * band[1]))
        return Stack(period, *impedance, self.azimuth_deg, tipper[0][..., 0], tipper[1][..., 0])

    @property
    def span(self) -> Band:
        return float(np.nanmin(self.period_s)), float(np.nanmax(self.period_s))

    def common_periods(self) -> FloatArray:
        """The periods that the stations share, or an even series as dense as theirs if they share none."""
        own = np.log10(self.period_s[np.isfinite(self.period_s)])
        distinct = np.unique(own)
        distinct = distinct[np.diff(distinct, prepend=-np.inf) > _SAME_PERIOD_DECADES]
        if len(distinct) <= 1.25 * self.period_s.shape[1]:
            return np.asarray(10**distinct)
        return np.logspace(distinct[0], distinct[-1], self.period_s.shape[1] + 1)


def stack_of(stations: Sequence[Station]) -> Stack:
    shape = len(stations), max((len(each.period_s) for each in stations), default=0)
    stack = Stack(
        np.full(shape, np.nan),
        np.full((*shape, 2, 2), COMPLEX_NAN),
        np.full((*shape, 2, 2), np.nan),
        np.zeros(len(stations)),
        np.full((*shape, 2), COMPLEX_NAN),
        np.full((*shape, 2), np.nan),
    )
    for index, station in enumerate(stations):
        at, impedance, tipper = (index, slice(len(station.period_s))), station.impedance, station.tipper
        if impedance.azimuth_deg.any():
            impedance = in_steady_axes(station).impedance
            stack.azimuth_deg[index] = impedance.common_azimuth_deg
        if tipper.azimuth_deg.any():
            tipper = turn_to(tipper, 0)
        stack.period_s[at] = station.period_s
        stack.impedance[at], stack.impedance_error[at] = impedance.value, impedance.error
        stack.tipper[at], stack.tipper_error[at] = tipper.value[:, 0], tipper.error[:, 0]
    return stack


def resampled(transfer: Transfer, period_s: FloatArray, wanted_s: FloatArray) -> Transfer:
    """A dimensionless transfer function at other periods. Each of its rows is interpolated as a tipper is."""
    azimuth = transfer.common_azimuth_deg
    steady = turn_to(transfer, 0) if azimuth is None else transfer
    rows = steady.value.shape[1]
    blank = np.zeros((rows, len(period_s), 2, 2))
    tippers = steady.value.swapaxes(0, 1), steady.error.swapaxes(0, 1)
    stack = Stack(np.tile(period_s, (rows, 1)), blank.astype(complex), blank, np.zeros(rows), *tippers).at(wanted_s)
    return Transfer(
        stack.tipper.swapaxes(0, 1), stack.tipper_error.swapaxes(0, 1), np.full(len(wanted_s), azimuth or 0.0)
    )


def _weighted_mean(value: ComplexArray, error: FloatArray, inside: np.ndarray) -> tuple[ComplexArray, FloatArray]:
    """Over the periods, with one weight for all elements of a period. Incomplete periods are left out."""
    counts = inside & np.isfinite(value).all(axis=(2, 3), keepdims=True)
    variance = (np.nan_to_num(error) ** 2).sum(axis=(2, 3), keepdims=True) + _ERROR_FLOOR**2
    weight = np.where(counts, 1 / variance, 0)
    total = weight.sum(axis=1, keepdims=True)
    weight = weight / np.where(total > 0, total, np.nan)
    mean = (weight * np.where(counts, value, 0)).sum(axis=1, keepdims=True)
    return mean, np.sqrt(((weight * np.where(counts, error, 0)) ** 2).sum(axis=1, keepdims=True))
