"""The Grid eXchange File, in all eight of its storage orders, plain or compressed."""

import re

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.grids.conventions import Raster, check_grid_size, finished_grid, shaped
from core.formats.numbers import check_last_number, header_number, parse_run
from core.formats.options import Context
from core.geography import coordinate_system

_GRID = re.compile(r"^[ \t]*#GRID\b.*\n", re.IGNORECASE | re.MULTILINE)
_KEYWORD = re.compile(r"^[ \t]*#(\w+).*\n\s*(?!#)(.*)", re.MULTILINE)
_COLUMNS_FIRST = (-1, 2, -3, 4)
_FROM_THE_TOP, _FROM_THE_RIGHT = (2, 3), (3, 4)


def is_gxf(head: str) -> bool:
    return all(re.search(rf"^[ \t]*#{key}\s*$", head, re.IGNORECASE | re.MULTILINE) for key in ("POINTS", "ROWS"))


def read_gxf(text: str, context: Context) -> Contents:
    head, *body = _GRID.split(text, maxsplit=1)
    keys = {
        key.upper()[:4] if key.upper() != "MAP_PROJECTION" else "MAP": value.strip()
        for key, value in _KEYWORD.findall(head)
    }

    def number(key: str, default: float) -> float:
        return header_number(keys[key[:4]]) if key[:4] in keys else default

    shape, sense, width = (
        check_grid_size(number("POINTS", 0), number("ROWS", 0)),
        number("SENSE", 1),
        number("GTYPE", 0),
    )
    if abs(sense) not in (1, 2, 3, 4) or width not in range(10):
        raise FormatError(f"its #SENSE {sense:g} or #GTYPE {width:g} is not one that the format has")
    if width:
        value = shaped(_base_90("".join(body), int(width), shape[0] * shape[1]), shape)
    else:
        value = shaped(parse_run("".join(body), "the grid"), shape)
        check_last_number(text)
        value[value == number("DUMMY", np.nan)] = np.nan
    scale, offset, unit = [*re.split(r"[,\s]+", keys.get("TRAN", "1 0")), "", ""][:3]
    value = value * header_number(scale) + header_number(offset or "0")

    step_x, step_y = number("PTSEPARATION", 1), number("RWSEPARATION", 1)
    if sense in _COLUMNS_FIRST:
        value, step_x, step_y = value.T, step_y, step_x
    value = value[:: -1 if abs(sense) in _FROM_THE_TOP else 1, :: -1 if abs(sense) in _FROM_THE_RIGHT else 1]
    length_name, _, factor = keys.get("UNIT", "").replace('"', "").partition(",")
    is_degrees = length_name.lower().startswith("deg")
    metres = 1 if is_degrees else header_number(factor or "1")
    turn = np.exp(1j * np.radians(number("ROTATION", 0))) * metres
    raster = Raster(
        value,
        complex(number("XORIGIN", 0), number("YORIGIN", 0)) * metres,
        step_x * turn,
        1j * step_y * turn,
        _named_system(keys.get("MAP", "")),
        "deg" if is_degrees else "m" if factor else "",
        unit.strip('"'),
        ("Its origin is taken as its bottom left corner, which some writers do not follow.",) * (abs(sense) != 1),
    )
    return finished_grid("GXF grid", raster, context)


def _named_system(text: str) -> str:
    """The projection's name, where PROJ knows exactly that name."""
    name = text.strip('"')
    try:
        return name if name and coordinate_system(name).name == name else ""
    except FormatError:
        return ""


def _base_90(text: str, width: int, most: int) -> FloatArray:
    """Numbers of `width` digits from "%" upward. "!" starts a blank, and '"' a count and a value to repeat."""
    packed = "".join(line.strip() for line in text.split("\n") if not line.startswith("$"))
    words = iter(packed[start : start + width] for start in range(0, len(packed) - width + 1, width))

    def decoded(word: str) -> float:
        digits = (ord(digit) - 37 for digit in reversed(word))
        return np.nan if word[0] == "!" else float(sum(digit * 90**place for place, digit in enumerate(digits)))

    values, counts = [], []
    for word in words:
        counts.append(decoded(next(words, "%")) if word[0] == '"' else 1)
        values.append(decoded(next(words, "!") if word[0] == '"' else word))
    if not (min(counts, default=0) >= 0 and sum(counts) <= most):
        raise FormatError(f"its compressed values are damaged, or more than the {most} of its header")
    return np.repeat(np.array(values, dtype=float), np.array(counts, dtype=int))
