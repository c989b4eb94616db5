"""Numbers in table cells, with either decimal mark and with thousands separators."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from core.arrays import FloatArray
from core.formats.numbers import parse_number
from core.formats.text import with_latin_digits

_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:[, '’\u202f]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:[. '’\u202f]\d{3})+(?:,\d*)?"),
}


def is_numeric(cell: str) -> bool:
    """Whether a cell holds a number, under either decimal mark."""
    try:
        return math.isfinite(float(cell))
    except ValueError:
        return any((value := _parse(cell, mark)) is not None and math.isfinite(value) for mark in ".,")


def decimal_mark(cells: Iterable[str], separator: str) -> str:
    """The table's mark, from the cells that can be read only one way: "both" if they differ, "?" if there are none."""
    proven, commas = set(), False
    for cell in cells:
        as_point, as_comma = _parse(cell, "."), _parse(cell, ",")
        if (as_point is None) != (as_comma is None):
            proven.add("," if as_point is None else ".")
        commas |= "," in cell and as_point is not None
    if len(proven) == 1:
        return proven.pop()
    if proven:
        return "both"
    return "." if not commas else "," if separator == ";" else "?"


def to_numbers(cells: Sequence[str], mark: str) -> tuple[FloatArray, int | None]:
    """The cells' values, and the index of the first cell that has none."""
    if mark == "." or (mark == "," and "." not in "".join(cells)):
        try:
            values = np.array(cells if mark == "." else [cell.replace(",", ".") for cell in cells], dtype=float)
            return np.where(np.isfinite(values), values, np.nan), None
        except ValueError:
            pass
    values = np.empty(len(cells))
    for index, cell in enumerate(cells):
        value = _parse_either_way(cell, mark) if mark in ("?", "both") else _parse(cell, mark)
        if value is None:
            return values, index
        values[index] = value
    return values, None


def _parse_either_way(cell: str, mark: str) -> float | None:
    as_point, as_comma = _parse(cell, "."), _parse(cell, ",")
    if as_point is None:
        return as_comma
    is_in_doubt = as_comma is not None and ("," in cell or ("." in cell and mark == "both"))
    return None if is_in_doubt else as_point


def _parse(cell: str, mark: str) -> float | None:
    cell = with_latin_digits(cell.strip())
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^\d+\-{mark}]", "", cell)
    if mark == ",":
        return None if "." in cell else parse_number(cell.replace(",", "."))
    return parse_number(cell)
