"""Checks of airborne data."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from core.arrays import BoolArray, FloatArray, Progress, ignore_progress
from core.hem.forward import ppm_and_jacobian
from core.hem.invert import HemSettings, invert_readings
from core.hem.readings import Readings
from core.hem.system import Description

_SAMPLE_ROWS = 40
# A target under 1, so that soundings which all fit can still be told apart.
_CHECK = HemSettings(layers=20, target_rms=0.6, iterations=12)
_SUSPECT_RMS = 1.3
_BETTER_WITHOUT = 0.6
_ODD_RATIO = 1.25
_COAXIAL_FACTOR = 4.0


@dataclass(frozen=True)
class OddPair:
    pair: int
    inphase_ratio: float
    """The median of observed over what the other pairs predict."""
    quadrature_ratio: float

    @property
    def factor(self) -> float | None:
        """4, -4 or -1, where both ratios say that the pair is stored multiplied by that."""
        ratios = np.array([self.inphase_ratio, self.quadrature_ratio])
        candidates = _COAXIAL_FACTOR, -_COAXIAL_FACTOR, -1.0
        return next((each for each in candidates if (np.abs(ratios / each - 1) < _ODD_RATIO - 1).all()), None)

    def message(self, description: Description) -> str:
        pair = description.pairs[self.pair]
        ratios = f"{self.inphase_ratio:.3g} (in-phase) and {self.quadrature_ratio:.3g} (quadrature)"
        columns = f"{pair.inphase_column}, {pair.quadrature_column}"
        return f"{pair.label} ({columns}) is at odds with the other pairs: {ratios} times what they predict."

    def advice(self, description: Description) -> str:
        scale = description.pairs[self.pair].scale
        remedy = f"A scale of {scale / self.factor:g} would mend it." if self.factor else "Check its columns and scale."
        return f"{self.message(description)} {remedy}"


def flags_of(readings: Readings, highest_m: float) -> dict[str, BoolArray]:
    """Which soundings each check points out, by what it says of them."""
    return {
        "a dummy or missing value": np.isnan(readings.ppm).any(axis=1) | np.isnan(readings.height_m),
        "a value that is negative beyond its error, and not fitted": readings.is_negative().sum(axis=1) > 0,
        f"the bird higher than {highest_m:g} m": readings.height_m > highest_m,
    }


def sample_of(readings: Readings) -> Readings:
    """A few soundings with a height and most of their values, from all over the survey."""
    present = np.isfinite(readings.ppm).sum(axis=1) * (readings.height_m > 0)
    rows = np.flatnonzero(present >= np.percentile(present, 75))
    return readings.at_rows(rows[:: -(-len(rows) // _SAMPLE_ROWS)])


def odd_pairs(sample: Readings, progress: Progress = ignore_progress) -> list[OddPair]:
    """The one or two pairs without which a layered earth fits far better, if it is far from their values."""
    sample = replace(sample, error_percent=5.0, error_ppm=5.0)
    everyone = range(len(sample.pairs))
    reversed_pairs = [pair for pair in everyone if sample.with_pairs([pair]).is_negative().mean() > 0.5]
    sound = [pair for pair in everyone if pair not in reversed_pairs]
    if len(sound) < 2:
        return []
    rms, predicted = _fit(sample, sound)
    left_out: tuple[int, ...] = ()
    for size in (1, 2):
        if rms > _SUSPECT_RMS and len(sound) - size >= 2:
            fits = {out: _fit(sample, [each for each in sound if each not in out]) for out in combinations(sound, size)}
            best = min(fits, key=lambda out: fits[out][0])
            if fits[best][0] < _BETTER_WITHOUT * rms:
                left_out, (rms, predicted) = best, fits[best]
    ratios = [_median(observed / expected) for observed, expected in zip(sample.ppm.T, predicted.T, strict=True)]
    found = [OddPair(pair, *ratios[2 * pair : 2 * pair + 2]) for pair in sorted([*reversed_pairs, *left_out])]
    return [each for each in found if _is_odd(each.inphase_ratio) or _is_odd(each.quadrature_ratio)]


def with_coaxial_rescaled(description: Description, odd: list[OddPair]) -> tuple[Description, list[str]]:
    """Undo the contractors' habits of storing coaxial data times 4 or negative, and say what was found."""
    pairs, messages = list(description.pairs), []
    for each in odd:
        if each.factor and pairs[each.pair].orientation == "CX":
            pairs[each.pair] = replace(pairs[each.pair], scale=pairs[each.pair].scale / each.factor)
            done = f"It is taken as stored × {each.factor:g}, and scaled by {pairs[each.pair].scale:g}."
            messages.append(f"{each.message(description)} {done}")
        else:
            messages.append(each.advice(description))
    return replace(description, pairs=tuple(pairs)), messages


def _fit(sample: Readings, pairs: list[int]) -> tuple[float, FloatArray]:
    """The median RMS of models fitted to some pairs, and what they predict for all."""
    models = invert_readings(sample.with_pairs(pairs), _CHECK)
    solved, predicted = models.reason == 0, np.full(sample.ppm.shape, np.nan)
    earths = sample.height_m[solved], np.diff(models.top_m), models.resistivity[solved]
    predicted[solved] = ppm_and_jacobian(sample.pairs, *earths)[0]
    return _median(models.rms) if solved.any() else np.inf, predicted


def _median(values: FloatArray) -> float:
    return float(np.nanmedian(values)) if np.isfinite(values).any() else np.nan


def _is_odd(ratio: float) -> bool:
    return ratio < 1 / _ODD_RATIO or ratio > _ODD_RATIO
