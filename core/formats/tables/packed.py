"""Large tables in little memory: a string for each cell would take eight times the size of the file."""

from array import array
from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice
from typing import overload

# The decoder removes it from text, and a workbook cannot hold it.
_JOINT = "\x00"
_CHUNK_CHARACTERS = 2**20


class PackedColumn(Sequence[str]):
    """A column's cells, joined into one string a block."""

    def __init__(self) -> None:
        self._blocks: list[str] = []
        self._starts = array("q", [0])

    def extend(self, cells: Sequence[str]) -> None:
        self._blocks.append(_JOINT.join(cells))
        self._starts.append(self._starts[-1] + len(cells))

    def blanked(self, rows: Collection[int]) -> "PackedColumn":
        column, gone = PackedColumn(), set(rows)
        for start, cells in zip(self._starts, self.blocks(), strict=False):
            column.extend(["" if row in gone else cell for row, cell in enumerate(cells, start)])
        return column

    def blocks(self) -> Iterator[list[str]]:
        return (block.split(_JOINT) for block in self._blocks)

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self.blocks())

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> list[str]: ...

    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return list(islice(self, *index.indices(len(self))))
        row = range(len(self))[index]
        block = bisect_right(self._starts, row) - 1
        return self._blocks[block].split(_JOINT)[row - self._starts[block]]


def lines_of(text: str) -> Iterator[str]:
    """What splitting at newlines gives, without holding it all."""
    start = 0
    while (stop := text.find("\n", start + _CHUNK_CHARACTERS)) >= 0:
        yield from text[start:stop].split("\n")
        start = stop + 1
    yield from text[start:].split("\n")
