"""Berezkin's normalized full gradient: the total gradient of the field continued downward in a truncated
sine series, over its mean at each depth. Closed highs mark singular points of sources. Depth is positive down.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.arrays import FloatArray, Progress, ignore_progress
from core.errors import SondageError
from core.potential.fields import Grid, Profile
from core.potential.sampling import filled_values

_FEWEST_INTERVALS = 4
_MOST_DEPTHS = 5_000
_MOST_VALUES = 300_000_000
# The published choice for a source 1/13 of the profile deep, sampled at 52 intervals.
_DEFAULT_HARMONICS = 34


@dataclass(frozen=True)
class NfgSettings:
    """None takes a default that suits the data."""

    harmonics: int | None = None
    """N; on a grid, along its longer side, with the other side in proportion."""
    smoothing: float = 2.0
    """μ, the power of the Lanczos factor."""
    min_depth_m: float = 0.0
    max_depth_m: float | None = None
    depth_step_m: float | None = None


@dataclass(frozen=True, eq=False)
class Section:
    distance_m: FloatArray
    depth_m: FloatArray
    nfg: FloatArray
    """Depth × distance."""
    harmonics: int


@dataclass(frozen=True, eq=False)
class Volume:
    easting_m: FloatArray
    northing_m: FloatArray
    depth_m: FloatArray
    nfg: NDArray[np.float32]
    """Depth × northing × easting."""
    harmonics: tuple[int, int]
    """Along easting and along northing."""


def length_and_intervals(field: Profile | Grid) -> tuple[float, int]:
    """Length (m) and number of intervals of a profile, or of a grid's longer side. N cannot exceed the latter."""
    axes = [field.distance_m] if isinstance(field, Profile) else [field.easting_m, field.northing_m]
    if min(len(axis) for axis in axes) <= _FEWEST_INTERVALS:
        raise SondageError(f"{field.name} is too short: NFG needs {_FEWEST_INTERVALS + 1} samples each way.")
    return max((float(axis[-1] - axis[0]), len(axis) - 1) for axis in axes)


def default_harmonics(field: Profile | Grid) -> int:
    return min(_DEFAULT_HARMONICS, round(0.65 * length_and_intervals(field)[1]))


def default_max_depth(field: Profile | Grid) -> float:
    """A sixth of the length, to two figures: about twice the deepest source that the data can place."""
    return float(f"{length_and_intervals(field)[0] / 6:.2g}")


def nfg_section(profile: Profile, settings: NfgSettings) -> Section:
    """NFG under an evenly sampled profile. Blanks are bridged for the series and are NaN in the result."""
    harmonics, depth = _harmonics(profile, settings), depths_of(profile, settings)
    present = np.isfinite(profile.value)
    value = np.interp(profile.distance_m, profile.distance_m[present], profile.value[present])
    residual = _without_end_lines(value, profile.name)
    wavenumber, taper, sine, cosine = _series(profile.distance_m, harmonics, settings.smoothing)
    amplitude = _continued(wavenumber * taper * (residual @ sine), wavenumber, depth[:, None])
    gradient = np.hypot(amplitude @ cosine.T, amplitude @ sine.T)
    nfg = np.where(present, gradient / gradient.mean(axis=1, keepdims=True), np.nan)
    return Section(profile.distance_m, depth, nfg, harmonics)


def nfg_volume(grid: Grid, settings: NfgSettings, stride: int = 1, progress: Progress = ignore_progress) -> Volume:
    """NFG under a grid, from a double sine series. Every node counts; every `stride`-th is kept."""
    depth, longer_side = depths_of(grid, settings), length_and_intervals(grid)[0]
    per_metre = _harmonics(grid, settings) / longer_side
    m, n = (min(max(round(per_metre * np.ptp(axis)), 2), len(axis) - 1) for axis in (grid.easting_m, grid.northing_m))
    p, taper_x, sine_x, cosine_x = _series(grid.easting_m, m, settings.smoothing)
    q, taper_y, sine_y, cosine_y = _series(grid.northing_m, n, settings.smoothing)
    residual = _without_end_lines(filled_values(grid), grid.name)
    coefficient = sine_y.T @ residual @ sine_x * np.outer(taper_y, taper_x)
    wavenumber = np.hypot(p, q[:, None])

    blank = np.isnan(grid.value[::stride, ::stride])
    if len(depth) * blank.size > _MOST_VALUES:
        raise SondageError(f"{len(depth)} depths of {blank.size:,} nodes are too many; use a larger depth step.")
    nfg = np.empty((len(depth), *blank.shape), dtype=np.float32)
    for level, z in enumerate(depth):
        amplitude = _continued(coefficient.ravel(), wavenumber.ravel(), z).reshape(wavenumber.shape)
        squared = (sine_y @ (amplitude * p) @ cosine_x.T) ** 2
        squared += (cosine_y @ (amplitude * q[:, None]) @ sine_x.T) ** 2
        squared += (sine_y @ (amplitude * wavenumber) @ sine_x.T) ** 2
        gradient = np.sqrt(squared, out=squared)
        nfg[level] = gradient[::stride, ::stride] / gradient.mean()
        progress((level + 1) / len(depth))
    nfg[:, blank] = np.nan
    return Volume(grid.easting_m[::stride], grid.northing_m[::stride], depth, nfg, (m, n))


def depths_of(field: Profile | Grid, settings: NfgSettings) -> FloatArray:
    """The depths (m) that the settings ask for."""
    top = settings.min_depth_m
    bottom = default_max_depth(field) if settings.max_depth_m is None else settings.max_depth_m
    if not 0 <= top < bottom < math.inf:
        raise SondageError(f"The depths must run downward from 0 m or more, not from {top:g} to {bottom:g} m.")
    step = settings.depth_step_m
    if step is None:
        return np.linspace(top, bottom, 201 if isinstance(field, Profile) else 51)
    if not (bottom - top) / _MOST_DEPTHS <= step < math.inf:
        raise SondageError(f"The depth step must be at least {(bottom - top) / _MOST_DEPTHS:g} m for this range.")
    return top + step * np.arange(int((bottom - top) / step + 1e-9) + 1, dtype=float)


def _harmonics(field: Profile | Grid, settings: NfgSettings) -> int:
    harmonics = default_harmonics(field) if settings.harmonics is None else settings.harmonics
    intervals = length_and_intervals(field)[1]
    if not 2 <= harmonics <= intervals:
        raise SondageError(f"N must be from 2 to {intervals}, the number of intervals; it is {harmonics}.")
    if not 0 <= settings.smoothing <= 20:
        raise SondageError(f"The smoothing power must be from 0 to 20; it is {settings.smoothing:g}.")
    return harmonics


def _without_end_lines(value: FloatArray, name: str) -> FloatArray:
    """Subtract the straight line through the end values along each axis, which makes every edge zero."""
    residual = value
    for axis, count in enumerate(value.shape):
        residual = residual - np.linspace(residual.take(0, axis), residual.take(-1, axis), count, axis=axis)
    # Normalising would blow rounding errors up into a convincing picture.
    if np.abs(residual).max() <= 1e-11 * np.abs(value).max():
        raise SondageError(f"{name} holds no anomaly: it is flat or a plain linear trend.")
    return residual


def _series(
    position_m: FloatArray, harmonics: int, smoothing: float
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """Wavenumbers πn/L, Lanczos factors, and sines and cosines as sample × harmonic.

    Constant factors of the trapezoid rule are left out, since normalising cancels them.
    """
    # The last harmonic's Lanczos factor is zero; its rounding error must not be continued downward.
    order = np.arange(1, min(harmonics + (smoothing == 0), len(position_m) - 1))
    angle = np.pi * np.outer(np.linspace(0, 1, len(position_m)), order)
    return (np.pi * order / np.ptp(position_m), np.sinc(order / harmonics) ** smoothing, np.sin(angle), np.cos(angle))


def _continued(coefficient: FloatArray, wavenumber: FloatArray, depth_m: FloatArray | float) -> FloatArray:
    """coefficient · exp(k z), scaled at each depth to a largest term of 1 so that it cannot overflow."""
    log_size = np.log(np.maximum(np.abs(coefficient), 1e-300)) + wavenumber * depth_m
    return np.asarray(np.copysign(np.exp(log_size - log_size.max(axis=-1, keepdims=True)), coefficient))
