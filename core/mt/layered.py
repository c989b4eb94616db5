"""The MT response of a layered earth."""

import numpy as np

from core.arrays import MU_0, ComplexArray, FloatArray

OHMS_PER_FIELD_UNIT = 1e3 * MU_0
"""An impedance of 1 mV/km/nT, in ohms."""


def layered_impedance(resistivity: FloatArray, thickness_m: FloatArray, period_s: FloatArray) -> ComplexArray:
    """Zxy (mV/km/nT) over layers of the given resistivity (ohm-m), top first."""
    return impedance_and_sensitivity(resistivity, thickness_m, period_s)[0]


def impedance_and_sensitivity(
    resistivity: FloatArray, thickness_m: FloatArray, period_s: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """Zxy (mV/km/nT), and ∂ln Z/∂ln ρ as period × layer.

    From the bottom up, Z ← ζ (Z + ζ tanh kh)/(ζ + Z tanh kh), with k = sqrt(iωμ0/ρ) and ζ = iωμ0/k.
    """
    induction = 2j * np.pi * MU_0 / period_s
    intrinsic = np.sqrt(induction * resistivity[:, None])
    own, kh = intrinsic[:-1], induction / intrinsic[:-1] * thickness_m[:, None]
    tanh = np.tanh(kh)
    at_top = intrinsic.copy()
    for layer in reversed(range(len(thickness_m))):
        base, step = at_top[layer + 1], tanh[layer]
        at_top[layer] = own[layer] * (base + own[layer] * step) / (own[layer] + base * step)

    below = at_top[1:]
    shared = own * (1 - tanh**2) / (own + below * tanh) ** 2
    local = at_top / 2
    local[:-1] -= shared * (own * below + kh * (own**2 - below**2)) / 2
    local[1:] *= np.cumprod(shared * own, axis=0)
    return at_top[0] / OHMS_PER_FIELD_UNIT, (local / at_top[0]).T


def bostick_depth(resistivity: FloatArray, period_s: FloatArray) -> FloatArray:
    """Depth (m) sensed at each period, from apparent resistivity (ohm-m): sqrt(ρa T / (2π μ0))."""
    return np.sqrt(resistivity * period_s / (2 * np.pi * MU_0))
