"""The regional field, to be taken away before the NFG."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.errors import SondageError
from core.potential.fields import Grid, Profile, axes_of, steps_of
from core.potential.filters import Spectrum
from core.potential.polynomials import polynomial_fit, polynomial_terms, values_per_independent_one

MOST_ORDER = 6
_SIGNIFICANCE = 0.01


@dataclass(frozen=True)
class Method:
    label: str
    size: str
    """What its one number is."""
    share: float = math.nan
    """The default size, as a share of the shorter side."""


METHODS = {
    "trend": Method("Polynomial trend", "order"),
    "moving-average": Method("Moving average", "width", 1 / 3),
    "ring": Method("Ring average", "radius", 1 / 6),
    "upward": Method("Upward continuation", "height", 1 / 10),
    "wavelength": Method("Wavelength filter", "cut-off", 1 / 2),
}


@dataclass(frozen=True)
class TrendTest:
    """Of one order against the highest lower one that passed."""

    order: int
    explained: float
    """The share of the field's variance."""
    f: float
    p: float

    @property
    def passes(self) -> bool:
        return self.p < _SIGNIFICANCE


@dataclass(frozen=True, eq=False)
class Regional:
    value: FloatArray
    size: float
    """As given, or as chosen."""
    description: str
    tests: tuple[TrendTest, ...] = ()


def regional_field(field: Profile | Grid, method: str, size: float | None = None) -> Regional:
    """Every method passes a linear trend whole. Blanks stay blank."""
    if method == "trend":
        return _trend(field, size)
    kind = METHODS[method]
    shorter, step = min(float(np.ptp(axis)) for axis in axes_of(field)), min(steps_of(field))
    size = max(float(f"{kind.share * shorter:.2g}"), step) if size is None else size
    least = 0 if method == "upward" else step
    if not least <= size <= 10 * shorter or size == 0:
        raise SondageError(f"The {kind.size} must be from {least:.4g} to {10 * shorter:.4g} m; it is {size:g}.")
    spectrum = Spectrum(field)
    value = spectrum.trend + spectrum.filtered(lambda k: _gain(method, k * size, field.value.ndim))
    return Regional(value, size, f"{kind.label.lower()}, {kind.size} {size:,g} m")


def _gain(method: str, k: ComplexArray, dimensions: int) -> FloatArray:
    """By wavenumber times the method's size. On a profile, Griffin's ring is the two points a radius away."""
    from scipy.special import j0

    if method == "moving-average":
        return np.asarray(np.sinc(k.real / (2 * np.pi)) * np.sinc(k.imag / (2 * np.pi)))
    if method == "ring":
        return np.asarray(j0(np.abs(k)) if dimensions == 2 else np.cos(k.real))
    # Butterworth's, of order 4 and half gain at the cut-off: a sharp cut would ring.
    return np.asarray(np.exp(-np.abs(k)) if method == "upward" else 1 / (1 + (np.abs(k) / (2 * np.pi)) ** 8))


def _trend(field: Profile | Grid, order: float | None) -> Regional:
    if order is not None and order not in range(MOST_ORDER + 1):
        raise SondageError(f"The order of a trend is a whole number from 0 to {MOST_ORDER}; it is {order:g}.")
    tests = trend_tests(field.value)
    chosen = max([1, *(each.order for each in tests if each.passes)]) if order is None else int(order)
    value = np.where(np.isnan(field.value), np.nan, polynomial_fit(field.value, chosen))
    trend = Regional(value, chosen, f"polynomial trend of order {chosen}", tests)
    return trend if order is not None else replace(trend, description=f"{trend.description}, by the F-test")


def trend_tests(value: FloatArray) -> tuple[TrendTest, ...]:
    """F-tests of rising orders, until two in a row fail: a field that is even has no use for an odd order.

    Neighbouring residuals are alike, so only the independent ones count as degrees of freedom. Counting every
    node would pass any order on any fine grid, and the trend would swallow the anomaly.
    """
    from scipy.special import fdtrc

    count, total = int(np.isfinite(value).sum()), float(np.nansum((value - np.nanmean(value)) ** 2))
    tests, standing, standing_misfit = list[TrendTest](), 0, total
    for order in range(1, MOST_ORDER + 1):
        terms = len(polynomial_terms(value.ndim, order))
        if order > standing + 2 or order >= min(value.shape) - 1 or standing_misfit <= 1e-16 * total:
            break
        residual = value - polynomial_fit(value, order)
        misfit, added = (
            max(float(np.nansum(residual**2)), 1e-18 * total),
            terms - len(polynomial_terms(value.ndim, standing)),
        )
        is_exact = misfit <= 1e-12 * total
        free = max((count - terms) / (1 if is_exact else values_per_independent_one(residual)), 1)
        f = max(standing_misfit - misfit, 0) / added / (misfit / free)
        tests.append(TrendTest(order, 1 - misfit / total, f, float(fdtrc(added, free, f))))
        if tests[-1].passes or order == 1:
            standing, standing_misfit = order, misfit
    return tuple(tests)
