"""Geosoft XYZ line data, as a table with a column for the line."""

import re
from dataclasses import replace

from core.errors import FormatError
from core.formats.numbers import header_number
from core.formats.options import Context
from core.formats.tables.cells import is_numeric
from core.formats.tables.table import Row, Table, table_of_rows

_LINE = re.compile(r"^[ \t]*(line|tie|trend|base|random|test)[ \t]+(\d[\w.:-]*)[ \t]*$", re.IGNORECASE | re.MULTILINE)
_DUMMY = re.compile(r"^/[ \t]*DUMMY\b[ \t=:]*(?:\n/)?(.*)", re.IGNORECASE | re.MULTILINE)


def is_geosoft_xyz(head: str) -> bool:
    """Slash comments or a line mark come first. A lone "Line 7" above a header is a title."""
    mark = _LINE.search(head)
    following = head[mark.end() :].split(maxsplit=1)[:1] if mark else []
    starts_so = head.lstrip().startswith("/") or bool(mark and not head[: mark.start()].strip())
    return starts_so and all(word[0] in "/*" or is_numeric(word.partition(",")[0]) for word in following) and bool(mark)


def read_geosoft_xyz(text: str, _context: Context) -> Table:
    comments: list[list[str]] = []
    rows: list[Row] = []
    label = ""
    for number, line in enumerate(text.split("\n"), 1):
        cells = line.replace(",", " ").split() if "." in line else line.split()
        if not cells:
            continue
        if cells[0][0] == "/":
            comments += [line.strip().lstrip("/").replace(",", " ").split()] * (not rows)
        elif cells[0][0].isalpha() and (mark := _LINE.match(line)):
            label = mark[2]
        else:
            rows.append((number, [*cells, label]))
    if not rows:
        raise FormatError("it ends before its first reading")
    width = len(rows[0][1]) - 1
    names = [words for words in comments if len(words) == width and all(re.search(r"[^\W\d]", each) for each in words)]
    for number, cells in rows:
        if len(cells) - 1 != width:
            raise FormatError(f"line {number} ends after {len(cells) - 1} of {width} values")
    headings = [*(names[-1] if names else [""] * width), "line"]
    if "line" in map(str.lower, headings[:-1]):
        headings[-1] = "line mark"
    dummy = _DUMMY.search(text[:40_000])
    blanks = dict.fromkeys(range(width), header_number(dummy[1])) if dummy else {}
    return replace(table_of_rows(headings, rows, " "), kind="Geosoft XYZ", blanks=blanks)
