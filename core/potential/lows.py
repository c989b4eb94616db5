"""Enclosed lows: closed minima of the NFG with a high on every side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import BoolArray, FloatArray, IntArray
from core.potential.highs import Search

OTHER_CAUSES = (
    "An enclosed low is the published sign of an oil or gas trap, but no proof of one: two dry bodies side by side, "
    "one wide body at a high N, side lobes and noise all make them."
)
OUTLINE_RATIO = 0.5
"""A low is outlined where the NFG is this share of its rim at that depth."""
# By the number of dimensions: about the most that noise alone gives on every side of a low.
_LEAST_RIM = {1: 2.0, 2: 3.0}
_MOST_LOPSIDED = 3.0
_MOST_LOWS = 30
_WAYS = 12


@dataclass(frozen=True, eq=False)
class Low:
    place: complex
    depth_m: float
    rim: float
    """The NFG of the weakest high around it, at its depth."""
    harmonics: tuple[int, int]
    """The first and the last N of the unbroken run in which it is there."""
    box_m: tuple[FloatArray, ...]
    """The depths, then the axes, of the part around it."""
    ratio: FloatArray
    """In that part, the NFG over the rim; 1 outside the low."""

    @property
    def footprint(self) -> BoolArray:
        """The nodes of its box that lie over it."""
        return np.asarray((self.ratio < OUTLINE_RATIO).any(axis=0))


def low_centres(search: Search, nfg: FloatArray, harmonics: int) -> FloatArray:
    """Rows of easting or distance, northing, and depth."""
    rows = [(search.place(node), search.depth_m[level]) for level, *node in _minima(search, nfg, harmonics)]
    return np.array([(place.real, place.imag, depth) for place, depth in rows]).reshape(-1, 3)


def enclosed_lows(search: Search, harmonics: int, tried: IntArray, centres: Sequence[FloatArray]) -> list[Low]:
    """The lows at one N, the most lasting first. `centres` are those of a sweep, for each N tried."""
    from scipy.ndimage import label

    nfg, lows = search.nfg(harmonics), list[Low]()
    taken = np.zeros(nfg.shape, dtype=bool)
    for index in _minima(search, nfg, harmonics):
        if taken[tuple(index)]:
            continue
        level, *node = index
        depth, reach = float(search.depth_m[level]), _reach_m(search, search.depth_m[level], harmonics)
        levels = np.flatnonzero(search.depth_m <= depth + reach / 2)
        rim = _flanks_by_depth(search, nfg, index, len(levels), harmonics).min(axis=1)
        spans = [np.flatnonzero(np.abs(axis - axis[at]) <= reach) for axis, at in zip(search.axes, node, strict=True)]
        box = np.ix_(levels, *spans)
        ratio = (nfg[box].T / np.where(rim >= _LEAST_RIM[len(search.axes)], rim, np.nan)).T
        parts = label(ratio < OUTLINE_RATIO)[0]
        own = parts == parts[level, *(at - span[0] for at, span in zip(node, spans, strict=True))]
        taken[box] |= own
        ratio = np.where(own | (ratio >= OUTLINE_RATIO), ratio, 1.0)
        box_m = search.depth_m[levels], *(axis[span] for axis, span in zip(search.axes, spans, strict=True))
        run = _run(search, (search.place(node), depth), harmonics, tried, centres)
        lows.append(Low(search.place(node), depth, float(rim[level]), run, box_m, ratio))
    return sorted(lows, key=lambda low: low.harmonics[0] - low.harmonics[1])


def _minima(search: Search, nfg: FloatArray, harmonics: int) -> IntArray:
    """Indices of the enclosed lows, the highest rim first.

    A side lobe's low has a high on one side only. One beneath a high that is stronger than those beside it is
    that high's shadow: the field has there been continued through the source.
    """
    is_lowest = np.zeros(nfg.shape, dtype=bool)
    is_lowest[1:-1] = (nfg[1:-1] < nfg[:-2]) & (nfg[1:-1] <= nfg[2:]) & search.inside
    index = np.argwhere(is_lowest)
    for step in np.argwhere(np.ones((3,) * nfg.ndim)) - 1:
        index = index[nfg[*index.T] <= nfg[*(index + step).T]]
    # Under a grid, two of the directions already rule out most.
    for ways in (2, _WAYS)[2 - len(search.axes) :]:
        flanks = _flanks(search, nfg, index, _reach_m(search, search.depth_m[index[:, 0]], harmonics), ways)
        rim = flanks.min(axis=1)
        is_enclosed = (rim >= _LEAST_RIM[len(search.axes)]) & (nfg[*index.T] < OUTLINE_RATIO * rim)
        is_enclosed &= flanks.max(axis=1) < _MOST_LOPSIDED * rim
        index, rim = index[is_enclosed], rim[is_enclosed]
    index = index[np.argsort(-rim, kind="stable")[:_MOST_LOWS]]
    is_in_the_open = [
        nfg[: each[0], *each[1:]].max() < _flanks_by_depth(search, nfg, each, each[0] + 1, harmonics).max(axis=0).min()
        for each in index
    ]
    return np.asarray(index[np.array(is_in_the_open, dtype=bool)])


def _flanks_by_depth(search: Search, nfg: FloatArray, low: IntArray, levels: int, harmonics: int) -> FloatArray:
    """Around the vertical through a low, as depth × direction."""
    column = np.column_stack([np.arange(levels), np.tile(low[1:], (levels, 1))])
    return _flanks(search, nfg, column, _reach_m(search, search.depth_m[[low[0]] * levels], harmonics))


def _reach_m(search: Search, depth_m: FloatArray, harmonics: int) -> FloatArray:
    """How far off a high still counts as enclosing: half as far again as the depth, or the shortest wavelength."""
    return np.maximum(1.5 * depth_m, 2 * max(np.ptp(axis) for axis in search.axes) / harmonics)


def _flanks(search: Search, nfg: FloatArray, index: IntArray, reach_m: FloatArray, ways: int = _WAYS) -> FloatArray:
    """The largest NFG within reach at the same depth, as start × direction. Highs at the edges do not count."""
    turn = np.exp(2j * np.pi * np.arange(0, _WAYS, _WAYS // ways) / _WAYS)
    directions = [np.array([-1.0, 1.0])] if len(search.axes) == 1 else [turn.imag, turn.real]
    along = reach_m[:, None, None] * np.linspace(0, 1, 17)
    nodes = [
        np.clip((start[:, None, None] + along * way[:, None] / (axis[1] - axis[0])).round(), 0, len(axis) - 1).astype(
            int
        )
        for start, way, axis in zip(index[:, 1:].T, directions, search.axes, strict=True)
    ]
    return np.asarray(np.where(search.inside[*nodes], nfg[index[:, :1, None], *nodes], 0).max(axis=2))


def _run(
    search: Search, start: tuple[complex, float], harmonics: int, tried: IntArray, centres: Sequence[FloatArray]
) -> tuple[int, int]:
    """Follow a low to lower and to higher N, for as long as there is one near where it last was."""
    length, ends = max(np.ptp(axis) for axis in search.axes), []
    step = max(axis[1] - axis[0] for axis in search.axes)
    for onward in (np.flatnonzero(tried < harmonics)[::-1], np.flatnonzero(tried > harmonics)):
        (place, depth), last = start, harmonics
        for at in onward:
            east, north, down = centres[at].T
            aside = np.abs(east + 1j * north - place) / max(length / tried[at], 1.5 * step)
            away = np.maximum(aside, np.abs(down - depth) / max(depth / 3, length / tried[at] / 2))
            if abs(tried[at] - last) > 1 + 0.04 * last or not (away <= 1).any():
                break
            nearest = away.argmin()
            place, depth, last = complex(east[nearest], north[nearest]), down[nearest], int(tried[at])
        ends.append(last)
    return ends[0], ends[1]
