"""What every grid reader does first and last."""

from dataclasses import replace

import numpy as np

from core.errors import FormatError
from core.potential.fields import Grid

MOST_GRID_NODES = 50_000_000


def check_grid_size(columns: int, rows: int) -> None:
    if min(columns, rows) < 2:
        raise FormatError(f"its header gives {columns} × {rows} nodes, which is no grid")
    if columns * rows > MOST_GRID_NODES:
        raise FormatError(f"it has {columns} × {rows} nodes; the limit is {MOST_GRID_NODES:,}")


def finished_grid(grid: Grid) -> Grid:
    """With both axes ascending, and a note where the coordinates do not look like metres."""
    if np.isnan(grid.value).all():
        raise FormatError("every node of the grid is blank")
    if grid.easting_m[0] == grid.easting_m[-1] or grid.northing_m[0] == grid.northing_m[-1]:
        raise FormatError("its header gives the grid no extent")
    if grid.easting_m[0] > grid.easting_m[-1]:
        grid = replace(grid, easting_m=grid.easting_m[::-1], value=grid.value[:, ::-1])
    if grid.northing_m[0] > grid.northing_m[-1]:
        grid = replace(grid, northing_m=grid.northing_m[::-1], value=grid.value[::-1])
    spacing = grid.easting_m[1] - grid.easting_m[0]
    if spacing > 1:
        return grid
    note = f"Its spacing of {spacing:.3g} is taken as metres. If it is in degrees or km, depths are not in metres."
    return replace(grid, notes=(*grid.notes, note))
