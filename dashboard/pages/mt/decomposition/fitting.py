"""From the URL's settings to a decomposition."""

from dataclasses import replace

import numpy as np

from core.jobs.job import Job
from core.mt.distortion.decompose import (
    DEFAULT_FLOOR_PERCENT,
    METHOD_NAMES,
    Decomposition,
    DecompositionSettings,
    decompose_each_period,
)
from core.mt.distortion.study import Study, study, study_decades
from core.mt.stack import Stack, stack_of
from dashboard.components.periods import asked_band
from dashboard.components.picker import STATION, chosen_profile, profile_stack
from dashboard.gate import Visit
from dashboard.page import Control

METHOD = Control("method")
STRIKES = Control("strikes")
FLIP = Control("flip")
FLOOR = Control("floor", typed=True)
HELD = {name: Control(f"hold_{name}", typed=True) for name in ("strike", "twist", "shear")}
STRIKE_CHOICES = {"one": "One for all", "each": "One each"}
FLIP_CHOICES = {"no": "As found", "yes": "Flipped 90°"}

_QUICK_TENSORS = 3000
_LIMITS_DEG = {"strike": 360, "twist": 90, "shear": 44.9}


def settings_of(visit: Visit, stack: Stack) -> DecompositionSettings:
    query = visit.query
    held = [query.number(HELD[name].key, np.nan, -limit, limit) for name, limit in _LIMITS_DEG.items()]
    strike, twist, shear = (None if np.isnan(each) else each for each in held)
    return DecompositionSettings(
        "smith" if query.choice(METHOD.key, METHOD_NAMES) == "smith" else "groom-bailey",
        asked_band(visit, stack.span),
        query.text(STRIKES.key) == "each",
        strike,
        twist,
        shear,
        query.number(FLOOR.key, DEFAULT_FLOOR_PERCENT, 0, 100),
    )


def study_job(visit: Visit) -> Job[Study]:
    stack = profile_stack(visit)
    return Job(study, (stack, settings_of(visit, stack)), is_quick=stack.period_s.size <= _QUICK_TENSORS)


def decades_job(visit: Visit) -> Job[list[Study]]:
    stack = profile_stack(visit)
    settings = replace(settings_of(visit, stack), band=None, per_site=False)
    return Job(study_decades, (stack, settings), is_quick=stack.period_s.size <= _QUICK_TENSORS / 3)


def oriented(visit: Visit, found: Study, settings: DecompositionSettings) -> Decomposition:
    """With x along the strike that was held, or that the arrows support; or 90° on, if the user flipped it."""
    if np.isnan(found.strike.mean_deg):
        return found.result
    strike = found.strike.mean_deg if np.isnan(found.arrow_strike_deg) else found.arrow_strike_deg
    if settings.strike_deg is not None or settings.shear_deg:
        strike = float(np.nanmedian(found.result.angles_deg[:, 0]))
    if visit.query.text(FLIP.key) == "yes":
        strike += 90 if strike < 90 else -90
    return found.result.turned_to(strike)


def each_period(visit: Visit, settings: DecompositionSettings, strike_deg: float) -> tuple[Stack, Decomposition]:
    """Of the chosen station, with strikes on the branch nearest the given one."""
    stack = stack_of([visit.survey.masked(STATION.chosen(visit, chosen_profile(visit).keys))])
    result = decompose_each_period(stack, settings)
    return stack, result.turned_to(strike_deg) if np.isfinite(strike_deg) else result
