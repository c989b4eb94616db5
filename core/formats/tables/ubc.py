"""The observation files of UBC-GIF's gravity and magnetic codes, as a table."""

import re
from dataclasses import replace

from core.errors import FormatError
from core.formats.options import Context
from core.formats.tables.cells import is_numeric
from core.formats.tables.table import Row, Table, table_of_rows


def is_ubc(head: str) -> bool:
    """A count alone on its line, after two lines of field directions if magnetic, then rows of four or five."""
    rows = [cells for _, cells in _rows(head[:4000])[:4]]
    widths = [len(cells) if all(map(is_numeric, cells)) else 0 for cells in rows]
    at = 2 if widths[:2] == [3, 3] else 0
    return widths[at : at + 2] in ([1, 4], [1, 5]) and rows[at][0].isdecimal()


def read_ubc(text: str, _context: Context) -> Table:
    rows = _rows(text)
    is_magnetic = len(rows[0][1]) == 3
    (_, (count, *_)), *rows = rows[2 * is_magnetic :]
    width = len(rows[0][1])
    whole = sum(len(cells) == width for _, cells in rows)
    if not whole == len(rows) == int(count):
        raise FormatError(f"it ends after {whole} of {count} stations")
    headings = ["easting_m", "northing_m", "elevation_m", "value_nt" if is_magnetic else "value_mgal", "error"]
    return replace(table_of_rows(headings[:width], rows, " "), kind="UBC")


def _rows(text: str) -> list[Row]:
    lines = (re.split("[!#]", line)[0].split() for line in text.split("\n"))
    return [(number, cells) for number, cells in enumerate(lines, 1) if cells]
