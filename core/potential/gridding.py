"""A grid from scattered stations, or from readings along lines."""

import math
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.errors import SondageError
from core.potential.fields import Grid, Points, relief_of

_MOST_DEFAULT_SIDE = 512
_MOST_NODES = 9_000_000
_MOST_SPLINE_POINTS = 2_000
_MOST_SPLINE_TERMS = 100_000_000


def gridded(points: Points, spacing_m: float | None = None) -> Grid:
    """Nodes at whole multiples of the spacing; blank outside the readings' outline and in gaps between them.

    The empty circles between readings set the scale. Half their median radius is the default spacing, which is a
    quarter of the distance between lines. A gap is what lies much further from a reading than most circles reach.
    """
    from scipy.interpolate import CloughTocher2DInterpolator, RBFInterpolator
    from scipy.spatial import Delaunay, KDTree, QhullError

    present = np.isfinite(points.value)
    place = np.column_stack([points.easting_m, points.northing_m])[present]
    low, extent = place.min(axis=0), np.ptp(place, axis=0)
    place, finest = place - low, max(float(extent.max()) / _MOST_DEFAULT_SIDE, 1e-6)
    if spacing_m is not None:
        check_node_count(extent[0], extent[1], spacing_m)
    try:
        radius = _circumradii(Delaunay(_cell_means(place, points.value[present], finest)[0]))
        spacing = spacing_m or float(f"{max(np.median(radius) / 2, finest):.2g}")
        # Near-coincident readings that differ would give a smooth surface wild slopes.
        centre, value = _cell_means(place, points.value[present], min(spacing, max(np.median(radius) / 2, finest)))
        triangles = Delaunay(centre)
    except QhullError:
        raise SondageError(f"{points.name}: the points lie on one line. Load them as a profile.") from None
    easting, northing = (
        spacing * np.arange(math.floor(start / spacing + 1e-9), math.ceil((start + size) / spacing - 1e-9) + 1.0)
        for start, size in zip(low, extent, strict=True)
    )
    nodes = np.stack(np.meshgrid(easting - low[0], northing - low[1]), axis=-1)
    reach = 2.5 * float(np.percentile(radius, 75))
    covered = KDTree(centre).query(nodes, distance_upper_bound=reach)[0] < reach
    covered[covered] = triangles.find_simplex(nodes[covered]) >= 0
    if not covered.any():
        raise SondageError(f"{points.name}: the points cover too narrow an area for a {spacing:.4g} m grid.")
    grid = np.full(covered.shape, np.nan)
    if len(centre) <= _MOST_SPLINE_POINTS and len(centre) * covered.sum() <= _MOST_SPLINE_TERMS:
        grid[covered] = RBFInterpolator(centre / extent.max(), value)(nodes[covered] / extent.max())
    else:
        grid[covered] = CloughTocher2DInterpolator(triangles, value)(nodes[covered])
    note = f"Scattered readings: interpolated to a {spacing:.4g} m grid, blank over {reach:,.0f} m from any reading."
    notes, relief = (*points.notes, note), relief_of(points.elevation_m)
    return Grid(points.name, easting, northing, grid, points.unit, notes, points.system, relief, 2 * np.median(radius))


def check_node_count(width_m: float, height_m: float, spacing_m: float) -> None:
    size = f"{width_m:,.0f} by {height_m:,.0f} m"
    if spacing_m > min(width_m, height_m):
        raise SondageError(f"A spacing of {spacing_m:g} m is too wide for an area of {size}.")
    if width_m * height_m > _MOST_NODES * spacing_m**2:
        raise SondageError(f"A spacing of {spacing_m:g} m gives over {_MOST_NODES:,} nodes in an area of {size}.")


def _cell_means(place: FloatArray, value: FloatArray, size_m: float) -> tuple[FloatArray, FloatArray]:
    column, row = (place / size_m).round().astype(np.int64).T
    _, cell = np.unique(row * (column.max() + 1) + column, return_inverse=True)
    x, y, mean = (np.bincount(cell, each) / np.bincount(cell) for each in (*place.T, value))
    return np.column_stack([x, y]), mean


def _circumradii(triangles: Any) -> FloatArray:
    corner = (triangles.points @ [1, 1j])[triangles.simplices]
    side = corner - np.roll(corner, 1, axis=1)
    twice_area = np.abs((side[:, 0].conj() * side[:, 1]).imag)
    # Three readings in a row have a circle of any size, so the longest side sets a limit.
    return np.asarray(
        np.minimum(np.abs(side).prod(axis=1) / np.maximum(2 * twice_area, 1e-30), np.abs(side).max(axis=1))
    )
