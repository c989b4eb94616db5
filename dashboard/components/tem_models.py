"""The job that inverts a survey's TEM soundings, for every page that shows them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import FloatArray
from core.inversion.section import Section, stitched
from core.jobs.job import Job
from core.tem.invert import TemModel, TemSettings, invert_soundings
from core.tem.sounding import Sounding
from dashboard.components.job_panel import finished_result, follow_job
from dashboard.gate import Visit
from dashboard.page import Drawing

Models = dict[str, TemModel | str]
"""By sounding: its model, or why it has none."""


def tem_job(visit: Visit) -> Job[list[TemModel | str]]:
    """Without the user's choices of gates, so that masking one does not invert every sounding again."""
    soundings = [replace(each, used_by_hand=(), masked_by_hand=()) for each in visit.survey.soundings.values()]
    return Job(invert_soundings, (soundings, TemSettings()))


def tem_model(visit: Visit, sounding: Sounding) -> TemModel | str:
    """One sounding's, at once."""
    return finished_result(visit, Job(invert_soundings, ([sounding], TemSettings()), is_quick=True))[0]


def tem_models(visit: Visit, drawing: Drawing | None = None) -> Models:
    """Empty while the job runs if there is a drawing to show that in; otherwise that is an error."""
    soundings = visit.survey.soundings
    if not soundings:
        return {}
    job = tem_job(visit)
    label = f"Inverting {len(soundings)} TEM sounding{'s' * (len(soundings) > 1)}"
    models = finished_result(visit, job) if drawing is None else follow_job(visit, drawing, job, label)
    return {
        key: tem_model(visit, each) if each.used_by_hand or each.masked_by_hand else model
        for (key, each), model in zip(soundings.items(), models or [], strict=False)
    }


def tem_section(visit: Visit, models: Models, keys: Sequence[str], distance_m: FloatArray) -> Section:
    """Of some soundings, at ascending distances, for `stitched_figure`."""
    elevation = [visit.survey.soundings[key].position.elevation_m for key in keys]
    return stitched(keys, np.asarray(distance_m), elevation, [models.get(key) for key in keys])
