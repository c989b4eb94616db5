"""The sine series of a profile, or the double sine series of a grid, and its continuation downward."""

from collections.abc import Iterator

import numpy as np

from core.arrays import FloatArray
from core.errors import SondageError
from core.potential.fields import Grid, Profile, axes_of
from core.potential.sampling import filled_values

COEFFICIENT_RULES = "trapezoid", "filon"
_VALUES_AT_ONCE = 60_000


class Series:
    """Coefficients up to `most` harmonics along each axis, from which the NFG for any fewer follows quickly.

    The coefficients come from every node. The NFG, and its mean, are taken at every `stride`-th.
    """

    def __init__(self, field: Profile | Grid, most: tuple[int, ...], rule: str, stride: int = 1) -> None:
        coefficient = _without_end_lines(filled_values(field), field.name)
        self._wavenumbers, self._sines, self._cosines = [], [], []
        for index, (axis, count) in enumerate(zip(axes_of(field), most, strict=True)):
            # The harmonic whose order is the number of intervals is zero at every sample.
            order = np.arange(1, min(count + 1, len(axis) - 1))
            coefficient = sine_coefficients(coefficient.swapaxes(0, index), order, rule).swapaxes(0, index)
            angle = np.pi * np.outer(np.linspace(0, 1, len(axis))[::stride], order)
            self._wavenumbers.append(np.pi * order / np.ptp(axis))
            self._sines.append(np.sin(angle))
            self._cosines.append(np.cos(angle))
        self._coefficient = coefficient
        self.axes = tuple(axis[::stride] for axis in axes_of(field))
        self.blank = np.isnan(field.value[(slice(None, None, stride),) * len(most)])

    def nfg(self, harmonics: tuple[int, ...], depth_m: FloatArray, smoothing: float, power: float) -> FloatArray:
        """By depth, then as the field's values."""
        return np.concatenate(list(self._blocks(harmonics, depth_m, smoothing, power)))

    def slices(
        self, harmonics: tuple[int, ...], depth_m: FloatArray, smoothing: float, power: float
    ) -> Iterator[FloatArray]:
        """The NFG a depth at a time, for a volume that is too large to hold twice."""
        for block in self._blocks(harmonics, depth_m, smoothing, power):
            yield from block

    def _blocks(
        self, harmonics: tuple[int, ...], depth_m: FloatArray, smoothing: float, power: float
    ) -> Iterator[FloatArray]:
        # The last harmonic's Lanczos factor is zero; its rounding error must not be continued downward.
        coefficient = self._coefficient[tuple(slice(count - (smoothing > 0)) for count in harmonics)]
        orders = np.ix_(*(np.arange(count) for count in coefficient.shape))
        wavenumber = np.sqrt(sum(each[order] ** 2 for each, order in zip(self._wavenumbers, orders, strict=True)))
        log_size = np.log(np.maximum(np.abs(coefficient), 1e-300))
        for order, count in zip(orders, harmonics, strict=True):
            log_size += smoothing * np.log(np.maximum(np.sinc((order + 1) / count), 1e-300))
        across = tuple(range(1, coefficient.ndim + 1))
        at_once = max(1, _VALUES_AT_ONCE // self.blank.size)
        for start in range(0, len(depth_m), at_once):
            # Scaled at each depth to a largest term of 1, so that nothing overflows; the floor avoids slow subnormals.
            exponent = log_size + np.multiply.outer(depth_m[start : start + at_once], wavenumber)
            exponent = np.maximum(exponent - exponent.max(axis=across, keepdims=True), -200)
            squared = self._squared_gradient(np.copysign(np.exp(exponent), coefficient), wavenumber / wavenumber.max())
            gradient = np.sqrt(squared, out=squared) if power == 1 else squared ** (power / 2)
            gradient /= gradient.mean(axis=across, keepdims=True)
            gradient[:, self.blank] = np.nan
            yield gradient

    def _squared_gradient(self, amplitude: FloatArray, wavenumber: FloatArray) -> FloatArray:
        """`wavenumber` is relative to the largest, since normalising cancels any common factor."""
        counts = wavenumber.shape
        sines = [each[:, :count] for each, count in zip(self._sines, counts, strict=True)]
        cosines = [each[:, :count] for each, count in zip(self._cosines, counts, strict=True)]
        vertical = amplitude * wavenumber
        if len(counts) == 1:
            return np.asarray((vertical @ cosines[0].T) ** 2 + (vertical @ sines[0].T) ** 2)
        q, p = (each[:count] for each, count in zip(self._wavenumbers, counts, strict=True))
        largest = np.hypot(p[-1], q[-1])
        squared: FloatArray = (sines[0] @ vertical @ sines[1].T) ** 2
        squared += (sines[0] @ (amplitude * (p / largest)) @ cosines[1].T) ** 2
        squared += (cosines[0] @ (amplitude * (q / largest)[:, None]) @ sines[1].T) ** 2
        return squared


def sine_coefficients(value: FloatArray, order: np.ndarray, rule: str) -> FloatArray:
    """Bn = (2/L) ∫ g sin(πnx/L) dx along the first axis, for values that are zero at both ends.

    Filon's rule integrates the sine against a parabola through each three samples. Gauss points do that to
    rounding error, and unlike his closed form they also serve an odd number of intervals.
    """
    intervals = len(value) - 1

    def summed(samples: FloatArray, at: FloatArray) -> FloatArray:
        return np.asarray(2 / intervals * np.sin(np.pi / intervals * np.outer(order, at)) @ samples)

    if rule == "trapezoid":
        return summed(value, np.arange(intervals + 1.0))
    if rule != "filon":
        raise SondageError(f"The coefficients are by the {' or the '.join(COEFFICIENT_RULES)} rule, not {rule}.")
    start = np.arange(intervals)
    middle = np.minimum(start // 2 * 2 + 1, intervals - 1)
    slope, bend = (value[middle + 1] - value[middle - 1]) / 2, np.diff(value, 2, axis=0)[middle - 1] / 2
    total = np.zeros((len(order), *value.shape[1:]))
    for node, weight in zip(*np.polynomial.legendre.leggauss(8), strict=True):
        at = start + (node + 1) / 2
        offset = (at - middle).reshape(-1, *[1] * (value.ndim - 1))
        total += weight / 2 * summed(value[middle] + offset * (slope + offset * bend), at)
    return total


def _without_end_lines(value: FloatArray, name: str) -> FloatArray:
    """Subtract the straight line through the end values along each axis, which makes every edge zero."""
    residual = value
    for axis, count in enumerate(value.shape):
        residual = residual - np.linspace(residual.take(0, axis), residual.take(-1, axis), count, axis=axis)
    # Normalising would blow rounding errors up into a convincing picture.
    if np.abs(residual).max() <= 1e-11 * np.abs(value).max():
        endless = " Or it is straight along one side of the grid: take a profile across that." * (value.ndim == 2)
        raise SondageError(f"{name} holds no anomaly: it is flat or a plain linear trend.{endless}")
    return residual
