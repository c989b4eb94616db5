"""The job that inverts a survey's TEM soundings, for every page that shows them."""

from core.jobs.job import Job
from core.tem.invert import TemModel, TemSettings, invert_soundings
from dashboard.components.job_panel import finished_result, follow_job
from dashboard.gate import Visit
from dashboard.page import Drawing

Models = dict[str, TemModel | str]
"""By sounding: its model, or why it has none."""


def tem_job(visit: Visit) -> Job[list[TemModel | str]]:
    return Job(invert_soundings, (list(visit.survey.soundings.values()), TemSettings()))


def tem_models(visit: Visit, drawing: Drawing | None = None) -> Models:
    """Empty while the job runs if there is a drawing to show that in; otherwise that is an error."""
    keys = visit.survey.soundings
    if not keys:
        return {}
    job = tem_job(visit)
    label = f"Inverting {len(keys)} TEM sounding{'s' * (len(keys) > 1)}"
    models = finished_result(visit, job) if drawing is None else follow_job(visit, drawing, job, label)
    return dict(zip(keys, models or [], strict=False))
