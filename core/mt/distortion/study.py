"""A decomposition with all that is needed to judge it."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Progress, ignore_progress
from core.mt.dimensionality.invariants import invariants_of
from core.mt.dimensionality.strike import (
    Direction,
    mean_direction,
    phase_tensor_strike,
    strikes_of,
    supported_strike,
    tipper_strike,
)
from core.mt.dimensionality.verdict import decades_of
from core.mt.distortion.decompose import METHOD_NAMES, Decomposition, DecompositionSettings, decompose
from core.mt.distortion.removal import Distortion
from core.mt.responses import Band, within
from core.mt.stack import Stack


@dataclass(frozen=True, eq=False)
class Study:
    band: Band
    result: Decomposition
    strike: Direction
    """Of the result, from 0 to 90°: the shared one, or the mean of the sites'."""
    phase_tensor: Direction
    """For comparison."""
    arrows: Direction
    """At right angles to the real arrows, from 0 to 180°."""
    arrow_strike_deg: float
    """Whichever of that strike and the one 90° on lies across the real arrows; NaN if they do not say."""

    @property
    def comparison(self) -> str:
        """What the phase tensor and the arrows say of the strike."""
        tensor = self.phase_tensor
        first = f"The phase tensor gives {tensor.mean_deg:.0f}° (or 90° on), spread ±{tensor.spread_deg:.0f}°."
        arrows = (
            f"Real arrows lie across {self.arrows.mean_deg:.0f}° ± {self.arrows.spread_deg:.0f}°, "
            f"so of the fit's two directions TE is {self.arrow_strike_deg:.0f}°."
        )
        if np.isnan(self.arrow_strike_deg):
            arrows = "No arrows settle which of the two directions is TE."
        return f"{first} {arrows}" if tensor.count else arrows


def study(
    stack: Stack, settings: DecompositionSettings, with_intervals: bool = True, progress: Progress = ignore_progress
) -> Study:
    band = settings.band or stack.span
    result, inside = decompose(stack, settings, with_intervals, progress), within(stack.period_s, band)
    strike = mean_direction(result.angles_deg[:, 0], 90)
    phase_tensor = phase_tensor_strike(
        strikes_of(stack, invariants_of(stack))["Phase tensor"][inside], int(result.periods.sum())
    )
    arrows = tipper_strike(stack)[inside]
    return Study(
        band, result, strike, phase_tensor, mean_direction(arrows, 180), supported_strike(strike.mean_deg, arrows)
    )


def study_decades(stack: Stack, settings: DecompositionSettings, progress: Progress = ignore_progress) -> list[Study]:
    """Each decade by itself, with one strike for all sites."""
    bands, studies = decades_of(stack.span), []
    for band in bands:
        studies.append(study(stack, replace(settings, band=band, per_site=False)))
        progress(len(studies) / len(bands))
    return studies


def distortions_of(result: Decomposition, settings: DecompositionSettings) -> list[Distortion | None]:
    """By site; None where there are no angles."""
    method = METHOD_NAMES[settings.method]
    return [
        Distortion(strike, twist, shear, method, settings.floor_percent) if np.isfinite(strike) else None
        for strike, twist, shear in result.angles_deg.tolist()
    ]
