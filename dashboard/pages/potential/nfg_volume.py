"""The NFG volume under a grid, as isosurfaces and a depth slice."""

import math
from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.formats.csv_writer import write_csv
from core.formats.result_tables import nfg_table
from core.jobs.job import Job
from core.potential.fields import Grid, Profile
from core.potential.isosurface import isosurface
from core.potential.nfg import Volume, nfg_volume
from dashboard.components import controls, panels
from dashboard.components.job_panel import finished_result, follow_job
from dashboard.components.nfg_controls import chosen_field, chosen_settings, nfg_controls
from dashboard.figures.nfg import slice_figure, volume_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing, Page

_LEVELS = Control("levels", slider="log")
_SLICE = Control("slice", slider="linear")
_EMPTY = "This survey has no gravity or magnetic grid. Add a grid or a table of points on the Files page."
_MOST_NODES_SHOWN_A_SIDE = 160
_MOST_QUICK_NODES = 400_000
_MOST_QUICK_BLANKS = 10_000


def _layout() -> Component:
    settings = [
        *nfg_controls(),
        controls.slider(_LEVELS, "Isosurface levels", is_range=True, minRange=0),
        controls.slider(_SLICE, "Depth slice"),
        html.Div(id="volume-notes"),
        html.Div(id="field-notes"),
    ]
    return panels.workspace(settings, [panels.plot("volume", "volume.csv")], [panels.plot("slice", "slice.csv")])


def _job(visit: Visit, drawing: Drawing | None = None) -> Job[Volume]:
    drawing = drawing or Drawing()
    grids = {key: each for key, each in visit.survey.inventory.fields.items() if not isinstance(each, Profile)}
    grid = chosen_field(visit, drawing, grids, _EMPTY)
    assert isinstance(grid, Grid)
    stride = math.ceil(max(grid.value.shape) / _MOST_NODES_SHOWN_A_SIDE)
    stride = min(stride, max(1, (min(grid.value.shape) - 1) // 4))
    is_quick = grid.value.size <= _MOST_QUICK_NODES and np.isnan(grid.value).sum() <= _MOST_QUICK_BLANKS
    return Job(nfg_volume, (grid, chosen_settings(visit, drawing, grid), stride), bool(is_quick))


def _draw(visit: Visit, drawing: Drawing) -> None:
    job = _job(visit, drawing)
    grid, _, stride = job.arguments
    volume = follow_job(visit, drawing, job, "Computing the NFG volume")
    if volume is None:
        drawing.set("columns", className="columns stale")
        return
    outer, inner = sorted(visit.query.numbers(_LEVELS.key, 2) or (0, 0))
    if outer <= 0:
        outer, inner = (float(f"{each:.2g}") for each in np.nanpercentile(volume.nfg, [98.5, 99.7]))
    scale = controls.log_scale(min(0.1, outer), max(float(np.nanmax(volume.nfg)), inner), 0.02)
    drawing.set(_LEVELS, value=[math.log10(outer), math.log10(inner)], **scale)
    drawing.set(controls.readout(_LEVELS), children=f"{outer:.3g} and {inner:.3g}")
    level, depth = _slice_index(visit, volume), volume.depth_m
    drawing.set(_SLICE, min=depth[0], max=depth[-1], step=float(f"{depth[1] - depth[0]:.6g}"), value=depth[level])
    drawing.set(controls.readout(_SLICE), children=f"{depth[level]:,.0f} m")

    surfaces = [isosurface(volume, outer) if outer < inner else None, isosurface(volume, inner)]
    title = "{}, M = {}, N = {}".format(grid.name, *volume.harmonics)
    drawing.plot("volume", volume_figure(grid.name, volume, surfaces, level), title)
    drawing.plot("slice", slice_figure(grid.name, volume, level), "Depth slice")
    notes = [controls.note(f"Computed on all nodes; one in {stride} is shown each way.")] * (stride > 1)
    if surfaces[1] is None:
        notes.append(controls.note(f"The NFG does not cross {inner:.3g} in this volume.", "warning"))
    drawing.set("volume-notes", children=notes)


def _slice_index(visit: Visit, volume: Volume) -> int:
    """By default, the depth of the largest value away from the edges."""
    rows, columns = (slice(count // 10, count - count // 10) for count in volume.nfg.shape[1:])
    strongest = volume.depth_m[np.nan_to_num(volume.nfg[:, rows, columns]).max(axis=(1, 2)).argmax()]
    return int(np.abs(volume.depth_m - visit.query.number(_SLICE.key, strongest)).argmin())


def _slice(visit: Visit) -> bytes:
    volume = finished_result(visit, _job(visit))
    level = [_slice_index(visit, volume)]
    return write_csv(nfg_table(replace(volume, depth_m=volume.depth_m[level], nfg=volume.nfg[level])))


PAGE = Page(
    "nfg-volume",
    "NFG volume",
    "The normalized full gradient under a grid. Closed surfaces mark sources; those on the edges are artefacts.",
    _layout,
    _draw,
    downloads={
        "volume.csv": lambda visit: write_csv(nfg_table(finished_result(visit, _job(visit)))),
        "slice.csv": _slice,
    },
    job=_job,
)
