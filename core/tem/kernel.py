"""The layered-earth reflection coefficient and its derivatives, compiled.

The inner loops run over wavenumbers, on separate real and imaginary arrays and without calls to the
maths library, so that the compiler can vectorise them. They are serial: callers use threads or processes.
"""

import math

import numpy as np
from numba import njit

from core.arrays import ComplexArray, FloatArray


@njit(inline="always", fastmath=True, error_model="numpy")
def _inverse(z: complex) -> complex:
    scale = 1.0 / (z.real * z.real + z.imag * z.imag)
    return complex(z.real * scale, -z.imag * scale)


@njit(inline="always", fastmath=True, error_model="numpy")
def _root(real: float, imag: float) -> complex:
    """Square root of a number in the upper half plane, without cancellation."""
    larger = math.sqrt(0.5 * (math.sqrt(real * real + imag * imag) + abs(real)))
    smaller = 0.5 * imag / larger
    return complex(larger if real >= 0 else smaller, smaller if real >= 0 else larger)


@njit(inline="always", fastmath=True, error_model="numpy")
def _decay(z: complex, scale: float) -> complex:
    """exp(-scale · z) for |arg z| < 75°: a Taylor series of its 64th root, squared six times."""
    negligible = scale * z.real > 36.0
    step = 0.0 if negligible else -scale / 64.0
    w = complex(step * z.real, step * z.imag)
    w2 = w * w
    even = 1.0 + w2 * (1 / 2 + w2 * (1 / 24 + w2 * (1 / 720 + w2 * (1 / 40320 + w2 * (1 / 3628800)))))
    odd = 1.0 + w2 * (1 / 6 + w2 * (1 / 120 + w2 * (1 / 5040 + w2 * (1 / 362880))))
    power = even + w * odd
    for _ in range(6):
        power = power * power
    return complex(0.0 if negligible else power.real, 0.0 if negligible else power.imag)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _climb(squared: FloatArray, induction: complex, thickness: float, real: FloatArray, imag: FloatArray) -> None:
    """Carry the admittance Y from a layer's base to its top: Y ← u (p - m)/(p + m)."""
    for k in range(len(squared)):
        u = _root(squared[k] + induction.real, induction.imag)
        below = complex(real[k], imag[k])
        plus, minus = u + below, (u - below) * _decay(u, 2 * thickness)
        top = u * (plus - minus) * _inverse(plus + minus)
        real[k], imag[k] = top.real, top.imag


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _climb_derivatives(
    squared: FloatArray, induction: complex, thickness: float, real: FloatArray, imag: FloatArray, out: FloatArray
) -> None:
    """∂Y_top/∂Y_base and ∂Y_top/∂ln ρ of one layer, as four rows of real and imaginary parts."""
    for k in range(len(squared)):
        u = _root(squared[k] + induction.real, induction.imag)
        below, decay = complex(real[k], imag[k]), _decay(u, 2 * thickness)
        plus, minus = u + below, (u - below) * decay
        over = _inverse(plus + minus)
        by_base = 4.0 * u * u * decay * over * over
        by_u = over * (plus - minus + 2.0 * u * over * (minus - plus * (decay - 2 * thickness * minus)))
        by_log = -0.5 * by_u * induction * _inverse(u)
        out[0, k], out[1, k], out[2, k], out[3, k] = by_base.real, by_base.imag, by_log.real, by_log.imag


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def weighted_reflection(
    wavenumber: FloatArray, weight: FloatArray, induction: ComplexArray, thickness: FloatArray, with_derivatives: bool
) -> tuple[ComplexArray, ComplexArray]:
    """Σ weight · R(wavenumber) at each Laplace node, and its derivative by each layer's ln ρ.

    `induction` is s μ0 σ, node × layer, with Im s ≥ 0. R = (λ - Y)/(λ + Y), where Y is the surface value
    of the recursion on u = sqrt(λ² + s μ0 σ).
    """
    nodes, layers = induction.shape
    count = len(wavenumber)
    total, derivative = np.zeros(nodes, np.complex128), np.zeros((nodes, layers), np.complex128)
    squared, real, imag = wavenumber * wavenumber, np.empty(count), np.empty(count)
    partial = np.zeros((layers, 4, count))
    for node in range(nodes):
        deepest = induction[node, layers - 1]
        for k in range(count):
            u = _root(squared[k] + deepest.real, deepest.imag)
            by_log = -0.5 * deepest * _inverse(u)
            real[k], imag[k] = u.real, u.imag
            partial[layers - 1, 2, k], partial[layers - 1, 3, k] = by_log.real, by_log.imag
        for layer in range(layers - 2, -1, -1):
            if with_derivatives:
                _climb_derivatives(squared, induction[node, layer], thickness[layer], real, imag, partial[layer])
            _climb(squared, induction[node, layer], thickness[layer], real, imag)
        for k in range(count):
            surface = complex(real[k], imag[k])
            over = _inverse(wavenumber[k] + surface)
            total[node] += weight[k] * (wavenumber[k] - surface) * over
            chain = -2.0 * weight[k] * wavenumber[k] * over * over
            real[k], imag[k] = chain.real, chain.imag
        for layer in range(layers if with_derivatives else 0):
            summed = 0j
            for k in range(count):
                chain = complex(real[k], imag[k])
                summed += chain * complex(partial[layer, 2, k], partial[layer, 3, k])
                chain *= complex(partial[layer, 0, k], partial[layer, 1, k])
                real[k], imag[k] = chain.real, chain.imag
            derivative[node, layer] = summed
    return total, derivative
