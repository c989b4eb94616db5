"""Choosing a potential field, and getting it as the survey has prepared it."""

from collections.abc import Mapping

import numpy as np

from core.errors import SondageError
from core.geography import project
from core.jobs.job import Job
from core.potential.fields import Field, Grid, Points
from core.potential.preparation import Preparation, Prepared, prepare
from core.survey.potential import preparation_of
from dashboard.components import controls
from dashboard.components.pending import awaited
from dashboard.gate import Visit
from dashboard.page import Control, Drawing

FIELD = Control(
    "field", resets="line,n,section_n,volume_n,east_n,north_n,n_by,compare,depth,levels,slice,cut,exaggeration"
)
NO_FIELDS = "This survey has no gravity or magnetic data. Add a grid, a profile or a table of points on the Files page."
_MOST_QUICK_POINTS = 30_000
_MOST_QUICK_NODES = 1_100_000


def chosen_key(visit: Visit, drawing: Drawing, fields: Mapping[str, Field], when_empty: str = NO_FIELDS) -> str:
    if not fields:
        raise SondageError(when_empty)
    key = visit.query.choice(FIELD.key, fields)
    if visit.query.text(FIELD.key) not in ("", key):
        drawing.set("banner", children=f"{visit.query.text(FIELD.key)} cannot be shown on this page; this is {key}.")
    drawing.set(FIELD, data=controls.options(fields), value=key)
    drawing.context[FIELD.key] = key
    return key


def mt_stations_on(visit: Visit, grid: Grid) -> list[tuple[str, complex]]:
    """Their names and places in the grid's coordinates; none if it has no coordinate system."""
    placed = {key: each.position for key, each in visit.survey.fixed.items() if each.position.is_geographic}
    if not (placed and grid.system):
        return []
    lat, lon = np.array([(each.lat, each.lon) for each in placed.values()]).T
    return list(zip(placed, map(complex, *project(lat, lon, grid.system)), strict=True))


def is_quick_to_prepare(field: Field, steps: Preparation) -> bool:
    if isinstance(field, Points):
        area = np.ptp(field.easting_m) * np.ptp(field.northing_m)
        return bool(
            field.value.size <= _MOST_QUICK_POINTS and area <= _MOST_QUICK_NODES * (steps.spacing_m or area) ** 2
        )
    return steps == Preparation() or field.value.size <= _MOST_QUICK_NODES


def prepared_field(visit: Visit, drawing: Drawing, key: str) -> Prepared:
    field, steps = visit.survey.inventory.fields[key], preparation_of(visit.survey, key)
    if is_quick_to_prepare(field, steps):
        return prepare(field, steps)
    return awaited(visit, drawing, Job(prepare, (field, steps)), "Preparing the field")
