"""Sections and slices through a volume."""

from dataclasses import replace

import numpy as np

from core.potential.fields import Grid, Profile
from core.potential.highs import interior
from core.potential.nfg import Section, Volume


def vertical_section(grid: Grid, volume: Volume, axis: int, index: int) -> tuple[Profile, Section]:
    """The field and the NFG at an index of the volume's northing (axis 0) or easting (axis 1).

    Distance is the other coordinate. The NFG is that of the volume: its mean is over the whole depth slice.
    """
    along = (grid.easting_m, grid.northing_m)[axis]
    row = int(np.abs((grid.northing_m, grid.easting_m)[axis] - volume.axes[axis][index]).argmin())
    profile = Profile(grid.name, along, grid.value.swapaxes(0, axis)[row], grid.unit)
    nfg = volume.nfg.swapaxes(1, axis + 1)[:, index].astype(float)
    return profile, Section(volume.axes[1 - axis], volume.depth_m, nfg, volume.harmonics[axis])


def slices_of(volume: Volume, levels: list[int]) -> Volume:
    return replace(volume, depth_m=volume.depth_m[levels], nfg=volume.nfg[levels])


def strongest_node(volume: Volume) -> tuple[int, int, int]:
    """The indices of the largest value away from the edges."""
    inside = np.where(interior(np.isnan(volume.nfg[0])), volume.nfg, 0)
    level, row, column = np.unravel_index(inside.argmax(), inside.shape)
    return int(level), int(row), int(column)
