"""Least-squares polynomials through evenly spaced values, and how much of what they leave is independent."""

import itertools
import math

import numpy as np

from core.arrays import FloatArray


def polynomial_terms(dimensions: int, order: int) -> list[tuple[int, ...]]:
    return [each for each in itertools.product(range(order + 1), repeat=dimensions) if sum(each) <= order]


def polynomial_fit(value: FloatArray, order: int) -> FloatArray:
    """The best polynomial through a profile's or a grid's values, at every node, blank or not."""
    table = np.atleast_2d(value)
    present = np.isfinite(table)
    down, across = (np.polynomial.legendre.legvander(np.linspace(-1, 1, count), order) for count in table.shape)
    row, column = np.array([(0, *each)[-2:] for each in polynomial_terms(value.ndim, order)]).T
    level = table[present].mean()
    # The normal equations separate by axis, so no matrix of nodes by terms is ever made.
    normal = np.einsum("ia,ic,ij,jb,jd->abcd", down, down, present.astype(float), across, across, optimize=True)
    right = down.T @ np.where(present, table - level, 0) @ across
    weights = np.zeros((order + 1, order + 1))
    weights[row, column] = np.linalg.lstsq(normal[row, column][:, row, column], right[row, column], rcond=1e-13)[0]
    return np.asarray(level + down @ weights @ across.T).reshape(value.shape)


def values_per_independent_one(residual: FloatArray) -> float:
    """How many neighbouring values count as one in a statistical test: 1 for white noise. NaN is left out.

    Along each axis it is 1 + 2 Σ ρ, summed until the autocorrelation ρ is lost in its own scatter.
    """
    known = np.nan_to_num(residual)
    total, scatter = float((known**2).sum()), 2 / math.sqrt(np.isfinite(residual).sum())
    if total == 0:
        return 1.0
    factor = 1.0
    for axis, count in enumerate(known.shape):
        power = np.abs(np.fft.rfft(known.swapaxes(0, axis), 2 * count, axis=0)) ** 2
        correlation = np.fft.irfft(power.reshape(len(power), -1).sum(axis=1))[1:count] / total
        factor *= 1 + 2 * float(correlation[np.logical_and.accumulate(correlation > scatter)].sum())
    return factor
