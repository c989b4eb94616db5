"""Surfaces of equal NFG."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray, IntArray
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
    from skimage.measure import marching_cubes

    # Blanks count as below every level, so a body closes where the data end.
    nfg = np.nan_to_num(volume.nfg)
    surface = None
    for step in range(1, 5):
        coarse = nfg[::step, ::step, ::step]
        if min(coarse.shape) < 2 or not coarse.min() < level < coarse.max():
            break
        vertices, triangles, _, _ = marching_cubes(coarse, level)
        axes = zip((volume.easting_m, volume.northing_m, volume.depth_m), vertices.T[::-1], strict=True)
        metres = [axis[0] + (axis[1] - axis[0]) * step * index.astype(float) for axis, index in axes]
        surface = Isosurface(level, np.column_stack(metres), triangles.astype(np.int64))
        if len(triangles) <= _MOST_TRIANGLES:
            break
    return surface
