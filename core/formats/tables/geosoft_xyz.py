"""Geosoft XYZ line data, as a table with a column for the line."""

import re
from collections.abc import Iterator
from dataclasses import replace

from core.errors import FormatError
from core.formats.numbers import header_number
from core.formats.options import Context
from core.formats.tables.cells import is_numeric
from core.formats.tables.packed import lines_of
from core.formats.tables.table import Row, Table, table_of_rows

_LINE = re.compile(
    r"^[ \t]*(line|tie|trend|base|random|test)[ \t]+([a-z]{0,2}\d[\w.:-]*)[ \t]*$", re.IGNORECASE | re.MULTILINE
)
_DUMMY = re.compile(r"^/[ \t]*DUMMY\b[ \t=:]*(?:\n/)?(.*)", re.IGNORECASE | re.MULTILINE)


def is_geosoft_xyz(head: str) -> bool:
    """Slash comments or line marks, and then numbers. A lone "Line 7" above a header is a title."""
    lines = [line.strip() for line in head.split("\n") if line.strip()]
    first = next((at for at, line in enumerate(lines) if line[0] != "/" and not _LINE.match(line)), 0)
    has_marks = any(not line.startswith("//") for line in lines[:first])
    return has_marks and any(map(is_numeric, lines[first].replace(",", " ").split()[:3]))


def read_geosoft_xyz(text: str, _context: Context) -> Table:
    comments: list[str] = []
    table = table_of_rows((), _readings(text, comments), " ")
    if not table.lines:
        raise FormatError("it ends before its first reading")
    width, split = len(table.cells) - 1, (each.replace(",", " ").split() for each in comments)
    names = [words for words in split if len(words) == width and all(re.search(r"[^\W\d]", each) for each in words)]
    headings = [*(names[-1] if names else [""] * width), "line"]
    if "line" in map(str.lower, headings[:-1]):
        headings[-1] = "line mark"
    dummy = _DUMMY.search(text[:40_000])
    blanks = dict.fromkeys(range(width), header_number(dummy[1])) if dummy else {}
    return replace(table, headings=tuple(headings), kind="Geosoft XYZ", blanks=blanks, comments=tuple(comments))


def _readings(text: str, comments: list[str]) -> Iterator[Row]:
    """Each with its line's label as a last cell. The comments above the first are added to the list."""
    label, width = "", 0
    for number, line in enumerate(lines_of(text), 1):
        cells = line.replace(",", " ").split() if "." in line else line.split()
        if not cells:
            continue
        if cells[0][0] == "/":
            comments += [line.strip().lstrip("/")] * (not width)
        elif cells[0][0].isalpha() and (mark := _LINE.match(line)):
            label = mark[2]
        elif len(cells) != (width := width or len(cells)):
            raise FormatError(f"line {number} ends after {len(cells)} of {width} values")
        else:
            yield number, [*cells, label]
