"""Choosing N: the largest NFG against the number of harmonics, and the published rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.arrays import BoolArray, FloatArray, IntArray, Progress, ignore_progress
from core.potential.fields import Grid, Profile
from core.potential.highs import Search
from core.potential.lows import Low, enclosed_lows, low_centres
from core.potential.nfg import PUBLISHED_SHARE, NfgSettings, length_and_intervals

# By the number of dimensions.
_EVERY_N_UP_TO = {1: 120, 2: 50}
_MOST_HARMONICS = {1: 500, 2: 100}
# Fewer harmonics than this draw much the same picture whatever the field.
_FEWEST_TO_CHOOSE = 8


@dataclass(frozen=True, eq=False)
class Sweep:
    """The largest NFG away from the edges, for each N."""

    harmonics: IntArray
    nfg: FloatArray
    depth_m: FloatArray
    is_closed: BoolArray
    """It is a closed high, rather than the top, the foot or the side of the part that was searched."""
    lows: tuple[FloatArray, ...]
    """For each N, the easting or distance, northing and depth of each enclosed low."""

    @property
    def can_be_chosen(self) -> BoolArray:
        return self.is_closed & are_enough(self.harmonics)

    @property
    def is_relative_maximum(self) -> BoolArray:
        rises = np.diff(self.nfg) > 0
        return np.asarray(np.concatenate([[False], rises[:-1] & ~rises[1:], [False]]) & self.can_be_chosen)


@dataclass(frozen=True)
class Choice:
    harmonics: int
    ground: str
    """A sentence that says why."""


def are_enough(tried: IntArray) -> BoolArray:
    return np.asarray(tried >= min(_FEWEST_TO_CHOOSE, tried[-1] // 2))


def harmonics_to_try(field: Profile | Grid) -> list[int]:
    """Every N at first, then steps of 3 %."""
    most = min(length_and_intervals(field)[1], _MOST_HARMONICS[field.value.ndim])
    tried = list(range(2, min(most, _EVERY_N_UP_TO[field.value.ndim]) + 1))
    while tried[-1] < most:
        tried.append(min(round(1.03 * tried[-1]), most))
    return tried


def sweep_harmonics(
    field: Profile | Grid, settings: NfgSettings, tried: Sequence[int] = (), progress: Progress = ignore_progress
) -> Sweep:
    tried = tried or harmonics_to_try(field)
    search, rows, lows = Search(field, settings, max(tried)), [], []
    for harmonics in tried:
        section = search.nfg(harmonics)
        high, is_closed = search.strongest(section, harmonics)
        lows.append(low_centres(search, section, harmonics))
        rows.append((high.nfg, high.depth_m, is_closed))
        progress(len(rows) / len(tried))
    nfg, depth, closed = np.array(rows).T
    return Sweep(np.array(tried, dtype=np.int64), nfg, depth, closed > 0, tuple(lows))


def choose_harmonics(field: Profile | Grid, sweep: Sweep) -> Choice:
    """The first relative maximum (Aghajani et al., 2009); without one, the published share of the intervals."""
    if sweep.is_relative_maximum.any():
        first = int(sweep.harmonics[sweep.is_relative_maximum][0])
        return Choice(first, f"N = {first} is the first relative maximum of the curve.")
    share = round(PUBLISHED_SHARE * length_and_intervals(field)[1])
    open_to_choice = sweep.harmonics[sweep.can_be_chosen] if sweep.can_be_chosen.any() else sweep.harmonics
    nearest = int(open_to_choice[np.abs(open_to_choice - share).argmin()])
    ground = f"N = {nearest} is the nearest tried to the published {PUBLISHED_SHARE:.0%} of the intervals."
    return Choice(nearest, f"The curve has no relative maximum. {ground}")


@lru_cache(maxsize=8)
def lows_at(field: Profile | Grid, settings: NfgSettings, sweep: Sweep) -> list[Low]:
    """The enclosed lows at the chosen N, each with the run of N in the sweep over which it persists."""
    assert settings.harmonics is not None
    search = Search(field, settings, settings.harmonics)
    return enclosed_lows(search, settings.harmonics, sweep.harmonics, sweep.lows)
