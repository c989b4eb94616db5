"""From data as delivered to the even, gap-free samples that a sine series needs."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.arrays import FloatArray
from core.errors import SondageError
from core.potential.fields import Field, Grid, Points, Profile

Line = tuple[float, float, float, float]
"""Easting and northing (m) of the start, then of the end."""

_MOST_PROFILE_SAMPLES = 20_000
_MOST_GRIDDED_SIDE = 512
_MOST_BLANKS_SOLVED_AT_ONCE = 20_000


# Fields hash by identity, and a page asks again at every redraw.
@lru_cache(maxsize=4)
def evenly_sampled(field: Field) -> Profile | Grid:
    if isinstance(field, Profile):
        return _even_profile(field)
    return field if isinstance(field, Grid) else _grid_points(field)


def profile_along(grid: Grid, line: Line) -> Profile:
    """The grid sampled along the part of a line that has data, at about the node spacing.

    Distance counts from the line's start.
    """
    from scipy.ndimage import map_coordinates

    origin = np.array([grid.easting_m[0], grid.northing_m[0]])
    spacing = np.array([grid.easting_m[1], grid.northing_m[1]]) - origin
    start, end = (np.array(line[:2]) - origin) / spacing, (np.array(line[2:]) - origin) / spacing
    intervals = min(max(round(math.dist(start, end)), 1), _MOST_PROFILE_SAMPLES)
    column, row = np.linspace(start, end, intervals + 1).round(9).T
    blank = np.isnan(grid.value)
    inside = map_coordinates(blank.astype(float), [row, column], order=1, cval=1.0) < 1e-6
    if inside.sum() < 2:
        raise SondageError("The line does not cross the grid's data. Draw it again, inside the map.")
    # Cubic, because the kinks of linear interpolation would be continued downward as sources.
    value = map_coordinates(filled_values(grid), [row, column], order=3, mode="nearest")
    distance = np.linspace(0, math.dist(line[:2], line[2:]), intervals + 1)
    return _trimmed(Profile(grid.name, distance, np.where(inside, value, np.nan), grid.unit, grid.notes))


def line_through_anomaly(grid: Grid) -> Line:
    """West to east along the row that departs most from a straight line."""
    filled = filled_values(grid)
    straight = np.linspace(filled[:, 0], filled[:, -1], filled.shape[1]).T
    departure = np.where(np.isnan(grid.value), 0, np.abs(filled - straight))
    northing = float(grid.northing_m[departure.max(axis=1).argmax()])
    return float(grid.easting_m[0]), northing, float(grid.easting_m[-1]), northing


@lru_cache(maxsize=2)
def filled_values(grid: Grid) -> FloatArray:
    return fill_blanks(grid.value)


def fill_blanks(value: FloatArray) -> FloatArray:
    """A grid's values with each blank filled by the smoothest surface that meets the data."""
    blank = np.isnan(value)
    if not blank.any():
        return value
    from scipy.ndimage import binary_erosion
    from skimage.restoration import inpaint_biharmonic
    from skimage.transform import resize

    known = np.where(blank, 0.0, value)
    if blank.sum() > _MOST_BLANKS_SOLVED_AT_ONCE and np.isfinite(value[::2, ::2]).any():
        # Far from the data a coarser solution is as good, and far cheaper.
        remote = binary_erosion(blank, iterations=6, border_value=1)
        known[remote] = resize(fill_blanks(value[::2, ::2]), value.shape, order=3, mode="edge")[remote]
        blank &= ~remote
    return np.asarray(inpaint_biharmonic(known, blank))


def _trimmed(profile: Profile) -> Profile:
    first, last = np.flatnonzero(np.isfinite(profile.value))[[0, -1]]
    keep = slice(first, last + 1)
    return replace(profile, distance_m=profile.distance_m[keep], value=profile.value[keep])


def _even_profile(profile: Profile) -> Profile:
    profile = _trimmed(profile)
    step = np.diff(profile.distance_m)
    if len(step) and np.ptp(step) <= 1e-3 * step.mean() and step.mean() > 0:
        return profile
    from scipy.interpolate import Akima1DInterpolator

    present = np.isfinite(profile.value)
    distance, group = np.unique(profile.distance_m[present], return_inverse=True)
    if len(distance) < 3:
        raise SondageError(f"{profile.name} has readings at only {len(distance)} distances.")
    value = np.bincount(group, profile.value[present]) / np.bincount(group)
    intervals = min(round(np.ptp(distance) / np.median(np.diff(distance))), _MOST_PROFILE_SAMPLES)
    even = np.linspace(distance[0], distance[-1], intervals + 1)
    resampled = Akima1DInterpolator(distance, value, method="makima")(even)
    gap = np.diff(distance)[np.clip(np.searchsorted(distance, even) - 1, 0, None)]
    resampled[(gap > 5 * (even[1] - even[0])) & ~np.isin(even, distance)] = np.nan
    note = f"Unevenly spaced: resampled every {even[1] - even[0]:.4g} m."
    return Profile(profile.name, even, resampled, profile.unit, (*profile.notes, note))


def _grid_points(points: Points) -> Grid:
    """Node for node where the points lie on a lattice; else interpolated, and blank far from any point."""
    lattice = [_lattice_axis(points.easting_m), _lattice_axis(points.northing_m)]
    if lattice[0] is not None and lattice[1] is not None:
        (easting, column), (northing, row) = lattice[0], lattice[1]
        node = row * len(easting) + column
        if len(np.unique(node)) == len(node) >= 0.3 * len(easting) * len(northing):
            value = np.full((len(northing), len(easting)), np.nan)
            value[row, column] = points.value
            return Grid(points.name, easting, northing, value, points.unit, points.notes, points.system)
    return _interpolated(points)


def _lattice_axis(coordinate: FloatArray) -> tuple[FloatArray, np.ndarray] | None:
    distinct = np.unique(coordinate)
    if len(distinct) < 2:
        return None
    intervals = round(np.ptp(distinct) / np.median(np.diff(distinct)))
    index = (coordinate - distinct[0]) / np.ptp(distinct) * intervals
    if intervals > 2 * len(distinct) or np.abs(index - index.round()).max() > 0.01:
        return None
    return np.linspace(distinct[0], distinct[-1], intervals + 1), index.round().astype(int)


def _interpolated(points: Points) -> Grid:
    from scipy.interpolate import CloughTocher2DInterpolator
    from scipy.spatial import KDTree, QhullError

    present = np.isfinite(points.value)
    place = np.column_stack([points.easting_m, points.northing_m])[present]
    low, extent = place.min(axis=0), np.ptp(place, axis=0)
    typical = math.sqrt(extent.prod() / len(place))
    spacing = float(f"{max(typical / 2, extent.max() / _MOST_GRIDDED_SIDE, 1e-6):.2g}")
    # Near-coincident readings that differ would give a cubic surface wild slopes: average each cell first.
    _, cell = np.unique(((place - low) / spacing).round(), axis=0, return_inverse=True)
    x, y, value = (np.bincount(cell, each) / np.bincount(cell) for each in (*place.T, points.value[present]))
    try:
        surface = CloughTocher2DInterpolator(np.column_stack([x, y]), value)
    except QhullError:
        raise SondageError(f"{points.name}: the points lie on one line. Load them as a profile.") from None
    low = np.floor(low / spacing) * spacing
    easting, northing = (low[axis] + spacing * np.arange(int(extent[axis] / spacing) + 3) for axis in (0, 1))
    nodes = np.stack(np.meshgrid(easting, northing), axis=-1)
    gridded = np.where(KDTree(place).query(nodes)[0] > 3 * max(typical, spacing), np.nan, surface(nodes))
    if np.isnan(gridded).all():
        raise SondageError(f"{points.name}: the points cover too narrow an area to grid.")
    note = f"Scattered readings: interpolated to a {spacing:.4g} m grid."
    return Grid(points.name, easting, northing, gridded, points.unit, (*points.notes, note), points.system)
