"""What the dimensionality analysis has to say before a 2D inversion."""

from collections.abc import Sequence

import numpy as np

from core.mt.dimensionality.classes import ClassThresholds
from core.mt.dimensionality.verdict import decades_of, verdicts_of
from core.mt.quality.findings import in_words
from core.mt.responses import Band
from core.mt.shift_methods.factors import shared_azimuth
from core.mt.stack import stack_of
from core.mt.station import Station


def three_d_warning(stations: Sequence[Station], band: Band, limits: ClassThresholds) -> str:
    """Empty unless most stations are 3D in some decade. They should not be decomposed, which would hide it."""
    verdicts = verdicts_of(stack_of(stations), decades_of(band), limits)
    bands = [each.band for each in verdicts if 2 * each.class_counts.get("3D", 0) > sum(each.class_counts.values())]
    if not bands:
        return ""
    return (
        f"Most stations are 3D in {len(bands)} of {len(verdicts)} decades, {in_words((bands[0][0], bands[-1][1]))}. "
        "A 2D model of those periods can show what is not there; TM alone suffers least."
    )


def likely_strike(
    stations: Sequence[Station], profile_azimuth_deg: float, limits: ClassThresholds
) -> tuple[float, str]:
    """A strike to start from, and where it comes from."""
    stack = stack_of(stations)
    if not np.isfinite(stack.impedance).all(axis=(2, 3)).any():
        return shared_azimuth(stations), "the data's own axes"
    across = (profile_azimuth_deg + 90) % 180
    common = [each for each in verdicts_of(stack, decades_of(stack.span), limits) if each.has_common_strike]
    if not common:
        return round(across), "at right angles to the profile, since the data show no common strike"
    best = min(common, key=lambda each: each.strike.spread_deg)
    turns = round((across - best.strike.mean_deg) / 90)
    return round(
        best.strike.mean_deg + 90 * turns
    ) % 180, f"the phase tensor's {in_words(best.band)}, taken across the profile"
