"""Readings along flight lines, before anyone has said which channel is which."""

from dataclasses import dataclass

from core.arrays import FloatArray
from core.geography import Position


@dataclass(frozen=True, eq=False)
class LineData:
    name: str
    line: tuple[str, ...]
    """The line that each reading is on."""
    channels: dict[str, FloatArray]
    """Every column of numbers, by its heading and in the file's own units. NaN where missing."""
    track: tuple[Position, ...]
    """A few hundred of the positions, for a map."""
