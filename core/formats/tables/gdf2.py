"""ASEG-GDF2: a .dat file of records, laid out by the .dfn beside it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from core.errors import FormatError
from core.formats.numbers import header_number, parse_number
from core.formats.options import Context
from core.formats.tables.packed import lines_of
from core.formats.tables.table import MOST_COLUMNS, Row, Table, table_of_rows
from core.formats.text import decode

_RECORD_TYPE = re.compile(r"\s*DEFN\s*\d*\s*ST=\w+\s*,\s*RT=(\w*)\s*;(.*)", re.IGNORECASE)
_FIELD = re.compile(r"\s*([^:]+?)\s*:\s*(\d{0,5})\s*([AIFEDLX])(\d{1,4})(?:\.\d+)?\s*(?::(.*))?", re.IGNORECASE)


@dataclass(frozen=True)
class _Field:
    heading: str
    width: int
    is_text: bool
    null: float


def read_gdf2(text: str, context: Context) -> Table:
    fields, other_types = _definitions(decode(context.companions[".dfn"])[0])
    table = table_of_rows([field.heading for field in fields], _records(text, fields, other_types), " ")
    if not table.lines:
        raise FormatError("it holds no records")
    return replace(table, kind="ASEG-GDF2", blanks={index: field.null for index, field in enumerate(fields)})


def _records(text: str, fields: list[_Field], other_types: tuple[str, ...]) -> Iterator[Row]:
    """Fields are split at blanks where that gives them all, and otherwise by their declared widths."""
    spans = list(pairwise(accumulate((field.width for field in fields), initial=0)))
    for number, line in enumerate(lines_of(text), 1):
        if not line.strip() or line.upper().startswith(other_types):
            continue
        cells = line.split()
        if len(cells) != len(fields):
            by_width = [line[start:stop].strip() for start, stop in spans]
            fits = len(line.rstrip()) <= spans[-1][1] <= len(line) + fields[-1].width * fields[-1].is_text
            cells = by_width if fits else re.sub(r"(?<=\d)-", " -", line).split()
        if len(cells) != len(fields) or not all(
            each.is_text or parse_number(cell) is not None for each, cell in zip(fields, cells, strict=True)
        ):
            raise FormatError(
                f"line {number} ends after {len(line.split())} of {len(fields)} values, or does not fit the .dfn"
            )
        yield number, cells


def _definitions(text: str) -> tuple[list[_Field], tuple[str, ...]]:
    """The data record's fields, with arrays spread out, and the prefixes of the other kinds of record."""
    fields: list[_Field] = []
    other_types = {"COMM"}
    for kind, rest in (found.groups() for line in text.split("\n") if (found := _RECORD_TYPE.match(line))):
        if kind.upper() not in ("", "DATA"):
            other_types.add(kind.upper())
            continue
        for name, repeats, letter, width, attributes in (
            found.groups("") for each in rest.split(";") if (found := _FIELD.fullmatch(each))
        ):
            unit, null = (
                re.search(rf"\b{key}\s*=\s*([^,:]+)", attributes, re.IGNORECASE) for key in ("UNITS?", "NULL")
            )
            count = int(repeats or 1)
            if len(fields) + count > MOST_COLUMNS:
                raise FormatError(f"its .dfn defines more than the limit of {MOST_COLUMNS} columns")
            for index in range(1, count + 1):
                heading = (f"{name}_{index}" if count > 1 else name) + (f" ({unit[1].strip()})" if unit else "")
                fields.append(
                    _Field(heading, int(width), letter.upper() in "ALX", header_number(null[1] if null else None))
                )
    if not fields:
        raise FormatError("its .dfn defines no data fields")
    return fields, tuple(other_types)
