"""Values along flight lines as a map: averaged in each cell, and interpolated only between neighbouring lines."""

import numpy as np

from core.arrays import FloatArray, IntArray
from core.errors import SondageError

_CELLS_A_LINE_SPACING = 8
_REACH_IN_SPACINGS = 0.7
_REACH_IN_CELLS = 1.5
_SAMPLE_POINTS, _SAMPLE_LINES = 100_000, 9


class Gridder:
    """Works out the geometry once, for any number of maps."""

    def __init__(self, easting_m: FloatArray, northing_m: FloatArray, line_number: IntArray, most_a_side: int) -> None:
        from scipy.spatial import KDTree

        self._placed = np.isfinite(easting_m + northing_m)
        if not self._placed.any():
            raise SondageError("These readings have no positions.")
        places = np.column_stack([easting_m, northing_m])[self._placed]
        spacing = _line_spacing_m(places, line_number[self._placed])
        step = float(np.median(np.hypot(*np.diff(places, axis=0).T))) if len(places) > 1 else 0.0
        cell = spacing / _CELLS_A_LINE_SPACING if spacing else step
        cell = float(f"{max(cell, np.ptp(places, axis=0).max() / most_a_side, 0.1):.2g}")
        origin = np.round(places.min(axis=0) / cell) - 2
        index = (np.round(places / cell) - origin).astype(np.int64)
        columns, rows = index.max(axis=0) + 3
        self.easting_m, self.northing_m = (origin[0] + np.arange(columns)) * cell, (origin[1] + np.arange(rows)) * cell
        filled, self._cell = np.unique(index[:, 1] * columns + index[:, 0], return_inverse=True)
        nodes = np.column_stack(np.divmod(np.arange(rows * columns), columns)).astype(float)
        reach = max(_REACH_IN_SPACINGS * max(spacing, step) / cell, _REACH_IN_CELLS)
        distance, nearest = KDTree(nodes[filled]).query(nodes, distance_upper_bound=reach)
        self._near = np.flatnonzero(np.isfinite(distance))
        self._corners = np.repeat(nearest[self._near, None], 3, axis=1)
        self._weights = np.where(distance[self._near, None] <= _REACH_IN_CELLS, 1 / 3, np.full(3, np.nan))
        if spacing:
            self._interpolate(nodes[filled], nodes[self._near], np.flatnonzero(distance[self._near] > 0), 3 * reach)

    def grid(self, values: FloatArray) -> FloatArray:
        """Northing × easting. Where the nearest readings have no value, neither has the map."""
        values = values[self._placed]
        known = np.isfinite(values)
        counts = np.bincount(self._cell, known)
        means = np.bincount(self._cell, np.where(known, values, 0)) / np.where(counts > 0, counts, np.nan)
        grid = np.full(len(self.northing_m) * len(self.easting_m), np.nan)
        grid[self._near] = (means[self._corners] * self._weights).sum(axis=1)
        return grid.reshape(len(self.northing_m), -1)

    def _interpolate(self, filled: FloatArray, nodes: FloatArray, empty: IntArray, longest: float) -> None:
        from scipy.spatial import Delaunay, QhullError

        try:
            mesh = Delaunay(filled)
        except QhullError:
            return
        triangle = mesh.find_simplex(nodes[empty])
        # Slivers along the edge of the survey would join readings that are far apart.
        corners = filled[mesh.simplices]
        is_small = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1) <= longest
        found = (triangle >= 0) & is_small[triangle]
        inside, triangle = empty[found], triangle[found]
        to_shares = mesh.transform[triangle]
        shares = np.einsum("nij,nj->ni", to_shares[:, :2], nodes[inside] - to_shares[:, 2])
        self._corners[inside] = mesh.simplices[triangle]
        self._weights[inside] = np.column_stack([shares, 1 - shares.sum(axis=1)])


def _line_spacing_m(places: FloatArray, line_number: IntArray) -> float:
    """The usual distance to the nearest other line; zero if there is none."""
    from scipy.spatial import KDTree

    stride = 1 + len(places) // _SAMPLE_POINTS
    places, line_number = places[::stride], line_number[::stride]
    if line_number.min() == line_number.max():
        return 0.0
    sampled = np.unique(line_number[:: 1 + len(places) // _SAMPLE_LINES])
    gaps = [KDTree(places[line_number != each]).query(places[line_number == each])[0] for each in sampled]
    return float(np.median(np.concatenate(gaps)))
