"""From the reflection coefficient at each wavenumber to what a coil pair reads."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.hem.system import CoilPair

LOG_WAVENUMBER_STEP = 0.028
WAVENUMBER = np.exp(np.arange(-15.0, 3.0, LOG_WAVENUMBER_STEP))
"""In 1/m. Each sounding takes every so many of these, from the range that its height calls for."""


class Coils(NamedTuple):
    node: ComplexArray
    """iω of each pair."""
    weight: FloatArray
    """Pair × wavenumber: the reading in ppm is Σ weight · R · exp(-2λh)."""
    widest_m: float


@lru_cache(maxsize=32)
def coils_of(pairs: tuple[CoilPair, ...]) -> Coils:
    """With x = λr, a pair reads -10⁶ ∫ R exp(-2λh) K d(ln λ), positive as contractors deliver it.

    K is x³ J0(x) for HCP, x² J1(x) for VCP, and half their difference for coaxial coils.
    """
    from scipy.special import j0, j1

    weights = []
    for pair in pairs:
        x = WAVENUMBER * pair.separation_m
        flat, upright = x**3 * j0(x), x**2 * j1(x)
        weights.append({"HCP": flat, "VCP": upright, "CX": (flat - upright) / 2}[pair.orientation])
    node = np.array([2j * np.pi * pair.frequency_hz for pair in pairs])
    return Coils(node, -1e6 * LOG_WAVENUMBER_STEP * np.array(weights), float(max(each.separation_m for each in pairs)))
