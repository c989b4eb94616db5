"""Sources: where the NFG has a high, and the data bear it out."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.arrays import Progress, ignore_progress
from core.potential.depths import Source, refined
from core.potential.fields import MAGNETIC_UNIT, MGAL_IN_UNIT, Grid, Profile, axes_of, coordinates_of
from core.potential.highs import High, Search, interior
from core.potential.nfg import NfgSettings, length_and_intervals
from core.potential.polynomials import polynomial_fit
from core.potential.pursuit import Pursuit
from core.potential.shapes import gravity_shapes, magnetic_shapes

# By the number of dimensions.
_MOST_HARMONICS = {1: 1000, 2: 250}
_MOST_HIGHS_AN_N = 30
_MOST_GUESSED_MAGNETIC = 3


def find_sources(field: Profile | Grid, progress: Progress = ignore_progress) -> tuple[Source, ...]:
    """Strongest first. Highs are gathered over a wide range of N: no one N shows both shallow and deep sources."""
    highs = [high for each in _ladder(field) for high in _highs(field, NfgSettings(), each)[:_MOST_HIGHS_AN_N]]
    anomaly = field.value - polynomial_fit(field.value, 1)
    scale = float(np.nanmax(anomaly) - np.nanmin(anomaly))
    pursuit, is_magnetic = _pursued(replace(field, value=anomaly / scale), highs, lambda share: progress(0.7 * share))
    inside, sources = interior(np.isnan(field.value)), []
    for count, guess in enumerate(pursuit.sources):
        source = refined(pursuit, guess)
        if source is not None and inside[_node_at(field, source.place)]:
            shape = "magnetic " * (is_magnetic and bool(source.shape)) + source.shape
            sources.append(replace(source, amplitude=scale * source.amplitude, shape=shape))
        progress(0.7 + 0.3 * (count + 1) / len(pursuit.sources))
    return tuple(sorted(sources, key=lambda each: -float(f"{abs(each.amplitude):.6g}")))


def with_highs(field: Profile | Grid, settings: NfgSettings, sources: Sequence[Source]) -> list[tuple[Source, High]]:
    """Each source with its strongest closed high at the chosen N; failing that, at the nearest N that gives it one."""
    chosen = settings.harmonics
    assert chosen is not None
    own = replace(settings, harmonics=None, min_depth_m=0.0, max_depth_m=None, depth_step_m=None)
    in_proportion = replace(own, east_harmonics=None, north_harmonics=None)
    others = sorted(_ladder(field), key=lambda each: abs(math.log(each / chosen)))
    found: dict[int, High] = {}
    # The default settings come last: they found the sources, so no setting can hide one.
    for tried, harmonics in [(own, chosen), *((each, n) for each in (in_proportion, NfgSettings()) for n in others)]:
        if len(found) == len(sources):
            break
        for high in _highs(field, tried, harmonics):
            away = np.array([_remoteness(each, high) for each in sources])
            # Two close sources may share one high between them.
            for at in np.flatnonzero(away <= min(1, 1.3 * away.min() + 0.05)):
                found.setdefault(int(at), high)
    return [(source, found[at]) for at, source in enumerate(sources) if at in found]


def _pursued(field: Profile | Grid, highs: Sequence[High], progress: Progress) -> tuple[Pursuit, bool]:
    """The sources, and whether they are magnetic. Without a unit to say, they are so only on clear evidence."""
    gravity, magnetic = (Pursuit(field, shapes(field.value.ndim)) for shapes in (gravity_shapes, magnetic_shapes))
    if field.unit == MAGNETIC_UNIT or field.unit in MGAL_IN_UNIT:
        known = magnetic if field.unit == MAGNETIC_UNIT else gravity
        known.run(highs, progress)
        return known, known is magnetic
    gravity.run(highs, lambda share: progress(0.8 * share))
    if gravity.leaves_only_noise() and len(gravity.sources) < 2:
        return gravity, False
    # Magnetic shapes are the more pliant: given as many of them, they would win on any intricate field.
    most = min(max(len(gravity.sources) - 1, 1), _MOST_GUESSED_MAGNETIC)
    magnetic.run(highs, lambda share: progress(0.8 + 0.2 * share), most)
    return (magnetic, True) if magnetic.leaves_only_noise() and magnetic.beats(gravity) else (gravity, False)


def _remoteness(source: Source, high: High) -> float:
    """At most 1 for a high that can be the source's own."""
    return abs(high.place - source.place) / source.reach_m if 1 / 5 < high.depth_m / source.scale_m < 4 else math.inf


def _ladder(field: Profile | Grid) -> list[int]:
    """Values of N a factor of 1.4 apart."""
    most = min(length_and_intervals(field)[1], _MOST_HARMONICS[field.value.ndim])
    return [round(most / 1.4**step) for step in range(20) if step < 2 or most / 1.4**step >= 9]


@lru_cache(maxsize=64)
def _highs(field: Profile | Grid, settings: NfgSettings, harmonics: int) -> list[High]:
    return Search(field, settings, harmonics).highs(harmonics)


def _node_at(field: Profile | Grid, place: complex) -> tuple[int, ...]:
    along = zip(axes_of(field), coordinates_of(place, field.value.ndim), strict=True)
    return tuple(int(np.abs(axis - at).argmin()) for axis, at in along)
