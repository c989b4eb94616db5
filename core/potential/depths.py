"""A source's refined depth, its range, and a second opinion."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.potential.euler import euler_depth
from core.potential.fields import axes_of, coordinates_of, part_of, places_of, steps_of, thinned
from core.potential.fitting import Fit, Guess, Window
from core.potential.nfg import length_and_intervals
from core.potential.pursuit import Pursuit
from core.potential.sampling import filled_values
from core.potential.shapes import INTRICATE

_PLAUSIBLE = 2.7
"""The χ² of a 90 % interval."""
# The unexplained share of a fit that gets a warning, and of one that shows no source at all.
_POOR, _POOREST = 0.03, 0.2
# In log depth, since no real body is one of the shapes: at least; at least in a field that the sources do not
# wholly explain, where another set of them may do as well; per unexplained share; and per overlap.
_LEAST_DOUBT, _DOUBT_OF_REST, _DOUBT_OF_MISFIT, _DOUBT_OF_OVERLAP = 0.05, 0.2, 5.0, 0.15
_WIDEST_RANGE = 10.0
"""The ratio of its ends."""


@dataclass(frozen=True)
class Source:
    """What the data say of a source, whatever the N. The depths are NaN where the fit does not settle them."""

    easting_m: float
    """Or the distance along a profile."""
    northing_m: float
    amplitude: float
    """Peak to trough of its anomaly; negative for a low."""
    misfit: float
    """The root mean square of what the fit leaves, over that amplitude."""
    scale_m: float
    """The fitted depth, settled or not."""
    reach_m: float
    """How far aside a high of the NFG is still its own."""
    warning: str = "The data do not settle its depth."
    depth_m: float = math.nan
    depth_low_m: float = math.nan
    depth_high_m: float = math.nan
    wide_depth_m: float = math.nan
    """Where a wide, thin body above the range would fit as well, its depth."""
    euler_depth_m: float = math.nan
    euler_index: float = math.nan
    shape: str = ""
    size_m: float = math.nan
    """Its width or its length, whichever is more; NaN for a compact one."""

    @property
    def place(self) -> complex:
        return complex(self.easting_m, self.northing_m)


def refined(pursuit: Pursuit, guess: Guess) -> Source | None:
    """Fit every shape to a source. None if it turns out to be no source."""
    window, near = pursuit.window_around(guess)
    fits = pursuit.fits_by_shape(window, [guess, *(pursuit.sources[at] for at in near)], every=True)
    fits = [
        fit for fit in fits if pursuit.is_credible(fit) and guess.distance_to(fit.sources[0].place) < 2 * guess.depth_m
    ]
    if not fits:
        return None
    best, variance, unexplained = (
        fits[0].sources[0],
        pursuit.variance(window, fits[0]),
        pursuit.unexplained_share(fits[0]),
    )
    # A single wild reading is fitted by a source far shallower than the spacing, and the regional by a huge one.
    shallowest, deepest = (
        0.4 * min(steps_of(pursuit.field)),
        length_and_intervals(pursuit.field)[0] / (3 if best.size_m else 2),
    )
    if unexplained > _POOREST or not shallowest < best.depth_m < deepest - best.half_sizes_m[0]:
        return None
    strength = pursuit.strength(best)
    source = Source(
        best.place.real,
        best.place.imag,
        math.copysign(strength, best.field(np.array([best.place + 1e-3 * best.depth_m]))[0]),
        math.sqrt(fits[0].misfit / len(window.value)) / strength,
        best.depth_m,
        max(1.2 * best.depth_m, 2 * window.step_m) + best.half_sizes_m[1],
    )
    others = [each for each in pursuit.sources if each is not guess]
    ends = _depth_ends(pursuit, window, fits, others)
    overlap = _overlap(best, others, pursuit.field.value.ndim) / strength
    doubt = _LEAST_DOUBT if pursuit.leaves_only_noise() else _DOUBT_OF_REST
    doubt += _DOUBT_OF_MISFIT * unexplained + _DOUBT_OF_OVERLAP * overlap
    above, below = (math.hypot(math.log(end / best.depth_m), doubt) for end in (min(ends), max(ends)))
    if above + below > math.log(_WIDEST_RANGE):
        return source
    low, high = best.depth_m * math.exp(-above), best.depth_m * math.exp(below)
    alike = [fit.sources[0] for fit in fits if fit.misfit < fits[0].misfit + 2 * _PLAUSIBLE * variance]
    warnings = {"No simple body fits well.": unexplained > _POOR, "It overlaps another source.": overlap > 0.2}
    euler_depth_m, euler_index = _second_opinion(pursuit, best, others)
    return replace(
        source,
        warning=" ".join(words for words, holds in warnings.items() if holds),
        depth_m=best.depth_m,
        depth_low_m=low,
        depth_high_m=high,
        wide_depth_m=min((each.depth_m for each in alike if each.size_m and each.depth_m < low), default=math.nan),
        euler_depth_m=euler_depth_m,
        euler_index=euler_index,
        shape=best.shape.name,
        size_m=2 * best.half_sizes_m[1] or math.nan,
    )


def _depth_ends(pursuit: Pursuit, window: Window, fits: Sequence[Fit], others: Sequence[Guess]) -> list[float]:
    """Depths that the range must span."""
    best, variance = fits[0], pursuit.variance(window, fits[0])
    is_noise = not pursuit.unexplained_share(best) or variance < 2 * best.misfit / len(window.value)
    # A wide body can mimic a compact one at any lesser depth, so it counts only where the data show more than one.
    is_compact = is_noise and best.sources[0].shape.penalty < INTRICATE
    ends = _plausible_depths(
        [fit for fit in fits if fit.sources[0].shape.penalty < INTRICATE or not is_compact], variance
    )
    if not is_noise:
        # The body is none of the shapes, so no test can choose among those that miss it about equally.
        ends += [fit.sources[0].depth_m for fit in fits if fit.misfit < 4 * best.misfit]
    if not pursuit.leaves_only_noise():
        # What is left unexplained pulls the fit, by about as much as the depth changes with the window.
        windows = [Window(pursuit.field, best.sources[:1], others, is_tight) for is_tight in (False, True)]
        moved = [each.fitted(best.sources[:1], best.order) for each in windows if len(each.value) > best.parameters]
        ends += [
            fit.sources[0].depth_m
            for fit in moved
            if pursuit.is_credible(fit) and pursuit.unexplained_share(fit) < _POOREST / 2
        ]
    return ends


def _plausible_depths(fits: Sequence[Fit], variance: float) -> list[float]:
    """The ends of the 90 % interval in each shape that the data allow."""
    asked, least, ends = fits[0].sources[0].shape.penalty, min(fit.misfit for fit in fits), []
    for fit in fits:
        source = fit.sources[0]
        behind = 0 if fit is fits[0] else (fit.misfit - least) / variance - max(asked - source.shape.penalty, 0)
        if behind < _PLAUSIBLE:
            half = min(fit.spread * math.sqrt(variance * (_PLAUSIBLE - max(behind, 0))), 5)
            ends += [source.depth_m * math.exp(way * half) for way in (-1, 1)]
    return ends


def _overlap(source: Guess, others: Sequence[Guess], dimensions: int) -> float:
    """How much the other sources' field bends over this one."""
    turns = np.exp(1j * np.pi * np.arange(4) / 4)[: dimensions**2]
    reach = np.outer(np.linspace(0, source.depth_m + source.half_sizes_m[0], 7), turns)
    either_side = np.sum([each.field(source.place + way * reach) for each in others for way in (-1, 1)], axis=0)
    return float(np.ptp(either_side)) / 2


def _second_opinion(pursuit: Pursuit, source: Guess, others: Sequence[Guess]) -> tuple[float, float]:
    """Euler's depth and its index. His equation holds for one singular point, so other sources are subtracted.

    A body much wider than it is deep has those points at its edges, with an index of 0.
    """
    field, place, index, half = pursuit.field, source.place, source.shape.index, source.half_sizes_m[0]
    if half > source.depth_m:
        is_across = half < abs(source.half_length_m)
        place, index = place + cmath.rect(half, cmath.phase(source.half_length_m * 1j**is_across)), 0.0
    reach = max(10 * source.depth_m, 12 * max(steps_of(field)))
    around = zip(axes_of(field), coordinates_of(place, field.value.ndim), strict=True)
    spans = tuple(slice(*np.searchsorted(axis, [at - reach, at + reach])) for axis, at in around)
    part = thinned(part_of(replace(field, value=filled_values(field)), spans), 400)
    if min(part.value.shape) < 5:
        return math.nan, math.nan
    alone = part.value - sum(each.field(places_of(axes_of(part))) for each in others)
    return euler_depth(replace(part, value=alone), place, source.depth_m, index), index
