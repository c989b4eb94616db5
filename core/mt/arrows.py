"""Induction arrows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.arrays import COMPLEX_NAN, ComplexArray, FloatArray
from core.mt.stack import Stack, stack_of
from core.mt.station import Station

Convention = Literal["parkinson", "wiese"]


@dataclass(frozen=True, eq=False)
class Arrows:
    """A row a station. Real and imaginary parts of `north` and `east` are the two arrows; NaN where none."""

    north: ComplexArray
    east: ComplexArray
    error: FloatArray
    """hypot of the errors of Tx and Ty: an arrow shorter than this has no direction to trust."""


def induction_arrows(stations: Sequence[Station], period_s: float, convention: Convention) -> Arrows:
    """Arrows from north at one period. Real Wiese arrows point away from conductors, Parkinson's towards."""
    return arrows_of(stack_of(stations).at(np.array([period_s])), convention)


def arrows_of(stack: Stack, convention: Convention) -> Arrows:
    """At the stack's first period."""
    values, errors = stack.tipper[:, 0], stack.tipper_error[:, 0]
    values = np.where(np.isnan(values).any(axis=1, keepdims=True), COMPLEX_NAN, values)
    sign = -1 if convention == "parkinson" else 1
    return Arrows(sign * values[:, 0], sign * values[:, 1], np.hypot(errors[:, 0], errors[:, 1]))


def tipper_periods(stations: Sequence[Station]) -> FloatArray:
    """Every period at which some station has a whole tipper, ascending."""
    each = [station.period_s[np.isfinite(station.tipper.value).all(axis=(1, 2))] for station in stations]
    return np.unique(np.concatenate([np.empty(0), *each]))
