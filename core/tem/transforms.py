"""The two linear maps around the TEM kernel: wavenumber to loop, and Laplace variable to gate."""

from functools import lru_cache

import libdlf
import numpy as np
from scipy.interpolate import BSpline, make_interp_spline
from scipy.sparse.linalg import spsolve

from core.arrays import MU_0, ComplexArray, FloatArray
from core.tem.sounding import Gates, Loop

_LOG_WAVENUMBER = np.arange(-18.0, 7.0, 0.18)
WAVENUMBER = np.exp(_LOG_WAVENUMBER)
"""Where the kernel is sampled (1/m); a spline of high degree stands in for it between samples."""

_SPLINE_DEGREE = 11
_CONTOUR_E_FOLDINGS = 19.0
_EARLIER_PULSES = 4


@lru_cache(maxsize=64)
def loop_weights(loop: Loop) -> FloatArray:
    """w such that the secondary Bz/I (T/A), averaged over the receiver, is Σ w R(WAVENUMBER)."""
    base, j0, j1 = libdlf.hankel.key_401_2009()
    if loop.array == "central":
        # A rectangle is the angular mean of circles, each giving (μ0 a/2) ∫ R λ J1(λa) dλ.
        distance, share = _central_radii(loop)
        weight = np.outer(MU_0 / 2 * share / distance, base * j1)
    else:
        # The flux is (μ0/4π) ∮∮ dl·dl' ∫ R J0(λr) dλ.
        distance, length_squared = _wire_separations(loop)
        weight = np.outer(MU_0 / (4 * np.pi * loop.area_m2) * length_squared / distance, j0)
    return _onto_samples(np.log(base / distance[:, None]).ravel(), weight.ravel())


def laplace_weights(gates: Gates) -> tuple[ComplexArray, ComplexArray]:
    """Nodes s and a matrix W such that the voltage at each gate is Im(W @ B(s)).

    B(s) has its singularities on the negative real axis, so one hyperbola around that axis inverts it
    for all gates (Weideman & Trefethen 2007). The ramp and earlier pulses enter exactly.
    """
    pulse = np.arange(_EARLIER_PULSES)[:, None]
    turn_off = np.where(pulse == 0, 0, pulse * gates.half_cycle_s)
    delay = np.concatenate([turn_off, turn_off + gates.on_time_s])
    # Halving the last pulse sums the alternating series much faster.
    sign = (-1.0) ** pulse * np.where(pulse == _EARLIER_PULSES - 1, 0.5, 1)
    sign = np.concatenate([sign, -sign]) * np.isfinite(delay)
    time = gates.time_s + np.nan_to_num(delay)

    node, step = _hyperbola(float(time.min()), float((time + gates.ramp_s).max()))
    in_ramp = np.outer(np.maximum(gates.ramp_s, 1e-30), node)
    waveform = (sign[..., None] * np.exp(time[..., None] * node)).sum(axis=0)
    return node, waveform * np.expm1(in_ramp) / in_ramp * step / np.pi


def _hyperbola(first_s: float, last_s: float) -> tuple[ComplexArray, ComplexArray]:
    """Upper half of s(u) = μ (1 + sin(iu - α)) at midpoints in u, and ds at each."""
    angle = np.linspace(0.8, 1.2, 41)
    opening = 4 * angle - np.pi
    reach = np.arccosh(((np.pi - 2 * angle) * last_s / first_s + opening) / (opening * np.sin(angle)))
    rate = (np.pi**2 - 2 * np.pi * angle) / reach
    best = int(rate.argmax())
    count = int(np.ceil(_CONTOUR_E_FOLDINGS / rate[best]))
    spacing = reach[best] / count
    scale = np.pi * opening[best] / (spacing * last_s)
    argument = 1j * spacing * (np.arange(count + 1) + 0.5) - angle[best]
    return scale * (1 + np.sin(argument)), 1j * scale * spacing * np.cos(argument)


def _gauss(start: float, stop: float, count: int) -> tuple[FloatArray, FloatArray]:
    node, weight = np.polynomial.legendre.leggauss(count)
    return start + (stop - start) * (node + 1) / 2, weight * (stop - start) / 2


def _central_radii(loop: Loop) -> tuple[FloatArray, FloatArray]:
    """Distances from the centre to the wire, and the share of the full angle that each stands for."""
    radii, shares = [], []
    for across, along in ((loop.side_x_m, loop.side_y_m), (loop.side_y_m, loop.side_x_m)):
        angle, weight = _gauss(0, np.arctan2(along, across), 10)
        radii.append(across / 2 / np.cos(angle))
        shares.append(weight / (np.pi / 2))
    return np.concatenate(radii), np.concatenate(shares)


def _wire_separations(loop: Loop) -> tuple[FloatArray, FloatArray]:
    """Distances between two points of the wire, and the dl·dl' (m²) that each stands for."""
    distances, products = [], []
    for along, across in ((loop.side_x_m, loop.side_y_m), (loop.side_y_m, loop.side_x_m)):
        # Cubing crowds the points at small offsets, where the early-time field is.
        root, weight = _gauss(0, 1, 24)
        offset = along * root**3
        product = 4 * (along - offset) * 3 * along * root**2 * weight
        distances += [offset, np.hypot(offset, across)]
        products += [product, -product]
    return np.concatenate(distances), np.concatenate(products)


def _onto_samples(log_wavenumber: FloatArray, weight: FloatArray) -> FloatArray:
    """Turn weights at scattered wavenumbers into weights on the samples that interpolate them."""
    knots = make_interp_spline(_LOG_WAVENUMBER, _LOG_WAVENUMBER, k=_SPLINE_DEGREE).t
    inside = (log_wavenumber > _LOG_WAVENUMBER[0]) & (log_wavenumber < _LOG_WAVENUMBER[-1])
    scattered = BSpline.design_matrix(log_wavenumber[inside], knots, _SPLINE_DEGREE)
    sampled = BSpline.design_matrix(_LOG_WAVENUMBER, knots, _SPLINE_DEGREE)
    return np.asarray(spsolve(sampled.T.tocsc(), scattered.T @ weight[inside]))
