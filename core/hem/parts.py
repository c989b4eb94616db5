"""Cutting a large airborne inversion into parts for several workers, and joining their models."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from core.hem.invert import HemModels, HemSettings
from core.hem.readings import Readings

# A part should take much longer than starting its process does.
_LEAST_ROWS = 20_000
_MOST_PARTS = 32


def split_readings(readings: Readings, settings: HemSettings) -> list[tuple[Readings, HemSettings]]:
    """Runs of rows, in order. Smoothing ties a line's soundings together, so then no line is cut."""
    count = len(readings.height_m)
    cuts = np.linspace(0, count, 1 + int(np.clip(count // _LEAST_ROWS, 1, _MOST_PARTS))).astype(int)
    if settings.smoothing_m:
        rows = np.arange(count)
        _, line = np.unique(readings.line_number, return_inverse=True)
        last_row = np.zeros(line.max() + 1, int)
        np.maximum.at(last_row, line, rows)
        between_lines = np.append(0, 1 + np.flatnonzero(np.maximum.accumulate(last_row[line]) == rows))
        cuts = np.unique(between_lines[np.searchsorted(between_lines, cuts)])
    return [(readings.at_rows(slice(start, end)), settings) for start, end in pairwise(cuts)]


def joined_models(parts: Sequence[HemModels]) -> HemModels:
    per_row = ("resistivity", "rms", "doi_m", "reason", "history")
    return HemModels(parts[0].top_m, *(np.concatenate([getattr(each, name) for each in parts]) for name in per_row))
