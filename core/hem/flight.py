"""Described line data, with all that is worked out from them before any inversion."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core.arrays import BoolArray, FloatArray
from core.hem.apparent import apparent_half_space
from core.hem.lines import LineData
from core.hem.quality import flags_of, odd_pairs, sample_of, with_coaxial_rescaled
from core.hem.readings import Readings, length_channel, readings_of
from core.hem.system import Description


@dataclass(frozen=True, eq=False)
class Flight:
    lines: LineData
    description: Description
    readings: Readings
    warnings: list[str]
    """Of coil pairs that are at odds with the others."""
    _apparent: dict[int, tuple[FloatArray, FloatArray]] = field(default_factory=dict)

    @cached_property
    def elevation_m(self) -> FloatArray:
        """Of the ground; NaN where unknown."""
        column = self.description.elevation_column
        return length_channel(self.lines, column, "the elevation") if column else np.full(len(self.lines.line), np.nan)

    @cached_property
    def flags(self) -> dict[str, BoolArray]:
        return flags_of(self.readings, self.description.highest_m)

    def apparent(self, pair: int) -> tuple[FloatArray, FloatArray]:
        """Resistivity (ohm-m) and depth (m)."""
        if pair not in self._apparent:
            self._apparent[pair] = apparent_half_space(self.readings, pair)
        return self._apparent[pair]


def checked_flight(lines: LineData, description: Description, is_inferred: bool) -> Flight:
    """A system that a user gave is taken at its word. One that is only inferred has its coaxial scale put right."""
    readings = readings_of(lines, description)
    odd = odd_pairs(sample_of(readings))
    if not is_inferred:
        return Flight(lines, description, readings, [each.advice(description) for each in odd])
    rescaled, warnings = with_coaxial_rescaled(description, odd)
    return Flight(lines, rescaled, readings if rescaled == description else readings_of(lines, rescaled), warnings)
