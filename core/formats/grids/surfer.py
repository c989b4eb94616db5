"""Golden Software's Surfer grids: ASCII, and the binary forms of versions 6 and 7."""

import struct

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.grids.conventions import Raster, check_grid_size, finished_grid, shaped, unpacked
from core.formats.numbers import check_last_number, parse_run
from core.formats.options import Context
from core.potential.fields import Grid

_BLANK = 1.70141e38


def is_surfer_ascii(head: str) -> bool:
    return head.lstrip()[:4].upper() == "DSAA"


def is_surfer_binary(data: bytes) -> bool:
    return data[:4] in (b"DSBB", b"DSRB")


def read_surfer_ascii(text: str, context: Context) -> Contents:
    numbers = parse_run(text.lstrip()[4:], "the grid")
    if len(numbers) < 8:
        raise FormatError("its header is incomplete")
    value = shaped(numbers[8:], check_grid_size(numbers[0], numbers[1]))
    check_last_number(text)
    return finished_grid("Surfer ASCII grid", _between(value, *numbers[2:6]), context)


def read_surfer_binary(data: bytes, context: Context) -> Contents:
    try:
        if data.startswith(b"DSRB"):
            return finished_grid("Surfer 7 grid", _version_7(data), context)
        columns, rows, *limits = struct.unpack_from("<2h4d", data, 4)
    except struct.error:
        raise FormatError("it ends inside its header") from None
    return finished_grid(
        "Surfer 6 grid", _between(unpacked(data, 56, "<f4", check_grid_size(columns, rows)), *limits), context
    )


def write_surfer_ascii(grid: Grid) -> bytes:
    ranges = [(np.nanmin(each), np.nanmax(each)) for each in (grid.easting_m, grid.northing_m, grid.value)]
    lines = ["DSAA", f"{len(grid.easting_m)} {len(grid.northing_m)}"]
    lines += [f"{low:.12g} {high:.12g}" for low, high in ranges]
    lines += [" ".join(f"{value:.10g}" for value in row) for row in np.nan_to_num(grid.value, nan=_BLANK)]
    return "".join(line + "\n" for line in lines).encode()


def _between(value: FloatArray, west: float, east: float, south: float, north: float) -> Raster:
    rows, columns = value.shape
    value = np.where(value >= 0.999 * _BLANK, np.nan, value)
    return Raster(value, complex(west, south), (east - west) / (columns - 1), 1j * (north - south) / (rows - 1))


def _version_7(data: bytes) -> Raster:
    """Tagged sections: GRID describes the DATA that follow it."""
    offset, header = 0, None
    while (section := struct.unpack_from("<4sI", data, offset))[0] != b"DATA" or header is None:
        if section[0] == b"GRID":
            header = struct.unpack_from("<2i8d", data, offset + 8)
        offset += 8 + section[1]
    rows, columns, west, south, step_x, step_y, _, _, _, blank = header
    value = unpacked(data, offset + 8, "<f8", check_grid_size(columns, rows))
    value[(value == blank) | (value >= 0.999 * _BLANK)] = np.nan
    return Raster(value, complex(west, south), step_x, 1j * step_y)
