"""From the URL to the next run's settings, and to the runs on view."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from core.errors import SondageError
from core.mt.profiles import MtProfile
from core.mt.responses import Band
from core.mt.stack import stack_of
from core.mt.station import Station
from core.mt.two_d.advice import likely_strike, three_d_warning
from core.mt.two_d.problem import Problem, problem_of
from core.mt.two_d.settings import MODES, Settings, Tuning
from core.survey.runs import Run, runs_of, stations_to_invert
from core.survey.triage import class_thresholds
from core.survey.view import Survey
from dashboard.components.periods import asked_band
from dashboard.components.picker import chosen_profile
from dashboard.gate import Visit
from dashboard.page import Control

STRIKE = Control("strike", typed=True)
FITTED = Control("modes")
BAND = Control("band_2d", slider="log")
SHIFTS = Control("shifts")
MESH = Control("mesh")
TUNING = {name: Control(f"2d_{name}", typed=True) for name in Tuning.by_name()}
RUN = Control("run")
OTHER = Control("against")
SHIFT_CHOICES = {"corrected": "As corrected", "free": "Left free"}
MESH_CHOICES = {"coarse": "Coarse", "medium": "Medium", "fine": "Fine"}


@dataclass(frozen=True, eq=False)
class Plan:
    """What Start would do."""

    profile: MtProfile
    span: Band
    settings: Settings
    strike_source: str
    problem: Problem | str
    """Or why there can be none."""
    warnings: list[str]


def planned(visit: Visit) -> Plan:
    survey, query, profile = visit.survey, visit.query, chosen_profile(visit)
    undecomposed, limits = tuple(survey.masked(key) for key in profile.keys), class_thresholds(survey)
    span = stack_of(undecomposed).span
    decomposed = {each.strike_deg for key in profile.keys if (each := survey.mt.distortion(key))}
    default, source = (
        (min(decomposed), "the decomposition's")
        if len(decomposed) == 1
        else _likely_strike(undecomposed, profile.azimuth_deg, limits)
    )
    tuning = {
        name: query.number(TUNING[name].key, getattr(Tuning(), name), *each.metadata["limits"])
        for name, each in Tuning.by_name().items()
    }
    strike = query.number(STRIKE.key, default, -360, 360)
    settings = Settings(
        float(default if abs(strike - default) < 0.051 else strike),
        tuple(query.choices(FITTED.key, MODES, ("te", "tm"))),
        asked_band(visit, span, BAND),
        query.text(SHIFTS.key) == "free",
        query.choice(MESH.key, ["medium", *MESH_CHOICES]),
        Tuning(**tuning),
    )
    problem = _problem(tuple(stations_to_invert(survey, profile.keys, settings).items()), settings)
    warnings = [three_d_caution(survey, profile.keys, settings.band)]
    if any(abs((each - settings.strike_deg + 45) % 90 - 45) > 1 for each in decomposed):
        warnings.append("These stations are decomposed at another strike, so their TE and TM would be mixed.")
    return Plan(profile, span, settings, source * (settings.strike_deg == default), problem, warnings)


def three_d_caution(survey: Survey, keys: Sequence[str], band: Band | None) -> str:
    undecomposed = tuple(map(survey.masked, keys))
    return _three_d_warning(undecomposed, band or stack_of(undecomposed).span, class_thresholds(survey))


def shown_runs(visit: Visit) -> list[Run]:
    """The chosen run, by default the newest, and any that it is compared with."""
    runs = runs_of(visit.survey)
    if not runs:
        return []
    first, second = runs[visit.query.choice(RUN.key, runs)], runs.get(visit.query.text(OTHER.key))
    return [first] if second in (None, first) else [first, runs[visit.query.text(OTHER.key)]]


_likely_strike = lru_cache(maxsize=8)(likely_strike)
_three_d_warning = lru_cache(maxsize=8)(three_d_warning)


@lru_cache(maxsize=8)
def _problem(stations: tuple[tuple[str, Station], ...], settings: Settings) -> Problem | str:
    try:
        problem = problem_of(dict(stations), settings)
        problem.require_memory()
    except SondageError as error:
        return str(error)
    return problem
