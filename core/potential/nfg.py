"""Berezkin's normalized full gradient: the total gradient of the field continued downward in a truncated
sine series, over its mean at each depth. Closed highs mark singular points of sources. Depth is positive down.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from core.arrays import FloatArray, Progress, ignore_progress
from core.errors import SondageError
from core.potential.fields import Grid, Profile, axes_of
from core.potential.series import COEFFICIENT_RULES, Series

_FEWEST_INTERVALS = 4
_MOST_DEPTHS = 5_000
_MOST_VALUES = 300_000_000
# The published choice for a source 1/13 of the profile deep, sampled at 52 intervals.
_PUBLISHED_HARMONICS = 34
PUBLISHED_SHARE = 0.65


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
    power: float = 1.0
    """ν, the power of the total gradient."""
    coefficients: str = COEFFICIENT_RULES[0]
    east_harmonics: int | None = None
    """M of a grid, in place of its share of `harmonics`."""
    north_harmonics: int | None = None


@dataclass(frozen=True, eq=False)
class Section:
    distance_m: FloatArray
    depth_m: FloatArray
    nfg: FloatArray
    """Depth × distance."""
    harmonics: int

    @property
    def axes(self) -> tuple[FloatArray, ...]:
        return (self.distance_m,)


@dataclass(frozen=True, eq=False)
class Volume:
    easting_m: FloatArray
    northing_m: FloatArray
    depth_m: FloatArray
    nfg: NDArray[np.float32]
    """Depth × northing × easting."""
    harmonics: tuple[int, int]
    """Along easting and along northing."""

    @property
    def axes(self) -> tuple[FloatArray, ...]:
        return self.northing_m, self.easting_m


def length_and_intervals(field: Profile | Grid) -> tuple[float, int]:
    """Length (m) and number of intervals of a profile, or of a grid's longer side. N cannot exceed the latter."""
    if min(field.value.shape) <= _FEWEST_INTERVALS:
        raise SondageError(f"{field.name} is too short: NFG needs {_FEWEST_INTERVALS + 1} samples each way.")
    return max((float(axis[-1] - axis[0]), len(axis) - 1) for axis in axes_of(field))


def published_harmonics(field: Profile | Grid) -> int:
    return min(_PUBLISHED_HARMONICS, round(PUBLISHED_SHARE * length_and_intervals(field)[1]))


def default_max_depth(field: Profile | Grid) -> float:
    """A sixth of the length, to two figures: about twice the deepest source that the data can place."""
    return float(f"{length_and_intervals(field)[0] / 6:.2g}")


def nfg_section(profile: Profile, settings: NfgSettings) -> Section:
    """NFG under an evenly sampled profile. Blanks are bridged for the series and are NaN in the result."""
    harmonics, depth = harmonics_by_axis(profile, settings), depths_of(profile, settings)
    nfg = Series(profile, harmonics, settings.coefficients).nfg(harmonics, depth, settings.smoothing, settings.power)
    return Section(profile.distance_m, depth, nfg, harmonics[0])


def nfg_volume(grid: Grid, settings: NfgSettings, stride: int = 1, progress: Progress = ignore_progress) -> Volume:
    """NFG under a grid, from a double sine series. Every node counts; every `stride`-th is kept."""
    harmonics, depth = harmonics_by_axis(grid, settings), depths_of(grid, settings)
    kept = grid.value[::stride, ::stride]
    if len(depth) * kept.size > _MOST_VALUES:
        raise SondageError(f"{len(depth)} depths of {kept.size:,} nodes are too many; use a larger depth step.")
    series, nfg = Series(grid, harmonics, settings.coefficients), np.empty((len(depth), *kept.shape), dtype=np.float32)
    for level, whole in enumerate(series.slices(harmonics, depth, settings.smoothing, settings.power)):
        nfg[level] = whole[::stride, ::stride]
        progress((level + 1) / len(depth))
    return Volume(grid.easting_m[::stride], grid.northing_m[::stride], depth, nfg, (harmonics[1], harmonics[0]))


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


def with_sides(field: Profile | Grid, settings: NfgSettings, east: int | None, north: int | None) -> NfgSettings:
    """With M or N of a grid set apart. The other follows the settings' N, or without one is in proportion."""
    if isinstance(field, Profile) or east is north is None:
        return settings
    sides = [float(np.ptp(axis)) for axis in axes_of(field)]
    length, intervals = length_and_intervals(field)
    implied = max(
        round(count * length / side) for count, side in zip((north, east), sides, strict=True) if count is not None
    )
    settings = replace(settings, east_harmonics=east, north_harmonics=north)
    north, east = harmonics_by_axis(
        field, replace(settings, harmonics=settings.harmonics or min(max(implied, 2), intervals))
    )
    longer = min(max(zip(sides, (north, east), strict=True))[1], intervals)
    return replace(settings, harmonics=longer, east_harmonics=east, north_harmonics=north)


def harmonics_by_axis(field: Profile | Grid, settings: NfgSettings) -> tuple[int, ...]:
    """The harmonics along each axis of the values, once the settings are found to make sense."""
    length, intervals = length_and_intervals(field)
    harmonics = published_harmonics(field) if settings.harmonics is None else settings.harmonics
    _check_count("N", harmonics, intervals)
    if not 0 <= settings.smoothing <= 20:
        raise SondageError(f"The smoothing power must be from 0 to 20; it is {settings.smoothing:g}.")
    if not 0 < settings.power <= 8:
        raise SondageError(f"The gradient's power must be above 0 and at most 8; it is {settings.power:g}.")
    if isinstance(field, Profile):
        return (harmonics,)
    counts = []
    given = {"N along northing": settings.north_harmonics, "M along easting": settings.east_harmonics}
    for (name, count), axis in zip(given.items(), axes_of(field), strict=True):
        in_proportion = min(max(round(harmonics / length * float(np.ptp(axis))), 2), len(axis) - 1)
        counts.append(in_proportion if count is None else count)
        _check_count(name, counts[-1], len(axis) - 1)
    return tuple(counts)


def _check_count(name: str, count: int, intervals: int) -> None:
    if not 2 <= count <= intervals:
        raise SondageError(f"{name} must be from 2 to {intervals}, the number of intervals; it is {count}.")
