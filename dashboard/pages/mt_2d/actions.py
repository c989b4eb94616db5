"""Starting, stopping and removing runs, and taking their numbers away."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from core.errors import SondageError
from core.formats.csv_writer import Columns, write_csv
from core.formats.section_files import cell_table, fit_table, station_table, write_netcdf, write_vtk
from core.mt.two_d.result import Inversion
from core.survey.runs import Run, new_run, remove_run, runs_of
from dashboard.components import runs
from dashboard.components.picker import PROFILE
from dashboard.gate import Visit
from dashboard.page import Action, Outcome, Payload, save
from dashboard.pages.mt_2d.choices import RUN, planned, shown_runs

VIEW_KEY = "view_2d"


def _start(visit: Visit, payload: Payload) -> Outcome:
    plan = planned(visit)
    if isinstance(plan.problem, str):
        raise SondageError(plan.problem)
    if payload[PROFILE.key] != plan.profile.name:
        raise SondageError("The profiles have changed since you last saw them. Look again, then start.")
    run, edit = new_run(visit.survey, plan.profile.name, plan.profile.keys, plan.settings)
    outcome = save(visit, edit)
    runs.jobs_of(visit).start(run)
    return replace(outcome, settings={RUN.key: run.id, VIEW_KEY: "model"})


def _acted_on(visit: Visit, payload: Payload) -> Run:
    run = runs_of(visit.survey).get(str(payload.get(RUN.key)))
    if run is None:
        raise SondageError("That run is no longer in the survey.")
    return run


def _stop(visit: Visit, payload: Payload) -> Outcome:
    visit.runner.cancel(runs.jobs_of(visit).job(_acted_on(visit, payload)))
    return Outcome()


def _again(visit: Visit, payload: Payload) -> Outcome:
    runs.jobs_of(visit).start(_acted_on(visit, payload))
    return Outcome()


def _remove(visit: Visit, payload: Payload) -> Outcome:
    run = _acted_on(visit, payload)
    return replace(save(visit, remove_run(run), f"Removed {run.name}."), settings={RUN.key: ""})


def _shown(visit: Visit, which: int = 0) -> tuple[Run, Inversion]:
    shown = shown_runs(visit)[which : which + 1]
    result = runs.result_of(visit, shown[0]) if shown else None
    if result is None:
        raise SondageError("There is no model yet. Start an inversion.")
    return shown[0], result


def _table(columns: Callable[[Inversion], Columns], which: int = 0) -> Callable[[Visit], bytes]:
    return lambda visit: write_csv(columns(_shown(visit, which)[1]))


def _history(result: Inversion) -> Columns:
    return {
        "iteration": np.arange(len(result.history), dtype=float),
        **dict(zip(("rms", "tau", "roughness"), result.history.T, strict=True)),
    }


def _netcdf(visit: Visit) -> bytes:
    run, result = _shown(visit)
    return write_netcdf(result, run.settings.strike_deg)


def _mesh(visit: Visit) -> bytes:
    problem = planned(visit).problem
    if isinstance(problem, str):
        raise SondageError(problem)
    mesh = problem.mesh
    distance, depth = (each.ravel() for each in np.meshgrid(mesh.y_m, mesh.depth_m))
    return write_csv(
        {
            "distance_m": distance,
            "depth_m": depth,
            "elevation_m": np.interp(distance, mesh.y_m, mesh.elevation_m) - depth,
        }
    )


# Stopping fixes what the survey keeps, so unlike other jobs' Cancel it is for those who may edit.
ACTIONS = {
    "start": Action(_start),
    "cancel-job": Action(_stop),
    "retry-job": Action(_again),
    "remove-run": Action(_remove),
}
DOWNLOADS = {
    "mesh.csv": _mesh,
    "section.csv": _table(cell_table),
    "other-section.csv": _table(cell_table, 1),
    "fit.csv": _table(fit_table),
    "stations.csv": _table(station_table),
    "iterations.csv": _table(_history),
    "section.vtk": lambda visit: write_vtk(_shown(visit)[1]),
    "section.nc": _netcdf,
}
