"""The numbers behind the MT 1D page's figures."""

import numpy as np

from core.errors import SondageError
from core.formats.csv_writer import stacked, write_csv
from core.formats.model_tables import layer_table, mt_fit_table, section_table, tem_fit_table
from core.mt.layered_models.joint import JointModel
from dashboard.components.job_panel import finished_result
from dashboard.components.picker import STATION
from dashboard.components.tem_models import tem_model
from dashboard.gate import Visit
from dashboard.pages.em.mt_1d.models import StationModels, section_job, section_of, station_models


def _chosen(visit: Visit) -> tuple[str, StationModels]:
    key = STATION.chosen(visit, visit.survey.inventory.stations)
    return key, station_models(visit, key)


def _fit(visit: Visit) -> bytes:
    _, models = _chosen(visit)
    return write_csv(mt_fit_table(models.data, models.by_name))


def _models(visit: Visit) -> bytes:
    key, models = _chosen(visit)
    table = stacked([layer_table(key, name, model) for name, model in models.by_name.items()])
    shift = models.joint.shift if isinstance(models.joint, JointModel) else np.nan
    return write_csv({**table, "joint_shift": np.full(len(table["station"]), shift)})


def _decay(visit: Visit) -> bytes:
    key, models = _chosen(visit)
    if models.pair is None:
        raise SondageError(f"No TEM sounding is paired with {key}.")
    sounding = visit.survey.soundings[models.pair.sounding]
    model = models.joint.tem if isinstance(models.joint, JointModel) else tem_model(visit, sounding)
    return write_csv(tem_fit_table(sounding, model))


def _section(visit: Visit) -> bytes:
    return write_csv(section_table(section_of(visit, finished_result(visit, section_job(visit)))))


DOWNLOADS = {"fit.csv": _fit, "models.csv": _models, "decay.csv": _decay, "section.csv": _section}
