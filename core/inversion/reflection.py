"""The layered-earth reflection coefficient and its derivatives, compiled, for TEM and airborne EM.

The inner loops run over wavenumbers, on separate real and imaginary arrays and without calls to the
maths library, so that the compiler can vectorise them. They are serial: callers use threads or processes.
"""

import math

import numpy as np

from core.arrays import ComplexArray, FloatArray, IntArray
from core.inversion.compiling import compiled, inlined

# About as many wavenumbers as are worked on together with their derivatives still in the processor's cache.
_LANES = 128
_MOST_DOUBLINGS = 30


@inlined
def _inverse(z: complex) -> complex:
    scale = 1.0 / (z.real * z.real + z.imag * z.imag)
    return complex(z.real * scale, -z.imag * scale)


@inlined
def _root(real: float, imag: float) -> complex:
    """Square root of a number in the upper half plane, without cancellation."""
    larger = math.sqrt(0.5 * (math.sqrt(real * real + imag * imag) + abs(real)))
    smaller = 0.5 * imag / larger
    return complex(larger if real >= 0 else smaller, smaller if real >= 0 else larger)


@inlined
def _tanh_ratio(w: complex) -> complex:
    """tanh(x)/x for w = x², by Lambert's continued fraction. The error is about w⁹/2e16."""
    w2 = w * w
    w3, w4 = w2 * w, w2 * w2
    upper = 34459425.0 + 4729725.0 * w + 135135.0 * w2 + 990.0 * w3 + w4
    return upper * _inverse(34459425.0 + 16216200.0 * w + 945945.0 * w2 + 13860.0 * w3 + 45.0 * w4)


@compiled
def _climb(
    lanes: FloatArray, count: int, mu_sigma: float, thickness: float, doublings: int, top: FloatArray, out: FloatArray
) -> None:
    """Carry the admittance Y through a layer in the first lanes, each of which is λ² and s.

    With w = u²h², T = tanh(uh)/(uh) and y = Yh, y ← (y + wT)/(1 + yT): no root and no exponential. T is found
    for a layer thinner by so many doublings. `out` holds w and T, and at last the derivatives of the new Y by the
    old one and by ln ρ: short loops overlap in the processor, where one long one waits on itself.
    """
    scale, per_metre = thickness * thickness / (1 << 2 * doublings), 1 / thickness
    for k in range(count):
        w = complex(scale * (lanes[0, k] + mu_sigma * lanes[1, k]), scale * mu_sigma * lanes[2, k])
        ratio = _tanh_ratio(w)
        out[0, k], out[1, k], out[2, k], out[3, k] = w.real, w.imag, ratio.real, ratio.imag
    for _ in range(doublings):
        for k in range(count):
            w, ratio = complex(out[0, k], out[1, k]), complex(out[2, k], out[3, k])
            ratio *= _inverse(1.0 + w * ratio * ratio)
            out[0, k], out[1, k], out[2, k], out[3, k] = 4 * w.real, 4 * w.imag, ratio.real, ratio.imag
    for k in range(count):
        w, ratio = complex(out[0, k], out[1, k]), complex(out[2, k], out[3, k])
        y, own = thickness * complex(top[0, k], top[1, k]), w * ratio
        over, sech_squared = _inverse(1.0 + y * ratio), 1.0 - own * ratio
        above, by_base = per_metre * (y + own) * over, sech_squared * over * over
        by_w = over * (ratio + 0.5 * (sech_squared - ratio) * (1.0 - y * y * _inverse(w)) * over)
        by_log = -mu_sigma * thickness * complex(lanes[1, k], lanes[2, k]) * by_w
        top[0, k], top[1, k] = above.real, above.imag
        out[0, k], out[1, k], out[2, k], out[3, k] = by_base.real, by_base.imag, by_log.real, by_log.imag


@compiled
def _descend(chain: FloatArray, count: int, partial: FloatArray, terms: FloatArray) -> None:
    """The chain rule through one layer: its own terms, and the factor for the layers below."""
    for k in range(count):
        above = complex(chain[0, k], chain[1, k])
        term, below = above * complex(partial[2, k], partial[3, k]), above * complex(partial[0, k], partial[1, k])
        terms[0, k], terms[1, k], chain[0, k], chain[1, k] = term.real, term.imag, below.real, below.imag


@compiled
def _deepest_seen(node: ComplexArray, mu_sigma: FloatArray, thickness: FloatArray, e_foldings: float) -> IntArray:
    """For each node, the layer that can stand in for the half-space; never above that of a later node."""
    deepest, layer, path = np.empty(len(node), np.int64), 0, 0.0
    for index in range(len(node) - 1, -1, -1):
        rate = 2 * _root(node[index].real, node[index].imag).real
        while layer < len(thickness) and rate * path < e_foldings:
            path += thickness[layer] * math.sqrt(mu_sigma[layer])
            layer += 1
        deepest[index] = layer
    return deepest


@compiled
def weighted_reflection(
    wavenumber: FloatArray,
    weight: FloatArray,
    node: ComplexArray,
    mu_sigma: FloatArray,
    thickness: FloatArray,
    e_foldings: float,
) -> tuple[ComplexArray, ComplexArray]:
    """Σ weight · R(wavenumber) at each Laplace node s, and its derivative by each layer's ln ρ.

    `weight` is node × wavenumber, and Im s ≥ 0. R = (λ - Y)/(λ + Y), where Y is the surface value of the
    recursion on u = sqrt(λ² + s μ0 σ). The accuracy is exp(-e_foldings): layers whose echo is fainter are passed
    over, which saves most where the nodes ascend in size. Wavenumbers ascend or descend.
    """
    nodes, layers, count = len(node), len(mu_sigma), len(wavenumber)
    total, derivative = np.zeros(nodes, np.complex128), np.zeros((nodes, layers), np.complex128)
    deepest = _deepest_seen(node, mu_sigma, thickness, e_foldings)
    squared, exact_w = max(wavenumber[0], wavenumber[-1]) ** 2, (2e16 * math.exp(-e_foldings)) ** (1 / 9)
    together = min(nodes, max(1, _LANES // count))
    lanes, partial = np.empty((3, together * count)), np.empty((layers, 4, together * count))
    carried, terms = np.empty((2, together * count)), np.empty((2, together * count))
    for first in range(0, nodes, together):
        group = min(together, nodes - first)
        for each in range(group):
            s, bottom = node[first + each], deepest[first + each]
            _start(wavenumber, s, mu_sigma[bottom], each * count, lanes, carried, partial[bottom])
        seeing, fastest = 0, 0.0
        for layer in range(deepest[first] - 1, -1, -1):
            while seeing < group and deepest[first + seeing] > layer:
                seeing += 1
                fastest = max(fastest, abs(node[first + seeing - 1]))
            largest_w, doublings = (squared + fastest * mu_sigma[layer]) * thickness[layer] ** 2, 0
            while largest_w > exact_w and doublings < _MOST_DOUBLINGS:
                largest_w, doublings = largest_w / 4, doublings + 1
            _climb(lanes, seeing * count, mu_sigma[layer], thickness[layer], doublings, carried, partial[layer])
        for each in range(group):
            total[first + each] = _reflect(wavenumber, weight[first + each], each * count, carried)
        seeing = group
        for layer in range(deepest[first] + 1):
            while deepest[first + seeing - 1] < layer:
                seeing -= 1
            _descend(carried, seeing * count, partial[layer], terms)
            for each in range(seeing):
                real = imag = 0.0
                for k in range(np.uint64(each * count), np.uint64((each + 1) * count)):
                    real += terms[0, k]
                    imag += terms[1, k]
                derivative[first + each, layer] = complex(real, imag)
    return total, derivative


@compiled
def _start(
    wavenumber: FloatArray, s: complex, mu_sigma: float, at: int, lanes: FloatArray, top: FloatArray, out: FloatArray
) -> None:
    """Fill one node's lanes, from `at` on, with a half-space."""
    induction = s * mu_sigma
    for k in range(len(wavenumber)):
        squared, lane = wavenumber[k] * wavenumber[k], at + k
        u = _root(squared + induction.real, induction.imag)
        by_log = -0.5 * induction * _inverse(u)
        lanes[0, lane], lanes[1, lane], lanes[2, lane] = squared, s.real, s.imag
        top[0, lane], top[1, lane] = u.real, u.imag
        out[0, lane], out[1, lane], out[2, lane], out[3, lane] = 0.0, 0.0, by_log.real, by_log.imag


@compiled
def _reflect(wavenumber: FloatArray, weight: FloatArray, at: int, carried: FloatArray) -> complex:
    """One node's weighted sum of R. Its surface values of Y are replaced by the sum's derivatives by them."""
    total = 0j
    for k in range(len(wavenumber)):
        surface = complex(carried[0, at + k], carried[1, at + k])
        over = _inverse(wavenumber[k] + surface)
        total += weight[k] * (wavenumber[k] - surface) * over
        chain = -2.0 * weight[k] * wavenumber[k] * over * over
        carried[0, at + k], carried[1, at + k] = chain.real, chain.imag
    return total
