"""Surfaces of equal NFG."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray, IntArray
from core.potential.lows import OUTLINE_RATIO, Low
from core.potential.nfg import Volume

_MOST_TRIANGLES = 80_000


@dataclass(frozen=True, eq=False)
class Isosurface:
    level: float
    vertices_m: FloatArray
    """Rows of easting, northing and depth."""
    triangles: IntArray


def isosurface(volume: Volume, level: float) -> Isosurface | None:
    """The surface at a level, coarsened until a browser can draw it; None where the level is not crossed."""
    # Blanks count as below every level, so a body closes where the data end.
    nfg, surface = np.nan_to_num(volume.nfg), None
    for step in range(1, min(nfg.shape)):
        axes = [axis[::step] for axis in (volume.depth_m, *volume.axes)]
        surface = _surface(nfg[::step, ::step, ::step], axes, level)
        if surface is None or len(surface.triangles) <= _MOST_TRIANGLES:
            break
    return surface


def low_surface(lows: Sequence[Low]) -> Isosurface | None:
    """The enclosed lows of a volume, as one mesh."""
    parts = [part for low in lows if (part := _surface(*_closed(low), OUTLINE_RATIO))]
    if not parts:
        return None
    starts = np.cumsum([0, *(len(part.vertices_m) for part in parts)])
    triangles = [part.triangles + start for part, start in zip(parts, starts, strict=False)]
    return Isosurface(OUTLINE_RATIO, np.concatenate([part.vertices_m for part in parts]), np.concatenate(triangles))


def low_outlines(low: Low) -> list[FloatArray]:
    """Closed paths round a low: rows of depth and distance in a section, or of northing and easting from above."""
    from skimage.measure import find_contours

    ratio, axes = _closed(low)
    if ratio.ndim == 3:
        ratio, axes = ratio.min(axis=0), axes[1:]
    return [_in_metres(path, axes) for path in find_contours(ratio, OUTLINE_RATIO)]


def _closed(low: Low) -> tuple[FloatArray, list[FloatArray]]:
    """With a skin of no thickness, so that an outline closes where the low meets its box."""
    return np.pad(low.ratio, 1, constant_values=1), [np.pad(axis, 1, mode="edge") for axis in low.box_m]


def _surface(value: np.ndarray, axes: Sequence[FloatArray], level: float) -> Isosurface | None:
    from skimage.measure import marching_cubes

    if min(value.shape) < 2 or not value.min() < level < value.max():
        return None
    vertices, triangles, _, _ = marching_cubes(value, level)
    return Isosurface(level, _in_metres(vertices, axes)[:, ::-1], triangles.astype(np.int64))


def _in_metres(indices: np.ndarray, axes: Sequence[FloatArray]) -> FloatArray:
    along = zip(indices.T, axes, strict=True)
    return np.column_stack([np.interp(index, np.arange(len(axis)), axis) for index, axis in along])
