"""ESRI ASCII grids."""

import math
import re

import numpy as np

from core.formats.contents import Contents
from core.formats.grids.conventions import Raster, check_grid_size, finished_grid, shaped
from core.formats.numbers import check_last_number, header_number, parse_run
from core.formats.options import Context

_KEYWORD = re.compile(
    r"\s*(ncols|nrows|[xy]llc(?:orner|enter|entre)|cellsize|d[xy]|nodata_value)\s+(\S+)", re.IGNORECASE
)


def is_esri_ascii(head: str) -> bool:
    return bool(_KEYWORD.match(head)) and "ncols" in head[:400].lower()


def read_esri_ascii(text: str, context: Context) -> Contents:
    keys, start = {}, 0
    while keyword := _KEYWORD.match(text, start):
        keys[keyword[1].lower().replace("centre", "center")], start = header_number(keyword[2]), keyword.end()
    shape = check_grid_size(keys.get("ncols", 0), keys.get("nrows", 0))
    value = shaped(parse_run(text[start:], "the grid"), shape)
    check_last_number(text)
    # A blank that passed through single precision is no longer exactly the declared number.
    value[np.isclose(value, keys.get("nodata_value", -9999), rtol=1e-7, atol=0)] = np.nan
    steps = {axis: keys.get("d" + axis, keys.get("cellsize", math.nan)) for axis in "xy"}
    x, y = (
        keys.get(axis + "llcenter", keys.get(axis + "llcorner", math.nan) + step / 2) for axis, step in steps.items()
    )
    return finished_grid("ESRI ASCII grid", Raster(value[::-1], complex(x, y), steps["x"], 1j * steps["y"]), context)
