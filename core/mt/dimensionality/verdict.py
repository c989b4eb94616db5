"""What a set of stations says of the ground in a band of periods."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from core.mt.dimensionality.classes import WAL_CLASSES, ClassThresholds, wal_class
from core.mt.dimensionality.invariants import Invariants, invariants_of
from core.mt.dimensionality.strike import Direction, phase_tensor_strike, strikes_of, supported_strike
from core.mt.responses import Band, within
from core.mt.stack import Stack

_WIDEST_SPREAD_DEG = 20.0
_MEANINGS = {
    "1D": "1D",
    "2D": "2D",
    "3D/2Dtwist": "2D under a twist",
    "3D/1D2D": "1D or 2D under galvanic distortion",
    "3D/2Ddiag": "2D with a diagonal tensor",
    "3D/2D": "2D under galvanic distortion",
    "3D": "3D",
    "undetermined": "undetermined",
}


@dataclass(frozen=True, eq=False)
class Verdict:
    band: Band
    station_class: FloatArray
    """The WAL class of each station in the band, as an index; NaN without data."""
    values: dict[str, FloatArray]
    """μ, η and |β| of every station and period in the band."""
    shares_under: dict[str, float]
    """Of those, under their thresholds."""
    strikes: dict[str, FloatArray]
    """By method, those that are determined."""
    strike: Direction
    """Of the phase tensor; NaN where too few data have one."""
    arrow_strike_deg: float
    """The one of its two directions that the arrows support, or NaN."""

    @property
    def class_counts(self) -> dict[str, int]:
        """Of stations, commonest first."""
        counts = {name: int((self.station_class == at).sum()) for at, name in enumerate(WAL_CLASSES)}
        return {name: count for name, count in sorted(counts.items(), key=lambda each: -each[1]) if count}

    @property
    def has_common_strike(self) -> bool:
        return self.strike.spread_deg <= _WIDEST_SPREAD_DEG

    @property
    def sentence(self) -> str:
        if not self.class_counts:
            return "No station has a whole tensor in this band."
        (first, count), *others = self.class_counts.items()
        total = sum(self.class_counts.values())
        words = (
            f"{'Mostly' if 2 * count > total else 'Mixed; most often'} {_MEANINGS[first]} ({count} of {total} stations"
        )
        words += f"; {others[0][1]} more {_MEANINGS[others[0][0]]})." if others else ")."
        return f"{words} {self._strike_sentence()}"

    def _strike_sentence(self) -> str:
        mean, spread = self.strike.mean_deg, self.strike.spread_deg
        if np.isnan(mean):
            return "Strike is undetermined: the phases hardly split, or by less than their errors."
        if not self.has_common_strike:
            return f"There is no common strike: directions spread by ±{spread:.0f}°."
        arrows = f"the arrows support {self.arrow_strike_deg:.0f}°"
        if np.isnan(self.arrow_strike_deg):
            arrows = (
                "the arrows support neither" if len(self.strikes["Tipper"]) > 2 else "there are no arrows to choose by"
            )
        return f"Strike {mean:.0f}° or {mean + 90:.0f}°, spread ±{spread:.0f}°; {arrows}."


def verdicts_of(stack: Stack, bands: list[Band], limits: ClassThresholds) -> list[Verdict]:
    invariants = invariants_of(stack)
    strikes = strikes_of(stack, invariants)
    return [_verdict(stack, invariants, strikes, band, limits) for band in bands]


def decades_of(span: Band) -> list[Band]:
    """Whole decades; an end that reaches less than a third of the way into one joins its neighbour."""
    low, high = np.log10(span)
    inner = [10.0**power for power in range(int(np.ceil(low + 1 / 3)), int(np.floor(high - 1 / 3)) + 1)]
    return list(zip([span[0], *inner], [*inner, span[1]], strict=True))


def _verdict(
    stack: Stack, invariants: Invariants, strikes: dict[str, FloatArray], band: Band, limits: ClassThresholds
) -> Verdict:
    inside = within(stack.period_s, band)

    def taken(values: FloatArray) -> FloatArray:
        return values[inside & np.isfinite(values)]

    values = {
        name: np.abs(taken(invariants.value[key]))
        for name, key in (("mu", "bahr_mu"), ("eta", "bahr_eta"), ("beta", "pt_beta"))
    }
    shares = {
        name: float(np.mean(each < getattr(limits, name))) if len(each) else np.nan for name, each in values.items()
    }
    determined = {method: taken(each) for method, each in strikes.items()}
    strike = phase_tensor_strike(determined["Phase tensor"], len(values["beta"]))
    is_common = strike.spread_deg <= _WIDEST_SPREAD_DEG
    arrows = supported_strike(strike.mean_deg, determined["Tipper"]) if is_common else np.nan
    return Verdict(band, _station_classes(stack, band, limits), values, shares, determined, strike, arrows)


def _station_classes(stack: Stack, band: Band, limits: ClassThresholds) -> FloatArray:
    """That of the mean tensor. Over decades, opposite splits would cancel, so the most general of theirs counts."""
    parts = decades_of(band) if band[1] > 50 * band[0] else [band]
    classes = np.hstack([wal_class(invariants_of(stack.averaged(each)), limits, i7_errors=2) for each in parts])
    undetermined = WAL_CLASSES.index("undetermined")
    general = np.fmax.reduce(np.where(classes == undetermined, -1, classes), axis=1)
    return np.where(general < 0, undetermined, general)
