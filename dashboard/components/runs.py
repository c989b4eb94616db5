"""A survey's 2D runs, as the pages show and use them."""

from dataclasses import replace

from core.jobs.job import State
from core.mt.shift_methods.factors import Factors
from core.mt.static_shift import Shift
from core.mt.two_d.result import Inversion
from core.survey.run_jobs import RunJobs
from core.survey.runs import Run, kept_result, runs_of
from core.survey.view import open_survey
from dashboard.components.job_panel import show_job
from dashboard.gate import Visit
from dashboard.page import Drawing


def jobs_of(visit: Visit) -> RunJobs:
    return RunJobs(visit.store, visit.runner, visit.survey.listing.id)


def result_of(visit: Visit, run: Run, drawing: Drawing | None = None) -> Inversion | None:
    """The kept result, else the best model so far. With a drawing, the job panel shows how it goes."""
    status = jobs_of(visit).settle(run)
    if status.state != State.DONE and drawing is not None:
        show_job(visit, drawing, jobs_of(visit).job(run), status, run.name)
        drawing.set("job-cancel", children="Stop", disabled=not visit.can_edit)
        drawing.set("job-retry", disabled=not visit.can_edit)
    return status.result


def keep_finished(visit: Visit) -> None:
    """Before an export, so that it lacks no run that ended unseen."""
    for run in jobs_of(visit).unkept(visit.survey):
        jobs_of(visit).settle(run)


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
