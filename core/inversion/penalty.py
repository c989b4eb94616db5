"""What a smooth inversion keeps small, and what it returns."""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import FloatArray
from core.inversion.layers import RESISTIVITY_LIMITS

LOG_RESISTIVITY_LIMITS = math.log(RESISTIVITY_LIMITS[0]), math.log(RESISTIVITY_LIMITS[1])


class Penalty(NamedTuple):
    """Σ coupling · (m[k+1] - m[k])² + Σ prior_weight · (m - prior)², with m = ln ρ."""

    coupling: FloatArray
    prior: FloatArray
    prior_weight: FloatArray


class Solution(NamedTuple):
    log_resistivity: FloatArray
    residual: FloatArray
    """Observed less predicted, over the error."""
    weighted_jacobian: FloatArray
    rms: float
    reached_target: bool
    history: FloatArray
    """The RMS of the start model, and after each iteration."""


def roughness(layers: int) -> Penalty:
    """First differences alone."""
    return Penalty(np.ones(layers - 1), np.zeros(layers), np.zeros(layers))
