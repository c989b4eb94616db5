"""A tensor mesh draped over the topography, so that slopes need no steps and no cells are spent on air."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray, IntArray

MESH_LEVELS = {"coarse": (1, 1.3), "medium": (2, 1.2), "fine": (4, 1.13)}
"""Columns between neighbouring stations, and the growth of thickness from row to row."""

_FEWEST_COLUMNS = 24
_PADDING_GROWTH = 1.6
_SKIN_DEPTHS_OF_PADDING = 3.0


@dataclass(frozen=True, eq=False)
class Mesh:
    """Models are arrays of column × row, shallowest row first."""

    y_m: FloatArray
    """Edges of the columns."""
    depth_m: FloatArray
    """Edges of the rows, from 0."""
    elevation_m: FloatArray
    """Of the ground at each edge of the columns."""
    air_growth: float = 2.0

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.y_m) - 1, len(self.depth_m) - 1

    @property
    def centres(self) -> tuple[FloatArray, FloatArray]:
        return (self.y_m[1:] + self.y_m[:-1]) / 2, (self.depth_m[1:] + self.depth_m[:-1]) / 2

    @property
    def air_thickness_m(self) -> FloatArray:
        """Top first, and as high as half the mesh is wide."""
        return growing(np.diff(self.y_m).min() / 3, self.air_growth, np.ptp(self.y_m) / 2)[::-1]

    def nodes_at(self, y_m: FloatArray) -> IntArray:
        return np.asarray(np.abs(self.y_m - y_m[:, None]).argmin(axis=1))


def growing(first: float, growth: float, total: float) -> FloatArray:
    """Sizes that grow from the first until they add up to at least the total."""
    count = np.log1p(max(total, first) / first * (growth - 1)) / np.log(growth)
    return first * growth ** np.arange(np.ceil(count))


def padded(core_m: FloatArray, reach_m: float, growth: float = _PADDING_GROWTH) -> FloatArray:
    """Edges with ever wider columns added on both sides."""
    left, right = (np.cumsum(growing(width, growth, reach_m)) for width in np.diff(core_m)[[0, -1]])
    return np.concatenate([core_m[0] - left[::-1], core_m, core_m[-1] + right])


def mesh_for(y_m: FloatArray, elevation_m: FloatArray, skin_depths_m: tuple[float, float], level: str) -> Mesh:
    """For ascending stations, each of which gets a node unless it nearly shares one.

    Rows start at a fifth of the least skin depth. The mesh reaches three of the greatest down and sideways. The
    ground runs straight from station to station, and is level beyond them.
    """
    between, growth = MESH_LEVELS[level]
    length, steps = float(np.ptp(y_m)), np.diff(y_m)
    usual = max(float(np.median(steps)), length / len(steps) / 2)
    width = min(usual, length / _FEWEST_COLUMNS) / between
    nodes = [y_m[0]]
    for y in y_m[1:]:
        if (gap := y - nodes[-1]) > width / 4:
            # Across a wide gap, columns widen towards its middle.
            count = max(1, round(gap / width if gap < 6 * width else 6 * (gap / width / 6) ** 0.6))
            share = np.arange(1, count + 1) / count
            nodes += list(
                nodes[-1] + gap * (share - (1 - min(1, count * width / gap)) * np.sin(2 * np.pi * share) / (2 * np.pi))
            )
    core = np.concatenate([[nodes[0] - width], nodes, [nodes[-1] + width]])
    least, greatest = skin_depths_m
    edges = padded(core, _SKIN_DEPTHS_OF_PADDING * max(greatest, length / 3))

    fine = growing(min(least / 5, width), growth, min(0.7 * greatest, max(length, 0.05 * greatest)))
    deep = growing(fine[-1] * _PADDING_GROWTH, _PADDING_GROWTH, _SKIN_DEPTHS_OF_PADDING * greatest - fine.sum())
    known = np.isfinite(elevation_m)
    ground = np.interp(edges, y_m[known], elevation_m[known]) if known.any() else np.zeros(len(edges))
    return Mesh(edges, np.cumsum(np.concatenate([[0], fine, deep])), ground)
