"""The one table reader: text or spreadsheet rows to headed columns, however they were saved."""

import csv
import math
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError, UnknownFormatError
from core.formats.numbers import parse_number
from core.formats.tables.cells import decimal_mark, is_numeric, to_numbers
from core.formats.tables.headings import QUANTITIES, meaning_of
from core.formats.tables.packed import PackedColumn, lines_of

Row = tuple[int, list[str]]
"""A line number and that line's cells."""

_SEPARATORS = ("\t", ";", ",", "|", " ")
_COMMENT = re.compile(r"\s*(?:#|//|%|!)+\s*")
_SUMMARY_ROWS = frozenset({"total", "totals", "sum", "mean", "average"})
_SAMPLE_ROWS = 300
# Few enough not to wake the garbage collector, which would walk every cell read so far.
_BLOCK_ROWS = 100
MOST_COLUMNS = 5_000


@dataclass(frozen=True, eq=False)
class Table:
    headings: tuple[str, ...]
    """Empty where the table has no header."""
    cells: Sequence[PackedColumn]
    """Column × row."""
    lines: Sequence[int]
    decimal_mark: str
    notes: tuple[str, ...] = ()
    kind: str = "Text"
    """What held the table."""
    blanks: Mapping[int, float] = field(default_factory=dict)
    """By column: the number that the file declares to mean "missing"."""
    comments: tuple[str, ...] = ()
    """The lines above the data, in formats that describe the survey there."""

    def label(self, column: int) -> str:
        return (self.headings[column] if self.headings else "") or f"column {column + 1}"

    def numbers(self, column: int) -> FloatArray:
        """NaN where missing. A cell that is no number is an error that names its line."""
        values, bad = self.readable_numbers(column, most_bad=1)
        if bad:
            raise FormatError(self.fault_at(column, bad[0]))
        return values

    def readable_numbers(self, column: int, most_bad: float = math.inf) -> tuple[FloatArray, list[int]]:
        """NaN also where a cell is no number, and those rows. Gives up after so many of them."""
        values, bad, start = np.full(len(self.lines), np.nan), list[int](), 0
        for cells in self.cells[column].blocks():
            while cells and len(bad) < most_bad:
                found, stop = to_numbers(cells, self.decimal_mark)
                count = len(cells) if stop is None else stop
                values[start : start + count] = found[:count]
                if stop is not None:
                    bad.append(start + stop)
                    count += 1
                start, cells = start + count, cells[count:]
        values[values == self.blanks.get(column, np.nan)] = np.nan
        return values, bad

    def fault_at(self, column: int, row: int) -> str:
        cell = self.cells[column][row]
        where = f"line {self.lines[row]}, {self.label(column)}: {cell.strip()[:24]!r}"
        if self.decimal_mark in ("?", "both") and is_numeric(cell):
            return f"{where} may be a decimal or thousands; save it without thousands separators"
        return f"{where} is not a number"

    def texts(self, column: int) -> list[str]:
        """Without the apostrophe that keeps a spreadsheet from taking a name for a formula."""
        plain = {cell: re.sub(r"^'(?='*[=+\-@#%!/])", "", cell.strip()) for cell in set(self.cells[column])}
        return [plain[cell] for cell in self.cells[column]]

    def numeric_columns(self) -> list[int]:
        shares = [
            np.mean([is_numeric(cell) or parse_number(cell) is not None for cell in column[:_SAMPLE_ROWS]])
            * any(column)
            for column in self.cells
        ]
        return [index for index, share in enumerate(shares) if share > 0.5]


def read_table(text: str) -> Table:
    head = list(islice(lines_of(text), _SAMPLE_ROWS))
    declared = re.fullmatch(r"\"?sep=(.)\"?\s*", head[0], re.IGNORECASE)
    if max(map(len, head)) > 40 * MOST_COLUMNS:
        raise UnknownFormatError("it is no format that Sondage reads, and its lines are too long for a table")
    if declared:
        text = text[len(head[0]) :]
    sample = list(islice((line for line in lines_of(text) if line.strip() and not _COMMENT.match(line)), _SAMPLE_ROWS))
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda each: _numeric_share(sample, each))
    try:
        return table_from_rows(_rows(lines_of(text), separator), separator, is_cut=not text[-1:].isspace())
    except csv.Error:
        raise FormatError("it has a cell of over 128 kB; a quotation mark may be unclosed") from None


def table_from_rows(rows: Iterable[Row], separator: str, is_cut: bool = False) -> Table:
    """Find the header among titles and comments, and gather the rows under it.

    `is_cut` says that the last row may have been cut short.
    """
    rows = iter(rows)
    sample = list(islice(filter(_is_filled, rows), _SAMPLE_ROWS))
    start, headings = _find_header(sample)
    body = [cells for _, cells in sample[start:] if not _is_comment(cells) and any(map(is_numeric, cells))]
    if not body:
        raise FormatError("the table has a header but no rows of numbers")
    width = len(headings) or Counter(map(len, body)).most_common(1)[0][0]
    if width > MOST_COLUMNS:
        raise FormatError(f"the table has {width} columns; the limit is {MOST_COLUMNS}")
    gathered = _Gathered(width, headings, may_pad=separator != " ")
    gathered.add_all(chain(sample[start:], rows))
    notes = gathered.finish(is_cut)
    mark = decimal_mark((cell for cells in body for cell in cells), separator)
    return Table(headings, gathered.columns, gathered.lines, mark, notes)


def table_of_rows(headings: Sequence[str], rows: Iterable[Row], separator: str) -> Table:
    """For formats that name their columns themselves, and whose rows are known to be whole."""
    rows = iter(rows)
    sample = list(islice(rows, _SAMPLE_ROWS))
    mark = decimal_mark((cell for _, cells in sample for cell in cells), separator)
    columns, lines, rows = [PackedColumn() for _ in sample[0][1]] if sample else [], array("q"), chain(sample, rows)
    while block := list(islice(rows, _BLOCK_ROWS)):
        numbers, cells = zip(*block, strict=True)
        lines.extend(numbers)
        for column, part in zip(columns, zip(*cells, strict=True), strict=True):
            column.extend(part)
    return Table(tuple(headings), columns, lines, mark)


class _Gathered:
    """Rows on their way into columns."""

    def __init__(self, width: int, headings: tuple[str, ...], may_pad: bool) -> None:
        self.columns = [PackedColumn() for _ in range(width)]
        self.lines = array("q")
        self._headings, self._may_pad = list(headings), may_pad
        self._pending: list[list[str]] = []
        self._left_out: list[int] = []
        self._last_width = width

    def add_all(self, rows: Iterable[Row]) -> None:
        """A block of whole rows that all start with a number, as most are, goes in without a look at each."""
        rows = iter(rows)
        while block := list(islice(rows, _BLOCK_ROWS)):
            numbers, cells = zip(*block, strict=True)
            if set(map(len, cells)) == {len(self.columns)} and _all_finite([each[0] for each in cells]):
                self.lines.extend(numbers)
                self._pending, self._last_width = list(cells), len(self.columns)
            else:
                for row in filter(_is_filled, block):
                    self._add(*row)
            self._flush()

    def _add(self, number: int, cells: list[str]) -> None:
        width = len(self.columns)
        if (
            _is_comment(cells)
            or cells[0].strip(" :").lower() in _SUMMARY_ROWS
            or not (is_numeric(cells[-1]) or any(map(is_numeric, cells)))
        ):
            if [cell.strip() for cell in cells] != self._headings:
                self._left_out.append(number)
            return
        self._last_width = len(cells)
        if len(cells) != width:
            if any(cell.strip() for cell in cells[width:]) or (len(cells) < width and not self._may_pad):
                raise FormatError(f"line {number} has {len(cells)} values where the table has {width} columns")
            cells = (cells + [""] * width)[:width]
        self.lines.append(number)
        self._pending.append(cells)

    def finish(self, is_cut: bool) -> tuple[str, ...]:
        if is_cut and self._last_width < len(self.columns):
            raise FormatError(f"line {self.lines[-1]} ends after {self._last_width} of {len(self.columns)} values")
        if not self._left_out:
            return ()
        return (f"Left out as comments, text or totals: {len(self._left_out)} lines, from line {self._left_out[0]}.",)

    def _flush(self) -> None:
        for column, cells in zip(self.columns, zip(*self._pending, strict=True), strict=False):
            column.extend(cells)
        self._pending = []


def _rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        for number, line in enumerate(lines, 1):
            quoted = '"' in line or "(" in line or "[" in line
            yield number, [each.strip('"') for each in _spaced_cells(line)] if quoted else line.split()
        return
    # A stray quotation mark in a comment must not swallow the rows after it.
    safe = (line.replace('"', "") if line[:1] in "#%!/" else line + "\n" for line in lines)
    reader = csv.reader(safe, delimiter=separator, skipinitialspace=True)
    for cells in reader:
        yield reader.line_num, cells


def _spaced_cells(line: str) -> list[str]:
    """Words, keeping quoted text whole and a bracketed unit with the name before it."""
    return re.findall(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[]\S*[)\]])?|\S+', line)


def _numeric_share(lines: list[str], separator: str) -> float:
    try:
        rows = [[cell for cell in cells if cell.strip()] for _, cells in _rows(lines, separator)]
    except csv.Error:
        return 0.0
    shares = [sum(map(is_numeric, cells)) / len(cells) for cells in rows if len(cells) > 1]
    named = max((_known_names(cells) for cells in rows[:50]), default=0)
    steady = max(Counter(len(cells) for cells in rows if len(cells) > 1).values(), default=0)
    return (sum(shares) + 0.01 * steady) / max(len(rows), 1) + (named if named > 1 else 0)


def _is_filled(row: Row) -> bool:
    return any(map(str.strip, row[1]))


def _all_finite(cells: list[str]) -> bool:
    try:
        return bool(np.isfinite(np.array(cells, dtype=float)).all())
    except ValueError:
        return False


def _is_comment(cells: list[str]) -> bool:
    return cells[0][:1] in "#%!/ " and bool(_COMMENT.match(cells[0])) and parse_number(cells[0]) is None


def _known_names(cells: Sequence[str]) -> int:
    return sum(meaning_of(cell) is not None for cell in cells if len(cell) < 80)


def _find_header(sample: list[Row]) -> tuple[int, tuple[str, ...]]:
    """Where the data start, and the headings above them."""
    live = [cells for _, cells in sample if not _is_comment(cells)]
    counts = Counter(sum(map(is_numeric, cells)) for cells in live)
    usual = max(counts, key=lambda count: counts[count] * min(count, 2), default=0)
    commonest = Counter(len(cells) for cells in live if sum(map(is_numeric, cells)) == usual).most_common(1)

    def holds_data(cells: list[str]) -> bool:
        is_title = len(cells) > commonest[0][0] and not is_numeric(cells[0]) if commonest else False
        return not (is_title or _is_comment(cells)) and sum(map(is_numeric, cells)) >= max(usual, 1)

    is_data = [holds_data(cells) for _, cells in sample]
    first = is_data.index(True) if any(is_data) else len(sample)
    above = [_uncommented(cells) for _, cells in sample[:first]]
    usual_width = Counter(len(sample[each][1]) for each in range(first, len(sample))).most_common(1)
    # Prose can hold words that we know, but not above rows of its own width.
    known = [
        _known_names(cells) if not usual_width or _fits(cells, *usual_width[0], len(sample) - first) else 0
        for cells in above
    ]
    if max(known, default=0) >= 2 and (usual_width or len(sample) < 3):
        index = max(range(first), key=lambda each: (known[each], each))
        if index + 1 < first and (joined := _with_units(above[index], above[index + 1])):
            return index + 2, joined
        return index + 1, tuple(above[index])
    mostly_numbers = usual >= 2 and first < len(sample) and usual >= 0.3 * len(sample[first][1])
    if not mostly_numbers or sum(is_data) < max(2, 0.6 * (len(live) - 10), 0.25 * len(live)):
        raise UnknownFormatError("it is no format that Sondage reads, and no table of numbers")
    if above and len(above[-1]) == len(sample[first][1]) and not any(map(is_numeric, above[-1])):
        return first, tuple(above[-1])
    # Without a header, a first row with a gap in it is still a row.
    while first and len(sample[first - 1][1]) == len(sample[first][1]) and is_numeric(sample[first - 1][1][0]):
        first -= 1
    return first, ()


def _with_units(headings: list[str], below: list[str]) -> tuple[str, ...]:
    """The headings with the units that a second header row gives; nothing if that row is not one."""
    if any(map(is_numeric, below)):
        return ()
    joined = list(headings)
    for index, (heading, unit) in enumerate(zip(headings, below, strict=False)):
        meaning = meaning_of(heading)
        if unit.strip("()[]-") and not (meaning and (meaning.unit or not QUANTITIES[meaning.quantity].units)):
            joined[index] = f"{heading} ({unit.strip('()[]')})"
    return tuple(joined)


def _fits(headings: list[str], width: int, rows_of_that_width: int, rows: int) -> bool:
    is_short = all(len(each) < 60 for each in headings)
    return is_short and 0.4 * len(headings) <= width <= len(headings) + 1 and rows_of_that_width >= 0.4 * rows


def _uncommented(cells: list[str]) -> list[str]:
    """A header may stand behind a comment mark."""
    mark = _COMMENT.match(cells[0])
    if mark:
        cells = [cells[0][mark.end() :], *cells[1:]] if cells[0][mark.end() :] else cells[1:]
    return [" ".join(cell.split()) for cell in cells]
