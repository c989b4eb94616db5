"""From data as delivered to the even, gap-free samples that a sine series needs."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.arrays import FloatArray
from core.errors import SondageError
from core.potential.fields import Field, Grid, Line, Points, Profile, relief_of, steps_of
from core.potential.gridding import check_node_count, gridded
from core.potential.polynomials import polynomial_fit

_MOST_PROFILE_SAMPLES = 20_000
_MOST_BLANKS_SOLVED_AT_ONCE = 20_000
_SPLINE_REACH = 12


# Fields hash by identity, and a page asks again at every redraw.
@lru_cache(maxsize=4)
def evenly_sampled(field: Field, spacing_m: float | None = None) -> Profile | Grid:
    """Without a spacing, what is even already stays as it is, and the rest gets a spacing that suits it."""
    if spacing_m is not None and not 0 < spacing_m < math.inf:
        raise SondageError(f"The spacing must be more than 0 m; it is {spacing_m:g}.")
    if isinstance(field, Profile):
        return _even_profile(field, spacing_m)
    if isinstance(field, Points):
        on_lattice = _lattice(field)
        if on_lattice is None:
            return gridded(field, spacing_m)
        field = on_lattice
    return field if spacing_m is None else _respaced(field, spacing_m)


@lru_cache(maxsize=8)
def profile_along(grid: Grid, line: Line) -> Profile:
    """The grid sampled along the part of a line that has data, at about the node spacing.

    Distance counts from the line's start.
    """
    origin = np.array([grid.easting_m[0], grid.northing_m[0]])
    spacing = np.array([grid.easting_m[1], grid.northing_m[1]]) - origin
    start, end = (np.array(line[:2]) - origin) / spacing, (np.array(line[2:]) - origin) / spacing
    intervals = min(max(round(math.dist(start, end)), 1), _MOST_PROFILE_SAMPLES)
    column, row = np.linspace(start, end, intervals + 1).round(9).T
    value = _at_indices(grid, row, column)
    if np.isfinite(value).sum() < 2:
        raise SondageError("The line does not cross the grid's data. Draw it again, inside the map.")
    distance = np.linspace(0, math.dist(line[:2], line[2:]), intervals + 1)
    profile = Profile(grid.name, distance, value, grid.unit, grid.notes, grid.system, line)
    return _trimmed(replace(profile, relief_m=grid.relief_m, reading_spacing_m=grid.reading_spacing_m))


@lru_cache(maxsize=2)
def line_through_anomaly(grid: Grid) -> Line:
    """West to east along the row that departs most from a straight line."""
    filled = filled_values(grid)
    straight = np.linspace(filled[:, 0], filled[:, -1], filled.shape[1]).T
    departure = np.where(np.isnan(grid.value), 0, np.abs(filled - straight))
    northing = float(grid.northing_m[departure.max(axis=1).argmax()])
    return float(grid.easting_m[0]), northing, float(grid.easting_m[-1]), northing


@lru_cache(maxsize=4)
def filled_values(field: Profile | Grid) -> FloatArray:
    """The values with blanks bridged: straight on a profile, and smoothly on a grid."""
    present = np.isfinite(field.value)
    if present.all():
        return field.value
    if isinstance(field, Profile):
        return np.asarray(np.interp(field.distance_m, field.distance_m[present], field.value[present]))
    # The filling does not carry a slope out to the edges, so a trend would otherwise change it.
    plane = polynomial_fit(field.value, 1)
    return np.where(present, field.value, plane + fill_blanks(field.value - plane))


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


def _even_profile(profile: Profile, spacing_m: float | None) -> Profile:
    profile = _trimmed(profile)
    step = np.diff(profile.distance_m)
    if spacing_m is None and len(step) and np.ptp(step) <= 1e-3 * step.mean() and step.mean() > 0:
        return profile
    from scipy.interpolate import Akima1DInterpolator

    present = np.isfinite(profile.value)
    distance, group = np.unique(profile.distance_m[present], return_inverse=True)
    if len(distance) < 3:
        raise SondageError(f"{profile.name} has readings at only {len(distance)} distances.")
    value = np.bincount(group, profile.value[present]) / np.bincount(group)
    usual = float(np.median(np.diff(distance)))
    if spacing_m is None:
        even = np.linspace(distance[0], distance[-1], min(round(np.ptp(distance) / usual), _MOST_PROFILE_SAMPLES) + 1)
    elif 1 <= np.ptp(distance) / spacing_m <= _MOST_PROFILE_SAMPLES:
        even = _every(distance, spacing_m)
    else:
        raise SondageError(f"A spacing of {spacing_m:g} m must give from 2 to {_MOST_PROFILE_SAMPLES:,} samples.")
    resampled = Akima1DInterpolator(distance, value, method="makima")(even)
    gap = np.diff(distance)[np.clip(np.searchsorted(distance, even) - 1, 0, None)]
    resampled[(gap > 5 * max(usual, even[1] - even[0])) & ~np.isin(even, distance)] = np.nan
    note = f"{'Resampled' if spacing_m else 'Unevenly spaced: resampled'} every {even[1] - even[0]:.4g} m."
    notes = (*profile.notes, note)
    return _trimmed(replace(profile, distance_m=even, value=resampled, notes=notes, reading_spacing_m=usual))


def _every(axis: FloatArray, spacing_m: float) -> FloatArray:
    return np.asarray(np.minimum(axis[0] + spacing_m * np.arange(int(np.ptp(axis) / spacing_m + 1e-9) + 1), axis[-1]))


def _respaced(grid: Grid, spacing_m: float) -> Grid:
    check_node_count(float(np.ptp(grid.easting_m)), float(np.ptp(grid.northing_m)), spacing_m)
    easting, northing = _every(grid.easting_m, spacing_m), _every(grid.northing_m, spacing_m)
    column, row = (
        np.interp(new, old, np.arange(len(old))).round(9)
        for new, old in ((easting, grid.easting_m), (northing, grid.northing_m))
    )
    value = _at_indices(grid, *np.meshgrid(row, column, indexing="ij"))
    if np.isnan(value).all():
        raise SondageError(f"At a spacing of {spacing_m:g} m every node is blank.")
    notes = (*grid.notes, f"Resampled every {spacing_m:.4g} m.")
    before = max(steps_of(grid))
    return replace(grid, easting_m=easting, northing_m=northing, value=value, notes=notes, reading_spacing_m=before)


def _at_indices(grid: Grid, row: FloatArray, column: FloatArray) -> FloatArray:
    """Values between the nodes; NaN next to a blank, and outside."""
    from scipy.ndimage import map_coordinates

    inside = map_coordinates(np.isnan(grid.value).astype(float), [row, column], order=1, cval=1.0) < 1e-6
    # Cubic, because the kinks of linear interpolation would be continued downward as sources. The spline would
    # bend a slope at the edges, unless that goes on beyond them.
    extended = np.pad(filled_values(grid), _SPLINE_REACH, mode="reflect", reflect_type="odd")
    value = map_coordinates(extended, [row + _SPLINE_REACH, column + _SPLINE_REACH], order=3, mode="nearest")
    return np.where(inside, value, np.nan)


def _lattice(points: Points) -> Grid | None:
    """The points node for node, if they lie on a lattice and fill a good part of it."""
    along_east, along_north = _lattice_axis(points.easting_m), _lattice_axis(points.northing_m)
    if along_east is None or along_north is None:
        return None
    (easting, column), (northing, row) = along_east, along_north
    node = row * len(easting) + column
    if not len(np.unique(node)) == len(node) >= 0.3 * len(easting) * len(northing):
        return None
    value = np.full((len(northing), len(easting)), np.nan)
    value[row, column] = points.value
    relief = relief_of(points.elevation_m)
    return Grid(points.name, easting, northing, value, points.unit, points.notes, points.system, relief)


def _lattice_axis(coordinate: FloatArray) -> tuple[FloatArray, np.ndarray] | None:
    distinct = np.unique(coordinate)
    if len(distinct) < 2:
        return None
    intervals = round(np.ptp(distinct) / np.median(np.diff(distinct)))
    index = (coordinate - distinct[0]) / np.ptp(distinct) * intervals
    if intervals > 2 * len(distinct) or np.abs(index - index.round()).max() > 0.01:
        return None
    return np.linspace(distinct[0], distinct[-1], intervals + 1), index.round().astype(int)
