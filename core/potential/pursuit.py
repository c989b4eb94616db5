"""Which highs of the NFG are sources: those under which a simple body explains an anomaly in the data themselves.

Highs are taken in order of what they would explain, and each source found is subtracted. A side lobe or an edge
effect then has nothing left to explain.
"""

import copy
import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import FloatArray, Progress
from core.potential.fields import Grid, Profile, axes_of, places_of, steps_of, thinned
from core.potential.fitting import Fit, Guess, Window
from core.potential.highs import High
from core.potential.polynomials import polynomial_fit, values_per_independent_one
from core.potential.shapes import INTRICATE, Shape

MOST_SOURCES = 15
_MOST_NEIGHBOURS = 2
_MOST_SETTLED = 6
"""Among more sources than this, fitting each again at every step takes long and gains little."""
_LEAST_SAMPLES = 9
# The χ² that a source must explain: over five standard deviations, since many places are tried.
_SIGNIFICANT = 30.0
_CURVED = 9.0
"""The χ² by which a curved background must beat a straight one."""
# As shares of the field's range.
_FAINTEST, _LEAST_NOISE = 0.02, 1e-3
_CLOSE = 0.025
"""The unexplained share of a close fit."""
_PROPORTIONS = (0.8, 0.6, 0.3), (0.5, 1.0, 0.6), (0.7, 3.0, 0.3)
"""Depths, half-lengths and half-widths to start a wide body from, in depths of the compact one."""
_PROBE = Shape("", lambda at, _: [each / (np.abs(at) ** 2 + 1) ** 1.5 for each in (1.0, at.real, at.imag)], math.nan)


class Pursuit:
    """The field is to be free of its trend, with a range of 1."""

    def __init__(self, field: Profile | Grid, shapes: Sequence[Shape]) -> None:
        self.field, self.shapes = field, shapes
        self.sources: list[Guess] = []
        self.noise = max(_white_noise(field), _LEAST_NOISE)

    def run(self, highs: Sequence[High], progress: Progress, most: int = MOST_SOURCES) -> None:
        queue = [(-self._probe(high)[0], order, high) for order, high in enumerate(highs)]
        heapq.heapify(queue)
        failed: list[Guess] = []
        while queue and len(failed) < 2 * most and len(self.sources) < most:
            _, order, high = heapq.heappop(queue)
            # Sources found since it was queued may have explained it.
            promise, start = self._probe(high)
            if start is None or any(_are_alike(start, each) for each in failed):
                continue
            if queue and promise < -0.8 * queue[0][0]:
                heapq.heappush(queue, (-promise, order, high))
            elif not self._add(start):
                failed.append(start)
            progress(0.7 * max(len(self.sources), len(failed) / 2) / most)
        for each in reversed(range(len(self.sources))):
            self._drop_if_background(each)
        for each in range(len(self.sources)):
            self._refit(each)
        for each in reversed(range(len(self.sources))):
            self._drop_if_needless(each)

    def leaves_only_noise(self) -> bool:
        return float(np.nanstd(self._unexplained())) < 1.1 * self.noise + 0.003

    def beats(self, rival: "Pursuit") -> bool:
        """Whether these sources account for the field clearly better, by the Bayesian information criterion."""
        own, rivals = self._unexplained(), rival._unexplained()
        independent = np.isfinite(own).sum() / values_per_independent_one(own)
        variances = [max(float(np.nanmean(each**2)), _LEAST_NOISE**2) for each in (rivals, own)]
        extra = self._parameters() - rival._parameters()
        return bool(independent * math.log(variances[0] / variances[1]) > INTRICATE + extra * math.log(independent))

    def window_around(self, source: Guess) -> tuple[Window, list[int]]:
        """The samples around a source, and which other sources overlap it enough to be fitted with it.

        A wide window pins the depth down better, but among unexplained anomalies it does more harm than good.
        """
        others = [at for at, each in enumerate(self.sources) if each is not source]
        apart = {at: _separation(source, self.sources[at]) for at in others if _are_level(source, self.sources[at])}
        near = sorted((at for at in apart if apart[at] < 2.5), key=apart.__getitem__)[:_MOST_NEIGHBOURS]
        fixed = [self.sources[at] for at in others if at not in near]
        together = [source, *(self.sources[at] for at in near)]
        window = Window(self.field, together, fixed)
        if len(window.value) >= _LEAST_SAMPLES and self.unexplained_share(window.weighed(together, 2)) < _CLOSE:
            return window, near
        near = [at for at in near if apart[at] < 1.3]
        fixed = [self.sources[at] for at in others if at not in near]
        return Window(self.field, [source, *(self.sources[at] for at in near)], fixed, is_tight=True), near

    def variance(self, window: Window, fit: Fit) -> float:
        return max(window.variance(fit), self.noise**2 / 2)

    def unexplained_share(self, fit: Fit) -> float:
        """The misfit beyond the noise, over the strength of the first source."""
        beyond = math.sqrt(max(fit.misfit / len(fit.residual) - (1.3 * self.noise) ** 2, 0))
        return beyond / max(self.strength(fit.sources[0]), 1e-12)

    def fits_by_shape(self, window: Window, sources: Sequence[Guess], every: bool = False) -> list[Fit]:
        """With the first source in each shape in turn, the most credible first.

        The background is curved where that does clearly better, which a tight window cannot tell.
        """
        shapes = [each for each in self.shapes if every or not each.is_between]
        straight = self._fitted(window, [[_start(window, sources, each), *sources[1:]] for each in shapes], 1, every)
        if window.is_tight:
            return straight
        bent = [window.fitted(each.sources, 2, moving=1) for each in straight if not each.sources[0].shape.is_between]
        best = self._ranked(window, bent or straight)[0]
        variance = self.variance(window, best)
        if _cost(straight[0], variance) - _cost(best, variance) < _CURVED:
            return straight
        return self._fitted(window, [each.sources for each in straight], 2, every)

    def _fitted(self, window: Window, starts: Sequence[Sequence[Guess]], order: int, every: bool) -> list[Fit]:
        """Neighbours move with the first source only where that gives a close fit; otherwise they would wander off."""
        fits = self._ranked(window, [window.fitted(each, order, moving=1) for each in starts])
        if len(starts[0]) == 1:
            return fits
        joint = [window.fitted(each.sources, order) for each in fits[:2]]
        unexplained = min(map(self.unexplained_share, joint))
        if every and unexplained < 0.005:
            joint += [window.fitted(each.sources, order) for each in fits[2:]]
        return self._ranked(window, [*joint, *fits[len(joint) :]]) if unexplained < _CLOSE else fits

    def strength(self, source: Guess) -> float:
        """Peak to trough of its field, out to three depths from it."""
        ring = np.exp(2j * np.pi * np.arange(8) / 8) if isinstance(self.field, Grid) else np.array([-1, 1 + 0j])
        reach = np.linspace(0, 3 * source.depth_m + min(source.half_sizes_m[1], 3 * source.depth_m), 13)
        return float(np.ptp(source.field(source.place + np.outer(reach, ring))))

    def is_credible(self, fit: Fit) -> bool:
        """Sources that are far stronger than the data can be made to fit anything."""
        return not fit.is_contrived and all(self.strength(each) < 2 for each in fit.sources)

    def _ranked(self, window: Window, fits: list[Fit]) -> list[Fit]:
        fits = [each for each in fits if self.is_credible(each)] or fits
        variance = self.variance(window, min(fits, key=lambda fit: fit.misfit))
        return sorted(fits, key=lambda fit: _cost(fit, variance))

    def _unexplained(self) -> FloatArray:
        field = thinned(self.field, 60_000 if isinstance(self.field, Profile) else 250)
        places = places_of(axes_of(field))
        left = field.value - sum(each.field(places) for each in self.sources)
        return np.asarray(left - polynomial_fit(left, 2))

    def _parameters(self) -> int:
        return sum(self.field.value.ndim + 1 + len(each.size_m) + len(each.weights) for each in self.sources)

    def _probe(self, high: High) -> tuple[float, Guess | None]:
        """How much of an anomaly is still unexplained under a high, and where to start fitting it."""
        best: tuple[float, Guess | None] = 0.0, None
        for share in (0.8, 0.4):
            start = Guess(_PROBE, high.place, max(share * high.depth_m, max(steps_of(self.field))))
            window = Window(self.field, [start], self.sources, is_tight=True)
            if len(window.value) >= _LEAST_SAMPLES:
                before, fit = window.weighed([]).misfit, window.weighed([start])
                gain = before - fit.misfit
                is_clear = gain > max(0.5 * _SIGNIFICANT * self.noise**2, 0.15 * before)
                if is_clear and self.strength(fit.sources[0]) > _FAINTEST / 2 and self._is_no_bend(window, [start]):
                    promise = math.sqrt(gain / len(window.value)) * gain / before
                    best = max(best, (promise, start), key=lambda each: each[0])
        return best

    def _add(self, start: Guess) -> bool:
        start = replace(start, shape=self.shapes[0])
        first = Window(self.field, [start], self.sources, is_tight=True).fitted([start]).sources[0]
        if abs(first.place - start.place) < 2 * start.depth_m and 0.2 < first.depth_m / start.depth_m < 4:
            start = first
        found = self._tried(start)
        # On a curved regional, a fit that starts too deep takes the two for one source.
        if found and self.unexplained_share(found[0]) > _CLOSE:
            shallow = self._tried(Guess(start.shape, found[0].sources[0].place, found[0].sources[0].depth_m / 3))
            found = shallow if shallow and self.unexplained_share(shallow[0]) < _CLOSE / 2 else found
        if found is None:
            return False
        fit, near = found
        self.sources.append(fit.sources[0])
        self._take(fit, [len(self.sources) - 1, *near])
        self._split_if_two(len(self.sources) - 1)
        # Its field bent the fits made before it, and what those left would now pass for further sources.
        if len(self.sources) > 1:
            self._settle(fit.sources[0])
        return True

    def _tried(self, start: Guess) -> tuple[Fit, list[int]] | None:
        """The fit of one more source, and the neighbours in it, unless the data do not bear it out."""
        window, near = self.window_around(start)
        if len(window.value) < _LEAST_SAMPLES + 4 * len(near):
            return None
        neighbours = [self.sources[at] for at in near]
        fit = self.fits_by_shape(window, [start, *neighbours])[0]
        without = window.weighed(neighbours, fit.order).misfit
        is_significant = without - fit.misfit > max(_SIGNIFICANT * self.noise**2, 0.2 * without)
        is_significant = is_significant and self._is_no_bend(window, fit.sources)
        return (fit, near) if is_significant and self._stand_apart(fit, start, near) else None

    def _is_no_bend(self, window: Window, sources: Sequence[Guess]) -> bool:
        """Whether the first source explains more than a curved regional would in its place."""
        without = window.weighed(sources[1:], 2).misfit
        return without - window.weighed(sources, 2).misfit > max(_SIGNIFICANT / 2 * self.noise**2, 0.1 * without)

    def _split_if_two(self, at: int) -> None:
        """Two bodies side by side are first taken for one wide one."""
        wide = self.sources[at]
        window, near = self.window_around(wide)
        if not wide.size_m or len(window.value) < _LEAST_SAMPLES + 4 * (len(near) + 1):
            return
        neighbours = [self.sources[each] for each in near]
        halves = (Guess(self.shapes[0], wide.place + way * wide.half_length_m, wide.depth_m) for way in (-0.6, 0.6))
        whole, pair = window.fitted([wide, *neighbours]), window.fitted([*halves, *neighbours])
        if pair.misfit > 5 * whole.misfit:
            return
        for _ in range(2):
            first, second, *rest = pair.sources
            pair = self.fits_by_shape(window, [second, first, *rest])[0]
        is_better = whole.misfit - pair.misfit > INTRICATE * self.variance(window, pair)
        if is_better and self._stand_apart(pair, wide, [at, *near]):
            self.sources.append(pair.sources[1])
            self._take(pair, [at, len(self.sources) - 1, *near])

    def _stand_apart(self, fit: Fit, start: Guess, replaced: Sequence[int]) -> bool:
        """Whether the sources are bodies of their own, rather than corrections to one another's shape."""
        has_strayed = fit.sources[0].distance_to(start.place) > 2 * start.depth_m + start.half_sizes_m[1]
        if has_strayed or fit.sources[0].depth_m > 4 * start.depth_m or not self.is_credible(fit):
            return False
        everything = [*fit.sources, *(each for at, each in enumerate(self.sources) if at not in replaced)]
        strengths = [self.strength(each) for each in everything]
        for source, strength in zip(fit.sources, strengths, strict=False):
            if strength < _FAINTEST:
                return False
            for other, others_strength in zip(everything, strengths, strict=True):
                apart = _separation(source, other)
                is_within = apart * (source.depth_m + other.depth_m) < 0.8 * min(source.depth_m, other.depth_m)
                is_outshone = apart < 1.5 and strength < 0.1 * others_strength
                if other is not source and _are_level(source, other) and (is_within or is_outshone):
                    return False
        return True

    def _settle(self, around: Guess) -> None:
        """Fit the few sources nearest to one again, and go on for as long as that pays well."""
        nearest = sorted(range(len(self.sources)), key=lambda at: _separation(around, self.sources[at]))[:4]
        before = float(np.nanstd(self._unexplained()))
        for _ in range(3 * (len(self.sources) <= _MOST_SETTLED)):
            for at in reversed(nearest):
                self._refit(at)
            before, earlier = float(np.nanstd(self._unexplained())), before
            if before > 0.85 * earlier or before < self.noise:
                break

    def _drop_if_background(self, at: int) -> None:
        """A deep source under shallow ones may only make up for their having the wrong shape."""
        deep = self.sources[at]
        if any(deep.depth_m > 2.5 * each.depth_m and _separation(deep, each) < 0.7 for each in self.sources):
            trial = copy.copy(self)
            trial.sources = self.sources[:at] + self.sources[at + 1 :]
            trial._settle(deep)
            if not self.beats(trial):
                self.sources = trial.sources

    def _refit(self, at: int) -> None:
        window, near = self.window_around(self.sources[at])
        if len(window.value) >= _LEAST_SAMPLES:
            fit = self.fits_by_shape(window, [self.sources[each] for each in (at, *near)])[0]
            if self._stand_apart(fit, self.sources[at], [at, *near]):
                self._take(fit, [at, *near])

    def _drop_if_needless(self, at: int) -> None:
        """A source goes if its neighbours, in any shape, do nearly as well without it."""
        window, near = self.window_around(self.sources[at])
        neighbours = [self.sources[each] for each in near]
        if len(window.value) >= _LEAST_SAMPLES:
            fit = window.fitted([self.sources[at], *neighbours])
            without = self.fits_by_shape(window, neighbours)[0] if near else window.weighed([])
            if without.misfit - fit.misfit > _SIGNIFICANT * self.variance(window, fit):
                return
            if near and self._stand_apart(without, neighbours[0], [at, *near]):
                self._take(without, near)
        del self.sources[at]

    def _take(self, fit: Fit, indices: Sequence[int]) -> None:
        for at, source in zip(indices, fit.sources, strict=True):
            self.sources[at] = source


def _start(window: Window, sources: Sequence[Guess], shape: Shape) -> Guess:
    """The first source in another shape, at the best of a few sizes and strikes."""
    source = sources[0]
    if shape == source.shape:
        return source
    if not shape.size_parameters:
        return Guess(shape, source.place, source.depth_m)
    turns = np.exp(1j * np.pi * np.arange(6) / 6) if shape.size_parameters > 1 else [1 + 0j]
    starts = []
    for (depth, length, width), turn in itertools.product((source.depth_m * np.array(_PROPORTIONS)).tolist(), turns):
        size = (length * turn.real, length * turn.imag, width)[: shape.size_parameters]
        starts.append(Guess(shape, source.place, depth, size))
    return min(starts, key=lambda each: window.weighed([each, *sources[1:]]).misfit)


def _cost(fit: Fit, variance: float) -> float:
    return fit.misfit / variance + fit.sources[0].shape.penalty


def _separation(first: Guess, second: Guess) -> float:
    """In units of their two depths together."""
    return min(first.distance_to(second.place), second.distance_to(first.place)) / (first.depth_m + second.depth_m)


def _are_level(first: Guess, second: Guess) -> bool:
    """To a far shallower source, a deep one is only background."""
    return 1 / 4 < first.depth_m / second.depth_m < 4


def _are_alike(first: Guess, second: Guess) -> bool:
    return _separation(first, second) < 0.4 and 0.5 < first.depth_m / second.depth_m < 2


def _white_noise(field: Profile | Grid) -> float:
    """The standard deviation, from the median fourth difference, in which a smooth field hardly shows."""
    differences = np.concatenate([np.diff(field.value, 4, axis=axis).ravel() for axis in range(field.value.ndim)])
    known = differences[np.isfinite(differences)]
    return float(np.median(np.abs(known))) / 0.6745 / math.sqrt(70) if len(known) else 0.0
