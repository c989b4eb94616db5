"""The airborne response of a layered earth: secondary over primary field, without displacement currents."""

import numpy as np

from core.arrays import FloatArray
from core.hem.system import CoilPair
from core.hem.transforms import coils_of


def ppm_and_jacobian(
    pairs: tuple[CoilPair, ...], height_m: FloatArray, thickness_m: FloatArray, resistivity: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Sounding × channel, each pair's in-phase before its quadrature, and the derivative by each layer's ln ρ.

    `resistivity` (ohm-m) is sounding × layer, top first.
    """
    # Imported here so that a process that only shows results never loads numba.
    from core.hem.kernel import responses

    height, thickness, values = (
        np.array(each, dtype=float, order="C") for each in (height_m, thickness_m, resistivity)
    )
    field, derivative = responses(coils_of(pairs), height, thickness, np.log(values))
    jacobian = np.stack([derivative.real, derivative.imag], axis=2)
    return field.view(float), jacobian.reshape(len(field), 2 * len(pairs), len(thickness_m) + 1)
