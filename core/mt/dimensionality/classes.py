"""Bahr's classes, and those of Weaver, Agarwal & Lilley (2000)."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from core.mt.dimensionality.invariants import Invariants
from core.thresholds import Thresholds, threshold

BAHR_CLASSES = "1D", "2D", "3D/1D", "3D/2D", "3D"
WAL_CLASSES = "1D", "2D", "3D/2Dtwist", "3D/1D2D", "3D/2Ddiag", "3D/2D", "3D", "undetermined"


@dataclass(frozen=True)
class ClassThresholds(Thresholds):
    """The names are stored and are typed on the command line, so they never change."""

    kappa: float = threshold(0.1, "Skew κ", 0, 10)
    sigma: float = threshold(0.05, "Bahr Σ", 0, 10)
    mu: float = threshold(0.1, "Bahr μ", 0, 10)
    eta: float = threshold(0.3, "Bahr η", 0, 10)
    beta: float = threshold(3.0, "Phase tensor |β| (°)", 0, 45)
    tau: float = threshold(0.15, "WAL τ", 0, 1)
    tau_q: float = threshold(0.1, "WAL τ for Q", 0, 1)
    wal_strike: float = threshold(10.0, "WAL strikes apart (°)", 0, 45)


def bahr_class(invariants: Invariants, limits: ClassThresholds) -> FloatArray:
    """An index into BAHR_CLASSES, or NaN."""
    kappa, sigma, mu, eta = (invariants.value[f"bahr_{name}"] for name in ("kappa", "sigma", "mu", "eta"))
    is_plain = kappa < limits.kappa
    cases = [np.isnan(kappa), is_plain & (sigma < limits.sigma), is_plain, mu < limits.mu, eta < limits.eta]
    return np.select(cases, [np.nan, 0, 1, 2, 3], 4)


def wal_class(invariants: Invariants, limits: ClassThresholds, i7_errors: float = 0) -> FloatArray:
    """An index into WAL_CLASSES, or NaN. A missing error counts as none.

    I3 to I6 are zero if |I| + σ ≤ τ. I7 is undefined if Q ≤ τQ or |I7| > 1. It is zero up to τ, or up to
    `i7_errors` times its own error.
    """
    value = invariants.value
    names = "wal_i3", "wal_i4", "wal_i5", "wal_i6"
    size = np.abs([value[name] for name in names])
    reach = size + np.nan_to_num([invariants.error[name] for name in names])
    is_too_noisy = ((size <= limits.tau) & (reach > 1)).any(axis=0) | np.isnan(size).any(axis=0)
    has_3, has_4, has_5, has_6 = reach > limits.tau
    i7 = np.abs(value["wal_i7"])
    is_defined = (value["wal_q"] > limits.tau_q) & (i7 <= 1)
    is_split = has_3 | has_4
    is_plain = ~has_5 & ~has_6
    strikes_apart = np.abs((value["wal_strike_re"] - value["wal_strike_im"] + 45) % 90 - 45)
    rules = [
        ("undetermined", is_too_noisy),
        ("3D", is_defined & (i7 > np.fmax(limits.tau, i7_errors * invariants.error["wal_i7"]))),
        ("1D", is_plain & ~is_split),
        ("3D/2Ddiag", is_plain & (value["wal_off_diagonal"] < limits.tau)),
        ("2D", is_plain & (strikes_apart <= limits.wal_strike)),
        ("3D/2D", is_plain | (has_6 & is_defined)),
        ("3D/2Dtwist", is_split & ~has_6 & is_defined),
        ("3D/1D2D", is_split & ~has_6),
    ]
    index = np.select([case for _, case in rules], [WAL_CLASSES.index(name) for name, _ in rules], len(WAL_CLASSES) - 1)
    return np.where(np.isnan(value["wal_i1"]), np.nan, index)


def class_names(index: FloatArray, names: tuple[str, ...]) -> list[str]:
    """Blank where there is no class."""
    labels = (*names, "")
    return [labels[each] for each in np.nan_to_num(index, nan=-1).astype(int).ravel().tolist()]
