"""A description of line data, from a system table, from the file's header or from its column names."""

import math
from dataclasses import dataclass, replace

from core.hem.channels import column_called, likely_elevation, likely_height, nominal_coils, paired_channels
from core.hem.lines import LineData
from core.hem.system import PRESETS, CoilPair, Description

TABLE, HEADER = "System table", "File header"
_NOMINAL_LOG_TOLERANCE = 0.17


@dataclass(frozen=True)
class Guess:
    description: Description
    source: str
    """TABLE, HEADER or a preset's name; empty where nothing settles the system."""


def guess_description(lines: LineData, table: tuple[CoilPair, ...] = ()) -> Guess:
    """A preset counts only if the column names give every one of its pairs, and no other."""
    named = len(paired_channels(list(lines.channels)))
    candidates = {TABLE: with_columns_of(lines, table), HEADER: lines.stated_pairs}
    candidates |= {name: _by_name(lines, preset) for name, preset in PRESETS.items() if len(preset) == named}
    source = next((name for name, pairs in candidates.items() if pairs and all(map(_has_columns, pairs))), "")
    columns = likely_height(lines.channels), likely_elevation(lines.channels)
    return Guess(Description(candidates[source] if source else _nominal_pairs(lines), *columns), source)


def with_columns_of(lines: LineData, pairs: tuple[CoilPair, ...]) -> tuple[CoilPair, ...]:
    """With their columns spelt as the file does, and empty where it has no such column."""
    return tuple(
        replace(
            pair,
            inphase_column=column_called(pair.inphase_column, lines.channels) or "",
            quadrature_column=column_called(pair.quadrature_column, lines.channels) or "",
        )
        for pair in pairs
    )


def wired_preset(lines: LineData, name: str) -> tuple[CoilPair, ...]:
    """For a user to check: columns by the frequency in their names, or if they have none, in the file's order."""
    names = paired_channels(list(lines.channels))
    if len(names) != len(PRESETS[name]) or any(nominal_coils(inphase) for inphase, _ in names):
        return _by_name(lines, PRESETS[name])
    return tuple(_wired(pair, columns) for pair, columns in zip(PRESETS[name], names, strict=True))


def _by_name(lines: LineData, preset: tuple[CoilPair, ...]) -> tuple[CoilPair, ...]:
    named = [(columns, nominal_coils(columns[0])) for columns in paired_channels(list(lines.channels))]
    pairs = []
    for pair in preset:
        near = [
            columns
            for columns, coils in named
            if coils
            and coils[1] == pair.orientation
            and abs(math.log(coils[0] / pair.frequency_hz)) < _NOMINAL_LOG_TOLERANCE
        ]
        pairs.append(_wired(pair, near[0]) if len(near) == 1 else pair)
    return tuple(pairs)


def _nominal_pairs(lines: LineData) -> tuple[CoilPair, ...]:
    """What the names say, with NaN for what they do not."""
    return tuple(
        CoilPair(*(nominal_coils(inphase) or (math.nan, "HCP")), math.nan, inphase, quadrature, 1.0)
        for inphase, quadrature in paired_channels(list(lines.channels))
    )


def _wired(pair: CoilPair, columns: tuple[str, str]) -> CoilPair:
    return replace(pair, inphase_column=columns[0], quadrature_column=columns[1])


def _has_columns(pair: CoilPair) -> bool:
    return bool(pair.inphase_column and pair.quadrature_column)
