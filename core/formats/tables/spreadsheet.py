"""Excel workbooks, as a table."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from core.errors import FormatError, UnknownFormatError
from core.formats.compression import MOST_FILE_BYTES, TOO_LARGE
from core.formats.options import Context
from core.formats.tables.table import Row, Table, table_from_rows

_MOST_EMPTY_ROWS = 10_000


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes, _context: Context) -> Table:
    """The first sheet that holds a table. Formulas count as their saved values."""
    from openpyxl import load_workbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" not in archive.namelist():
            raise UnknownFormatError("it is an Office document, but not an Excel workbook")
        if sum(each.file_size for each in archive.infolist()) > MOST_FILE_BYTES:
            raise FormatError(f"unpacked, {TOO_LARGE}")
        with warnings.catch_warnings(action="ignore"):
            sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
            for sheet in sorted(sheets, key=lambda each: each.sheet_state != "visible"):
                try:
                    table = table_from_rows(_rows(sheet), "\t")
                except UnknownFormatError:
                    continue
                note = f"Only the sheet {sheet.title} is read, of {len(sheets)}."
                return replace(table, kind="Excel", notes=table.notes + (note,) * (len(sheets) > 1))
    except (FormatError, MemoryError):
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise.
        raise FormatError("it is an Excel workbook that is damaged or cut short") from None
    raise FormatError("none of its sheets holds a table of numbers")


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()
    last_filled = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = ["" if each is None else str(each) for each in values]
        while cells and not cells[-1]:
            cells.pop()
        last_filled = number if cells else last_filled
        if number - last_filled > _MOST_EMPTY_ROWS:
            return
        yield number, cells
