"""Starting a survey's 2D runs, following them, and keeping their results."""

import logging
import threading
import time
from dataclasses import replace
from functools import lru_cache

from core.errors import SondageError
from core.jobs.job import Job, State, Status
from core.mt.shift_methods.factors import Factors
from core.mt.static_shift import Shift
from core.mt.two_d.invert import invert_profile
from core.mt.two_d.problem import problem_of
from core.mt.two_d.result import Inversion
from core.survey.runs import Run, keep_result, kept_result, runs_of, stations_to_invert
from core.survey.store import Store
from core.survey.view import open_survey
from dashboard.components.job_panel import show_job
from dashboard.gate import Visit
from dashboard.page import Drawing

_WATCH_EVERY_S = 0.5


def run_job(visit: Visit, run: Run) -> Job[Inversion]:
    return _job(visit.store, visit.survey.listing.id, run)


def start(visit: Visit, run: Run) -> None:
    """A thread waits for the end, so that the result is kept even if nobody is looking."""
    visit.runner.retry(run_job(visit, run))
    if (status := visit.runner.ensure(run_job(visit, run))).state == State.FAILED:
        raise SondageError(f"{run.name} could not start. {status.message}")
    threading.Thread(target=_watch, args=(visit, run), daemon=True).start()


def result_of(visit: Visit, run: Run, drawing: Drawing | None = None) -> Inversion | None:
    """The kept result, else the best model so far. With a drawing, the job panel shows how it goes.

    Looking never starts a run; only `start` does.
    """
    if kept := kept_result(visit.store, visit.survey.listing.id, run):
        return kept
    job = run_job(visit, run)
    status = visit.runner.status(job) or Status(State.FAILED, message="It was interrupted, and left no model.")
    result = status.result or visit.runner.so_far(job)
    if result and status.state in (State.DONE, State.CANCELLED):
        result = status.result or replace(result, ending="It was stopped; this is the best model so far.")
        keep_result(visit.store, visit.survey.listing.id, run, result)
    elif drawing is not None:
        show_job(visit, drawing, job, status, run.name)
        drawing.set("job-cancel", children="Stop", disabled=not visit.can_edit)
        drawing.set("job-retry", disabled=not visit.can_edit)
    return result


def freed_factors(visit: Visit, keys: tuple[str, ...], azimuth_deg: float) -> dict[str, dict[str, Factors]]:
    """By a short name, the free shifts of finished runs in these axes, where the stations are corrected as then."""
    survey, methods = visit.survey, {}
    for run in runs_of(survey).values():
        is_comparable = run.settings.free_shifts and abs((run.settings.strike_deg - azimuth_deg + 90) % 180 - 90) < 0.06
        if is_comparable and set(keys) & set(run.keys) and (result := kept_result(visit.store, survey.listing.id, run)):
            then = open_survey(visit.store, survey.listing.id, run.revision)
            freed = dict(zip(result.keys, result.shifts.T.tolist(), strict=True))
            methods[f"2D {run.name.partition(':')[0].lower()}"] = {
                key: Factors(replace(Shift(*freed.get(key, ())), azimuth_deg=azimuth_deg))
                if (then.mt.setup(key), then.mt.distortion(key)) == (survey.mt.setup(key), survey.mt.distortion(key))
                else Factors(Shift(azimuth_deg=azimuth_deg), warning="It has been corrected otherwise since that run.")
                for key in keys
            }
    return methods


def _watch(visit: Visit, run: Run) -> None:
    try:
        while (status := visit.runner.status(run_job(visit, run))) and status.is_active:
            time.sleep(_WATCH_EVERY_S)
        result_of(visit, run)
    except SondageError as error:
        logging.getLogger("sondage").warning("A 2D run could not be kept yet: %s", error)


@lru_cache(maxsize=16)
def _job(store: Store, survey_id: str, run: Run) -> Job[Inversion]:
    stations = stations_to_invert(open_survey(store, survey_id, run.revision), run.keys, run.settings)
    return Job(invert_profile, (problem_of(stations, run.settings), run.settings))
