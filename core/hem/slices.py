"""Cuts through airborne models."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray, IntArray
from core.hem.flight import Flight
from core.hem.invert import HemModels
from core.inversion.layers import layer_at, middles
from core.inversion.section import Section, colour_limits

_SAMPLE_ROWS = 5000
_ROUND_DEPTHS_M = np.outer(10.0 ** np.arange(-1, 4), [1, 1.5, 2, 3, 4, 5, 6, 8]).ravel()


@dataclass(frozen=True, eq=False)
class Inverted:
    """Models for some rows of a flight."""

    flight: Flight
    rows: IntArray
    """Ascending."""
    models: HemModels

    def spread(self, values: FloatArray) -> FloatArray:
        """A value for each model as one for each of the flight's rows."""
        every = np.full(len(self.flight.lines.line), np.nan)
        every[self.rows] = values
        return every

    def at_depth(self, depth_m: float) -> FloatArray:
        """Resistivity under each of the flight's rows; NaN below the depth of investigation."""
        resistivity = self.models.resistivity[:, layer_at(self.models.top_m, depth_m)]
        return self.spread(np.where(depth_m <= self.models.doi_m, resistivity, np.nan))

    def lines(self) -> list[str]:
        """Those that were inverted."""
        firsts = {label: rows[0] for label, rows in self.flight.lines.rows_by_line.items()}
        at = np.minimum(np.searchsorted(self.rows, list(firsts.values())), len(self.rows) - 1)
        return [label for (label, row), found in zip(firsts.items(), self.rows[at], strict=True) if row == found]

    def section(self, line: str, most_columns: int) -> Section:
        """Its keys are row numbers, from 1."""
        rows = thinned(self.flight.lines.rows_by_line[line], most_columns)
        at, models = np.searchsorted(self.rows, rows), self.models
        distance = self.flight.lines.distance_m[rows]
        return Section(
            [str(row + 1) for row in rows.tolist()],
            distance if distance[-1] > 0 else np.full(len(rows), np.nan),
            self.flight.elevation_m[rows],
            [models.top_m] * len(rows),
            list(models.resistivity[at]),
            models.rms[at],
            models.doi_m[at],
        )

    def colour_limits(self) -> tuple[float, float]:
        """One scale for every cut, from what lies above the depth of investigation."""
        sample = thinned(np.arange(len(self.rows)), _SAMPLE_ROWS)
        seen = middles(self.models.top_m) <= self.models.doi_m[sample, None]
        return colour_limits(self.models.resistivity[sample][seen])

    def usual_depths_m(self) -> list[float]:
        """Up to six round depths, down to where half the soundings still see."""
        known = self.models.doi_m[np.isfinite(self.models.doi_m)]
        deepest = max(float(np.median(known)), 1.0) if len(known) else 1.0
        wanted = deepest * np.array([0.05, 0.15, 0.3, 0.5, 0.7, 0.95])
        return sorted({round(float(each), 2) for each in _ROUND_DEPTHS_M[layer_at(_ROUND_DEPTHS_M, wanted)]})


def thinned(rows: IntArray, most: int) -> IntArray:
    """Every so many."""
    return rows[:: max(1, -(-len(rows) // most))]
