"""The two linear maps around the TEM kernel: wavenumber to loop, and Laplace variable to gate."""

from functools import lru_cache
from itertools import pairwise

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
    """w such that the secondary Bz/I (T/A), averaged over the receiver, is Σ w R(WAVENUMBER).

    The field at a point inside a loop is the mean, over directions, of the field at the centre of a circle
    whose radius a is the distance to the wire that way: (μ0 a/2) ∫ R λ J1(λa) dλ.
    """
    base, _, j1 = libdlf.hankel.key_401_2009()
    radius, share = _radii_from_centre(loop) if loop.array == "central" else _radii_from_anywhere(loop)
    weight = np.outer(MU_0 / 2 * share / radius, base * j1)
    return _onto_samples(np.log(base / radius[:, None]).ravel(), weight.ravel())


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
    angle = np.linspace(0.8, 1.0, 21)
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


def _radii_from_centre(loop: Loop) -> tuple[FloatArray, FloatArray]:
    """Distances from the centre to the wire, and the share of the full angle that each stands for."""
    radii, shares = [], []
    for across, along in ((loop.side_x_m, loop.side_y_m), (loop.side_y_m, loop.side_x_m)):
        angle, weight = _gauss(0, np.arctan2(along, across), 10)
        radii.append(across / 2 / np.cos(angle))
        shares.append(weight / (np.pi / 2))
    return np.concatenate(radii), np.concatenate(shares)


def _radii_from_anywhere(loop: Loop) -> tuple[FloatArray, FloatArray]:
    """Distances to the wire from all points inside the loop in all directions, and the share of each.

    The share beyond r is the loop's overlap with itself moved by r, averaged over directions.
    """
    short, long = sorted((loop.side_x_m, loop.side_y_m))
    radii, widths = [], []
    for start, stop in pairwise(dict.fromkeys((0, short, long, np.hypot(short, long)))):
        # Squaring crowds the points where the density has a kink, and near the wire.
        root, weight = _gauss(0, 1, 12 if start else 24)
        radii.append(start + (stop - start) * root**2)
        widths.append((stop - start) * 2 * root * weight)
    radius = np.concatenate(radii)
    limits = np.array([np.arccos(np.minimum(1, long / radius)), np.arcsin(np.minimum(1, short / radius))])
    low, high = short * np.sin(limits) - long * np.cos(limits) - radius * np.sin(limits) ** 2
    return radius, 2 / (np.pi * loop.area_m2) * (high - low) * np.concatenate(widths)


def _onto_samples(log_wavenumber: FloatArray, weight: FloatArray) -> FloatArray:
    """Turn weights at scattered wavenumbers into weights on the samples that interpolate them."""
    knots = make_interp_spline(_LOG_WAVENUMBER, _LOG_WAVENUMBER, k=_SPLINE_DEGREE).t
    inside = (log_wavenumber > _LOG_WAVENUMBER[0]) & (log_wavenumber < _LOG_WAVENUMBER[-1])
    scattered = BSpline.design_matrix(log_wavenumber[inside], knots, _SPLINE_DEGREE)
    sampled = BSpline.design_matrix(_LOG_WAVENUMBER, knots, _SPLINE_DEGREE)
    return np.asarray(spsolve(sampled.T.tocsc(), scattered.T @ weight[inside]))
