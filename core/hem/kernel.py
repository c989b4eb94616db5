"""The airborne response and its inversion, compiled. Serial: callers share blocks of soundings among threads."""

import math
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from core import inversion
from core.arrays import MU_0, ComplexArray, FloatArray
from core.hem.transforms import LOG_WAVENUMBER_STEP, WAVENUMBER, Coils
from core.inversion.compiling import compilable, compiled
from core.inversion.occam import occam
from core.inversion.penalty import Penalty
from core.inversion.reflection import weighted_reflection
from core.inversion.resolution import depth_of_investigation

# numba keys its cache by one file. As a default argument, this makes a change to the code it calls count too.
_CALLED_CODE = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(inversion.__file__).parent.glob("*.py")))))
_E_FOLDINGS = 12.0
_WIDEST_STRIDE = 16

compilable(depth_of_investigation)


class _Sounding(NamedTuple):
    wavenumber: FloatArray
    weight: FloatArray
    node: ComplexArray
    thickness_m: FloatArray
    ppm: FloatArray
    inverse_error: FloatArray
    """Zero for a value that is missing."""


class Fits(NamedTuple):
    """A row a sounding."""

    log_resistivity: FloatArray
    rms: FloatArray
    doi_m: FloatArray
    history: FloatArray


@compilable
def _at_height(coils: Coils, height_m: float) -> tuple[FloatArray, FloatArray]:
    """Wavenumbers and weights of a trapezoid rule in ln λ, which exp(-2λh) makes converge very fast.

    Sixteen points serve a helicopter's bird. Coils as far apart as they are high need more, and closer.
    """
    spread = coils.widest_m / height_m
    stride = max(1, min(_WIDEST_STRIDE, int(_WIDEST_STRIDE * (math.atan(2 / spread) / 1.35) ** 1.5)))
    highest = 7.0 + 3.0 * min(spread, 1.0)
    last = min(int(math.log(highest / (height_m * WAVENUMBER[0])) / LOG_WAVENUMBER_STEP), len(WAVENUMBER) - 1)
    span = math.log(highest / 0.009 * max(1.0, 3 * spread)) / (stride * LOG_WAVENUMBER_STEP)
    count = min(4 * math.ceil((span + 1) / 4), last // stride + 1)
    wavenumber, weight = np.empty(count), np.empty((len(coils.node), count))
    for k in range(count):
        wavenumber[k] = WAVENUMBER[last - k * stride]
        lift = stride * math.exp(-2 * wavenumber[k] * height_m)
        for pair in range(len(coils.node)):
            weight[pair, k] = lift * coils.weight[pair, last - k * stride]
    return wavenumber, weight


@compilable
def _respond(sounding: _Sounding, model: FloatArray) -> tuple[FloatArray, FloatArray]:
    field, derivative = _field(sounding.wavenumber, sounding.weight, sounding.node, sounding.thickness_m, model)
    count = 0
    for weight in sounding.inverse_error:
        count += weight > 0
    residual, jacobian, row = np.empty(count), np.empty((count, len(model))), 0
    for channel in range(len(sounding.ppm)):
        pair, weight = channel // 2, sounding.inverse_error[channel]
        if weight > 0:
            residual[row] = weight * (sounding.ppm[channel] - (field[pair].imag if channel % 2 else field[pair].real))
            for k in range(len(model)):
                jacobian[row, k] = weight * (derivative[pair, k].imag if channel % 2 else derivative[pair, k].real)
            row += 1
    return residual, jacobian


@compilable
def _field(
    wavenumber: FloatArray, weight: FloatArray, node: ComplexArray, thickness_m: FloatArray, model: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    mu_sigma = np.empty(len(model))
    for k in range(len(model)):
        mu_sigma[k] = MU_0 * math.exp(-model[k])
    return weighted_reflection(wavenumber, weight, node, mu_sigma, thickness_m, _E_FOLDINGS)


@compiled
def responses(
    coils: Coils, height_m: FloatArray, thickness_m: FloatArray, models: FloatArray, _code: int = _CALLED_CODE
) -> tuple[ComplexArray, ComplexArray]:
    """In-phase + i quadrature (ppm) as sounding × pair, and its derivative by each layer's ln ρ."""
    shape = len(height_m), len(coils.node)
    fields, derivatives = np.empty(shape, np.complex128), np.empty((*shape, models.shape[1]), np.complex128)
    for row in range(len(height_m)):
        wavenumber, weight = _at_height(coils, height_m[row])
        field, derivative = _field(wavenumber, weight, coils.node, thickness_m, models[row])
        for pair in range(len(field)):
            fields[row, pair] = field[pair]
            for k in range(models.shape[1]):
                derivatives[row, pair, k] = derivative[pair, k]
    return fields, derivatives


@compiled
def invert_block(
    coils: Coils,
    height_m: FloatArray,
    ppm: FloatArray,
    inverse_error: FloatArray,
    top_m: FloatArray,
    prior: FloatArray,
    prior_weight: FloatArray,
    target_rms: float,
    fits: Fits,
    _code: int = _CALLED_CODE,
) -> None:
    """Invert each row from the model that `fits` holds, in as many iterations as its history has room for."""
    layers = len(top_m)
    thickness, coupling = np.empty(layers - 1), np.empty(layers - 1)
    for k in range(layers - 1):
        thickness[k], coupling[k] = top_m[k + 1] - top_m[k], 1.0
    for row in range(len(height_m)):
        wavenumber, weight = _at_height(coils, height_m[row])
        sounding = _Sounding(wavenumber, weight, coils.node, thickness, ppm[row], inverse_error[row])
        penalty = Penalty(coupling, prior[row], prior_weight[row])
        start, iterations = fits.log_resistivity[row], fits.history.shape[1] - 1
        solution = occam(_respond, sounding, start, penalty, target_rms, iterations)
        fits.rms[row], fits.doi_m[row] = solution.rms, depth_of_investigation(solution.weighted_jacobian, top_m)
        for k in range(layers):
            fits.log_resistivity[row, k] = solution.log_resistivity[k]
        for k in range(len(solution.history)):
            fits.history[row, k] = solution.history[k]
