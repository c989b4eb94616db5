"""Line data in ppm and metres, with their errors."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import BoolArray, FloatArray, IntArray
from core.errors import SondageError
from core.hem.channels import column_called, metres_per_unit_of
from core.hem.lines import LineData
from core.hem.system import CoilPair, Description

# Files use these for "missing" without declaring them.
_DUMMIES = (-999.0, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -99999.0, -99999.9, -999999.0, 99999.0, 999999.0)
_PRIMARY_PPM = 1e6
_NEGATIVE_BY_ERRORS = 2.0
_FREQUENCY_LIMITS_HZ = 1.0, 1e6
_SEPARATION_LIMITS_M = 0.1, 100.0


@dataclass(frozen=True, eq=False)
class Readings:
    """A row a sounding. NaN where missing."""

    pairs: tuple[CoilPair, ...]
    height_m: FloatArray
    ppm: FloatArray
    """Each pair's in-phase, then its quadrature."""
    error_percent: float
    error_ppm: float
    line_number: IntArray
    distance_m: FloatArray

    def at_rows(self, rows: IntArray | slice) -> "Readings":
        per_row = ("height_m", "ppm", "line_number", "distance_m")
        return replace(self, **{name: getattr(self, name)[rows] for name in per_row})

    def with_pairs(self, kept: list[int]) -> "Readings":
        channels = [2 * pair + part for pair in kept for part in (0, 1)]
        return replace(self, pairs=tuple(self.pairs[each] for each in kept), ppm=self.ppm[:, channels])

    def error(self) -> FloatArray:
        return self.error_percent / 100 * np.abs(self.ppm) + self.error_ppm

    def is_negative(self) -> BoolArray:
        """By more than noise explains. No layered earth gives that, so such a value is not fitted."""
        return self.ppm < -np.minimum(_NEGATIVE_BY_ERRORS * self.error(), 3 * self.error_ppm)

    def is_usable(self) -> BoolArray:
        return (self.error() > 0) & ~self.is_negative()


def readings_of(lines: LineData, description: Description) -> Readings:
    """Raises SondageError, with the cause, for a description that does not fit the file or makes no sense."""
    _check(description)
    ppm = np.empty((len(lines.line), 2 * len(description.pairs)))
    for index, pair in enumerate(description.pairs):
        for part, name in enumerate((pair.inphase_column, pair.quadrature_column)):
            values = pair.scale * _channel(lines, name, pair.label)[1]
            ppm[:, 2 * index + part] = np.where(np.abs(values) < _PRIMARY_PPM, values, np.nan)
    height = length_channel(lines, description.height_column, "the height")
    errors = description.error_percent, description.error_ppm
    return Readings(description.pairs, height, ppm, *errors, lines.line_number, lines.distance_m)


def length_channel(lines: LineData, name: str, purpose: str) -> FloatArray:
    """In metres, if its heading says feet."""
    heading, values = _channel(lines, name, purpose)
    return values * metres_per_unit_of(heading)


def _channel(lines: LineData, name: str, purpose: str) -> tuple[str, FloatArray]:
    heading = column_called(name, lines.channels) if name else None
    if heading is None:
        lack = f"it has no column of numbers called {name}," if name else "no column is named"
        raise SondageError(f"{lack} for {purpose}; its columns are {', '.join(list(lines.channels)[:40])}")
    values = lines.channels[heading]
    return heading, np.where(np.isin(values, _DUMMIES) | (np.abs(values) > 1e9), np.nan, values)


def _check(description: Description) -> None:
    if not description.pairs:
        raise SondageError("the system has no coil pairs")
    for number, pair in enumerate(description.pairs, 1):
        if not _FREQUENCY_LIMITS_HZ[0] <= pair.frequency_hz <= _FREQUENCY_LIMITS_HZ[1]:
            raise SondageError(f"coil pair {number} needs a frequency between 1 Hz and 1 MHz")
        if not _SEPARATION_LIMITS_M[0] <= pair.separation_m <= _SEPARATION_LIMITS_M[1]:
            raise SondageError(f"coil pair {number} needs a separation between 0.1 and 100 m")
        if not abs(pair.scale) > 0:
            raise SondageError(f"coil pair {number} has a scale of zero")
    columns = [name for pair in description.pairs for name in (pair.inphase_column, pair.quadrature_column) if name]
    if twice := next((name for name in columns if columns.count(name) > 1), None):
        raise SondageError(f"the column {twice} is given for two channels")
    percent, ppm = description.error_percent, description.error_ppm
    if not (0 <= percent <= 100 and ppm >= 0 and percent + ppm > 0):
        raise SondageError("the error must be 0 to 100 % plus 0 ppm or more, and not zero in all")
