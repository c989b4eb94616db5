"""What QC reports, and the thresholds that it goes by."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.arrays import BoolArray, FloatArray
from core.mt.masks import Mask
from core.mt.responses import Band
from core.thresholds import Thresholds, threshold

Severity = Literal["error", "warning", "minor"]
"""An error makes the station wrong or useless as it stands, and a warning asks for a look. What is minor is normal
in good data, such as a ragged end: it is offered for masking, but not listed."""

SEVERITIES: tuple[Severity, ...] = "error", "warning", "minor"


@dataclass(frozen=True)
class QualityThresholds(Thresholds):
    """The names are stored and are typed on the command line, so they never change."""

    bad_decades: float = threshold(0.5, "Shortest bad stretch (decades)", 0, 10)
    redo_percent: float = threshold(50.0, "Bad share that is an error (%)", 1, 100)
    error_percent: float = threshold(20.0, "Large error (% of |Z|)", 0.1, 1000)
    spike_percent: float = threshold(30.0, "Spike (% of |Z|)", 1, 1000)
    quadrant_margin: float = threshold(5.0, "Phase beyond quadrant (°)", 0, 90)
    dplus_percent: float = threshold(12.0, "D+ misfit (% of |Z|)", 0.1, 1000)
    near_field_slope: float = threshold(0.9, "Near-field slope", 0.1, 10)
    gap_decades: float = threshold(0.6, "Gap (decades)", 0.1, 10)
    short_decades: float = threshold(0.9, "Range short by (decades)", 0.1, 10)
    largest_tipper: float = threshold(1.0, "Largest tipper", 0.05, 100)
    split_factor: float = threshold(3.0, "Split of xy and yx (factor)", 1.05, 1e6)
    lowest_resistivity: float = threshold(0.03, "Lowest resistivity (Ω·m)", 0, 1e3)
    highest_resistivity: float = threshold(3e5, "Highest resistivity (Ω·m)", 10, 1e15)
    same_place_m: float = threshold(2.0, "Same place within (m)", 0, 1e5)
    far_spacings: float = threshold(6.0, "Far away (station spacings)", 1, 1e6)
    unlike_phase: float = threshold(12.0, "Unlike neighbours: phase (°)", 1, 180)
    unlike_factor: float = threshold(10.0, "Unlike neighbours: resistivity (factor)", 1.1, 1e9)


@dataclass(frozen=True)
class Finding:
    check: str
    severity: Severity
    message: str
    band: Band | None = None
    points: tuple[Mask, ...] = ()
    """Those that it is about."""
    suggests_mask: bool = False
    """The points are surely bad, rather than odd."""
    fixes: tuple[tuple[str, ...], ...] = ()
    """Sets of fixes that would each mend it, the likeliest first."""


def rounded(value: float, figures: int) -> str:
    return np.format_float_positional(value, figures, fractional=False, trim="-")


def in_words(band: Band) -> str:
    low, high = (rounded(each, 3) for each in band)
    return f"at {low} s" if low == high else f"from {low} to {high} s"


def listed(names: Sequence[str]) -> str:
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def band_of(period_s: FloatArray, chosen: BoolArray) -> Band:
    return float(period_s[chosen][0]), float(period_s[chosen][-1])


def clusters(period_s: FloatArray, chosen: BoolArray) -> Iterator[BoolArray]:
    """The chosen periods in groups over a decade apart, since a sentence for each point would bury the rest."""
    at = np.flatnonzero(chosen)
    for group in np.split(at, np.flatnonzero(period_s[at[1:]] > 10 * period_s[at[:-1]]) + 1) if len(at) else ():
        member = np.zeros(len(chosen), dtype=bool)
        member[group] = True
        yield member
