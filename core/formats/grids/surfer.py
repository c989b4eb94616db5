"""Golden Software's Surfer grids."""

import numpy as np

from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.grids.conventions import check_grid_size, finished_grid
from core.formats.numbers import parse_run
from core.potential.fields import Grid

_BLANK = 1.70141e38
_HEADER_VALUES = 8


def is_surfer_ascii(head: str) -> bool:
    return head.lstrip()[:4].upper() == "DSAA"


def read_surfer_ascii(text: str, stem: str) -> Contents:
    numbers = parse_run(text.lstrip()[4:], "the grid")
    if len(numbers) < _HEADER_VALUES or not np.isfinite(numbers[:6]).all():
        raise FormatError("its header is incomplete")
    columns, rows = int(numbers[0]), int(numbers[1])
    check_grid_size(columns, rows)
    values = numbers[_HEADER_VALUES:]
    if len(values) < rows * columns:
        raise FormatError(f"it ends after {len(values)} of {rows * columns} values")
    if len(values) > rows * columns:
        raise FormatError(f"it has {len(values)} values where its header says {columns} × {rows}")
    values = np.where(values >= 0.999 * _BLANK, np.nan, values).reshape(rows, columns)
    easting, northing = (np.linspace(numbers[2], numbers[3], columns), np.linspace(numbers[4], numbers[5], rows))
    return Contents("Surfer ASCII grid", fields=(finished_grid(Grid(stem, easting, northing, values)),))


def write_surfer_ascii(grid: Grid) -> bytes:
    ranges = [(np.nanmin(each), np.nanmax(each)) for each in (grid.easting_m, grid.northing_m, grid.value)]
    lines = ["DSAA", f"{len(grid.easting_m)} {len(grid.northing_m)}"]
    lines += [f"{low:.12g} {high:.12g}" for low, high in ranges]
    lines += [" ".join(f"{value:.9g}" for value in row) for row in np.nan_to_num(grid.value, nan=_BLANK)]
    return "".join(line + "\n" for line in lines).encode()
