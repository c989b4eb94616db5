"""Layered models side by side along a line."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core.arrays import FloatArray


class Model(Protocol):
    @property
    def top_m(self) -> FloatArray: ...

    @property
    def resistivity(self) -> FloatArray: ...

    @property
    def rms(self) -> float: ...

    @property
    def doi_m(self) -> float: ...


@dataclass(frozen=True, eq=False)
class Section:
    """A column a site. A site without a model has NaN for its resistivity, misfit and depth of investigation."""

    keys: Sequence[str]
    distance_m: FloatArray
    """Ascending; NaN throughout if the sites can only be put in order."""
    elevation_m: FloatArray
    """Of the ground; NaN where unknown."""
    top_m: Sequence[FloatArray]
    resistivity: Sequence[FloatArray]
    rms: FloatArray
    doi_m: FloatArray


def stitched(
    keys: Sequence[str], distance_m: FloatArray, elevation_m: Sequence[float], models: Sequence[Model | str | None]
) -> Section:
    """From each site's model, or the reason that it has none. Sites without a distance are left out, unless all are."""
    kept = np.flatnonzero(np.isfinite(distance_m) | np.isnan(distance_m).all()).tolist()
    found = [None if isinstance(model := models[at], str) else model for at in kept]
    return Section(
        [keys[at] for at in kept],
        distance_m[kept],
        np.array(elevation_m, dtype=float)[kept],
        [each.top_m if each else np.zeros(1) for each in found],
        [each.resistivity if each else np.full(1, np.nan) for each in found],
        np.array([each.rms if each else np.nan for each in found]),
        np.array([each.doi_m if each else np.nan for each in found]),
    )


def colour_limits(resistivity: FloatArray, stray_percent: float = 1) -> tuple[float, float]:
    """Nearly all of the values (ohm-m), and at least a decade, so that noise does not look like structure."""
    known = np.log10(resistivity[np.isfinite(resistivity) & (resistivity > 0)], dtype=float)
    low, high = np.percentile(known, [stray_percent, 100 - stray_percent]) if len(known) else (1, 2)
    spare = max(0.0, 1 - (high - low)) / 2
    return float(10 ** (low - spare)), float(10 ** (high + spare))
