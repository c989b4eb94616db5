"""Least-squares fits of simple sources and a smooth background to part of a field."""

import cmath
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.potential.fields import Grid, Profile, axes_of, coordinates_of, places_of, steps_of
from core.potential.polynomials import polynomial_terms, values_per_independent_one
from core.potential.shapes import Shape, Size

# By the number of dimensions.
_REACH_IN_DEPTHS = {1: 5.0, 2: 3.0}
_TIGHT_REACH_IN_DEPTHS = {1: 3.0, 2: 1.8}
_MOST_SAMPLES_A_SIDE = {1: 240, 2: 36}
_LEAST_REACH_IN_STEPS = {1: 7, 2: 4}


@dataclass(frozen=True)
class Guess:
    """A source as the fit has it so far."""

    shape: Shape
    place: complex
    depth_m: float
    size_m: Size = ()
    weights: tuple[float, ...] = ()

    def terms(self, places: ComplexArray) -> list[FloatArray]:
        return self.shape.terms(
            (places - self.place) / self.depth_m, tuple(each / self.depth_m for each in self.size_m)
        )

    def field(self, places: np.ndarray) -> FloatArray:
        return np.asarray(sum(weight * term for weight, term in zip(self.weights, self.terms(places), strict=True)))

    @property
    def half_length_m(self) -> complex:
        """From its middle to an end."""
        return complex(*self.size_m[:2])

    @property
    def half_sizes_m(self) -> tuple[float, float]:
        """The smaller, then the larger."""
        length = abs(self.half_length_m)
        width = length if len(self.size_m) == 1 else abs(sum(self.size_m[2:]))
        return min(length, width), max(length, width)

    def distance_to(self, place: complex) -> float:
        """From the nearest part of the source."""
        offset, length = place - self.place, abs(self.half_length_m)
        if len(self.size_m) < 2:
            return max(abs(offset) - length, 0.0)
        turned = offset * cmath.exp(-1j * cmath.phase(self.half_length_m))
        return math.hypot(max(abs(turned.real) - length, 0), max(abs(turned.imag) - abs(sum(self.size_m[2:])), 0))


@dataclass(frozen=True, eq=False)
class Fit:
    sources: tuple[Guess, ...]
    residual: FloatArray
    spread: float
    """The standard deviation of the first source's log depth, per unit of noise."""
    parameters: int
    order: int
    """Of its background."""
    is_contrived: bool
    """Its sources cancel one another, or reach so far beyond the window that they only serve as background."""

    @property
    def misfit(self) -> float:
        return float(self.residual @ self.residual)


class Window:
    """The samples around some sources, less the field of those that stay as they are."""

    def __init__(
        self, field: Profile | Grid, around: Sequence[Guess], fixed: Sequence[Guess], is_tight: bool = False
    ) -> None:
        self.dimensions, self.step_m, self.is_tight = field.value.ndim, max(steps_of(field)), is_tight
        self._longest_m = max(float(np.ptp(axis)) for axis in axes_of(field))
        least = _LEAST_REACH_IN_STEPS[self.dimensions] * self.step_m
        depths = (_TIGHT_REACH_IN_DEPTHS if is_tight else _REACH_IN_DEPTHS)[self.dimensions]
        reach = np.array([max(depths * each.depth_m, least) for each in around])
        reach += [min(each.half_sizes_m[1], 3 * each.depth_m) for each in around]
        centres = np.array([coordinates_of(each.place, self.dimensions) for each in around]).T
        spans = []
        for axis, centre in zip(axes_of(field), centres, strict=True):
            first, last = np.searchsorted(axis, [(centre - reach).min(), (centre + reach).max()])
            spans.append(slice(first, last, max(1, math.ceil((last - first) / _MOST_SAMPLES_A_SIDE[self.dimensions]))))
        value = field.value[tuple(spans)]
        self._present = np.isfinite(value)
        self.places = places_of(tuple(axis[span] for axis, span in zip(axes_of(field), spans, strict=True)))[
            self._present
        ]
        self.value = value[self._present]
        if len(self.value):
            self.value = self.value - sum(each.field(self.places) for each in fixed)
        self._offset = (self.places - around[0].place) / reach[0]
        self._backgrounds: dict[int, FloatArray] = {}

    def weighed(self, sources: Sequence[Guess], order: int = 1) -> Fit:
        """The best weights for sources that stay where they are, on a background of the given order."""
        columns = self._without_background(
            [self.value, *(term for each in sources for term in each.terms(self.places))], order
        )
        residual, weights = _solve(columns)
        ends = np.cumsum([0, *(len(each.terms(self.places[:1])) for each in sources)])
        spans = [slice(first, last) for first, last in itertools.pairwise(ends)]
        weighed = tuple(
            replace(each, weights=tuple(weights[span].tolist())) for each, span in zip(sources, spans, strict=True)
        )
        cancels = any(
            ((weights[span] @ columns[1:][span]) ** 2).sum() > 1.5 * (columns[0] ** 2).sum() for span in spans
        )
        return Fit(
            weighed,
            residual,
            math.nan,
            len(weights) + self._backgrounds[order].shape[1],
            order,
            cancels or not all(map(self._holds, sources)),
        )

    def fitted(self, sources: Sequence[Guess], order: int = 1, moving: int | None = None) -> Fit:
        """Variable projection: Levenberg–Marquardt moves the first `moving` sources, or all, and the weights follow."""
        from scipy.optimize import leastsq

        free, still = sources[:moving], sources[len(sources[:moving]) :]
        if not free:
            return self.weighed(sources, order)
        ends = np.cumsum([0, *(self.dimensions + 1 + len(each.size_m) for each in free)])
        spans = [slice(first, last) for first, last in itertools.pairwise(ends)]
        steady = self._without_background(
            [self.value, *(term for each in still for term in each.terms(self.places))], order
        )

        # A step of the Jacobian moves one source and leaves the rest.
        @lru_cache(maxsize=8)
        def terms(at: int, change: tuple[float, ...]) -> FloatArray:
            return self._without_background(self._moved(free[at], change).terms(self.places), order)

        def residual(parameters: FloatArray) -> FloatArray:
            change = (parameters - 1).tolist()
            left = _solve(np.concatenate([steady, *(terms(at, tuple(change[span])) for at, span in enumerate(spans))]))[
                0
            ]
            # A slight pull back settles what the data do not, such as the place along an endless ridge.
            return np.concatenate([left, 0.05 * math.sqrt(left @ left / len(left)) * (parameters - 1)])

        # From 1 rather than 0, since MINPACK sizes its steps by the parameters.
        start = np.ones(ends[-1])
        limits = {"ftol": 3e-4, "xtol": 1e-4, "maxfev": 15 * (len(start) + 1), "epsfcn": 1e-10, "factor": 0.3}
        best, inverse, *_ = leastsq(residual, start, full_output=True, diag=start.copy(), **limits)
        moved = [self._moved(each, (best[span] - 1).tolist()) for each, span in zip(free, spans, strict=True)]
        fit = self.weighed([*moved, *still], order)
        spread = math.inf if inverse is None else math.sqrt(abs(inverse[0, 0]))
        return replace(fit, spread=spread, parameters=fit.parameters + len(start))

    def variance(self, fit: Fit) -> float:
        """Of the noise, as a test must take it: larger where the residuals are alike from sample to sample."""
        laid_out = np.full(self._present.shape, np.nan)
        laid_out[self._present] = fit.residual
        return fit.misfit / max(len(self.value) - fit.parameters, 1) * values_per_independent_one(laid_out)

    def _holds(self, source: Guess) -> bool:
        """Whether samples lie all round the source's middle, and beyond both of its nearer sides."""
        across = source.half_length_m / abs(source.half_length_m) if any(source.size_m[:2]) else 1
        if source.half_sizes_m[0] < abs(source.half_length_m):
            across *= 1j
        turned = (self.places - source.place) / across
        is_between = self.dimensions == 1 or turned.imag.min() < 0 < turned.imag.max()
        return bool(is_between and min(-turned.real.min(), turned.real.max()) > 0.8 * source.half_sizes_m[0])

    def _without_background(self, columns: Sequence[FloatArray], order: int) -> FloatArray:
        if order not in self._backgrounds:
            self._backgrounds[order] = _smooth_surfaces(self._offset, self.dimensions, order)
        stacked, smooth = np.array(columns), self._backgrounds[order]
        return np.asarray(stacked - stacked @ smooth @ smooth.T)

    def _moved(self, source: Guess, change: Sequence[float]) -> Guess:
        """`change` is that of the log depth, then those of the place and the size in depths."""
        deeper, *rest = (min(max(each, -20.0), 20.0) for each in change)
        depth = min(max(source.depth_m * math.exp(deeper), self.step_m / 20), 2 * self._longest_m)
        place = source.place + source.depth_m * complex(*rest[: self.dimensions])
        size = (each + source.depth_m * more for each, more in zip(source.size_m, rest[self.dimensions :], strict=True))
        return Guess(source.shape, place, depth, tuple(size))


def _solve(columns: FloatArray) -> tuple[FloatArray, FloatArray]:
    """What is left of the first row once the others are fitted to it, and their weights."""
    products = columns[1:] @ columns.T
    normal = products[:, 1:]
    normal.flat[:: len(normal) + 1] = normal.diagonal() * (1 + 1e-10) + 1e-30
    weights = np.asarray(np.linalg.solve(normal, products[:, 0]), dtype=float)
    return columns[0] - weights @ columns[1:], weights


def _smooth_surfaces(offset: ComplexArray, dimensions: int, order: int) -> FloatArray:
    """Orthonormal polynomials, as sample × term."""
    powers = [(*each, 0)[:2] for each in polynomial_terms(dimensions, order)]
    return np.asarray(
        np.linalg.qr(np.column_stack([offset.real**east * offset.imag**north for east, north in powers]))[0]
    )
