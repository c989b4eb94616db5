"""Readings along flight lines, before anyone has said which channel is which."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import FloatArray, IntArray
from core.geography import Position
from core.hem.system import CoilPair


@dataclass(frozen=True, eq=False)
class LineData:
    name: str
    line: tuple[str, ...]
    """The line that each reading is on."""
    channels: dict[str, FloatArray]
    """Every column of numbers, by its heading and in the file's own units. NaN where missing."""
    track: tuple[Position, ...]
    """A few hundred of the positions, for a map."""
    easting_m: FloatArray
    northing_m: FloatArray
    system: str
    """The coordinate system of those; empty if unknown."""
    stated_pairs: tuple[CoilPair, ...] = ()
    """The airborne system, where the file's header gives it."""

    @cached_property
    def line_number(self) -> IntArray:
        """Each reading's line, counted from zero in the order that they first appear."""
        numbers = {label: number for number, label in enumerate(dict.fromkeys(self.line))}
        return np.fromiter(map(numbers.__getitem__, self.line), np.int64, len(self.line))

    @cached_property
    def rows_by_line(self) -> dict[str, IntArray]:
        return {self.line[rows[0]]: rows for rows in rows_of_lines(self.line_number)}

    @cached_property
    def distance_m(self) -> FloatArray:
        """Along each line from its first reading. One without a position is placed between its neighbours."""
        distance = np.zeros(len(self.line))
        for rows in self.rows_by_line.values():
            place = self.easting_m[rows] + 1j * self.northing_m[rows]
            known = np.flatnonzero(np.isfinite(place))
            if len(known):
                along = np.concatenate([[0], np.cumsum(np.abs(np.diff(place[known])))])
                distance[rows] = np.interp(np.arange(len(rows)), known, along)
        return distance


def rows_of_lines(line_number: IntArray) -> list[IntArray]:
    order = np.argsort(line_number, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(line_number[order])) + 1)
