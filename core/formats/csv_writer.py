"""Writing CSV that spreadsheets and our own reader both take as meant."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from core.arrays import FloatArray

Columns = Mapping[str, FloatArray | Sequence[str]]
"""Equally long columns by heading: arrays of numbers or sequences of text."""

_ROWS_AT_ONCE = 20_000
_TAKEN_FOR_A_FORMULA_OR_COMMENT = re.compile(r"'*(?:[=@#%!\t\r]|//|[+-](?!\d*\.?\d+$))")


def csv_chunks(columns: Columns) -> Iterator[str]:
    """The header and the rows, with ten significant digits and blanks for NaN."""
    yield ",".join(map(_text, columns)) + "\n"
    for start in range(0, len(next(iter(columns.values()))), _ROWS_AT_ONCE):
        cells = [_cells(column[start : start + _ROWS_AT_ONCE]) for column in columns.values()]
        yield "\n".join(map(",".join, zip(*cells, strict=True))) + "\n"


def write_csv(columns: Columns) -> bytes:
    """UTF-8, marked as such where that matters, since Excel assumes otherwise."""
    text = "".join(csv_chunks(columns))
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def stacked(tables: Sequence[Columns]) -> Columns:
    """Tables with the same columns, one under another."""
    return {
        name: np.concatenate([table[name] for table in tables])
        if isinstance(first, np.ndarray)
        else [str(cell) for table in tables for cell in table[name]]
        for name, first in tables[0].items()
    }


def _cells(column: FloatArray | Sequence[str]) -> list[str]:
    if not isinstance(column, np.ndarray):
        written = {text: _text(text) for text in set(column)}
        return [written[text] for text in column]
    # Coordinates repeat, and formatting is the slow part.
    distinct, where = np.unique(column + 0.0, return_inverse=True)
    digits = 7 if column.dtype == np.float32 else 10
    cells = ["" if value != value else f"{value:.{digits}g}" for value in distinct.tolist()]
    return [cells[index] for index in where.tolist()]


def _text(text: str) -> str:
    if _TAKEN_FOR_A_FORMULA_OR_COMMENT.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text
