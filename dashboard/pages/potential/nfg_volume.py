"""The NFG volume under a grid: isosurfaces, a depth slice, a vertical section, and a gallery of slices."""

import math
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.formats.csv_writer import write_csv
from core.formats.field_tables import nfg_table
from core.formats.grids.volumes import VOLUME_WRITERS
from core.jobs.job import Job
from core.potential.cuts import slices_of, strongest_node, vertical_section
from core.potential.fields import Grid, Profile
from core.potential.isosurface import Isosurface, isosurface, low_surface
from core.potential.nfg import NfgSettings, Volume, harmonics_by_axis, nfg_volume, with_sides
from core.potential.wells import placed_wells
from dashboard.components import controls, panels
from dashboard.components.field_picker import FIELD, chosen_key, prepared_field
from dashboard.components.nfg_controls import NfgControls, is_small, more_settings
from dashboard.components.nfg_findings import Findings
from dashboard.components.nfg_listing import downloads_of, draw_detail, draw_listing, listing_layout
from dashboard.components.pending import awaited, page_with_jobs
from dashboard.figures import nfg_volume as layers
from dashboard.figures.field_marks import Marks, marks_on_cut, paths
from dashboard.figures.nfg import gallery_figure, section_figure, slice_figure
from dashboard.figures.style import Figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing

_NFG = NfgControls("volume_n", resets="east_n,north_n")
_SIDES = Control("north_n", typed=True), Control("east_n", typed=True)
_LEVELS = Control("levels", slider="log")
_SLICE = Control("slice", slider="linear")
_CUT = Control("cut", slider="linear")
_CUT_ALONG = Control("cut_along", resets="cut")
_EXAGGERATION = Control("exaggeration", slider="log")
_VIEW, _LAYERS = Control("volume_view"), Control("layers")
_VIEWS = {"solid": "3D", "cut": "Section", "gallery": "Gallery"}
_PARTS = {
    "solid": ["volume-plot", "levels-box", "layers-box", "listing-box"],
    "cut": ["flat-plot", "listing-box"],
    "gallery": ["flat-plot"],
}
_DIRECTIONS = {"east": "West–east", "north": "South–north"}
_LAYER_NAMES = {
    "highs": "Highs",
    "lows": "Enclosed lows",
    "slice": "Depth slice",
    "cut": "Vertical section",
    "field": "Field on top",
    "sources": "Sources",
    "wells": "Wells",
}
_EXPORTS = {"netCDF": ".nc", "VTK": ".vtk", "CSV": ".csv"}
_EMPTY = "This survey has no gravity or magnetic grid. Add a grid or a table of points on the Files page."
_MOST_NODES_SHOWN_A_SIDE = 160

# A slice that is dragged, or a job that is awaited, asks for the same surfaces again and again.
_cached_isosurface = lru_cache(maxsize=4)(isosurface)


def _layout() -> Component:
    sides = [controls.text(_SIDES[1], "M along easting"), controls.text(_SIDES[0], "N along northing")]
    exports = [controls.command(kind, "download", f"volume{ending}") for kind, ending in _EXPORTS.items()]
    settings = [
        controls.select(FIELD, "Field"),
        *_NFG.layout(is_live=False),
        html.Div(controls.slider(_LEVELS, "Isosurface levels", is_range=True, minRange=0), id="levels-box"),
        controls.slider(_SLICE, "Depth slice"),
        controls.slider(_CUT, "Vertical section"),
        controls.segments(_CUT_ALONG, "", _DIRECTIONS),
        html.Div(id="field-notes"),
        controls.folded(
            "Layers and exaggeration",
            controls.checkboxes(_LAYERS, "Shown in 3D", _LAYER_NAMES),
            controls.slider(_EXAGGERATION, "Vertical exaggeration", **controls.log_scale(0.25, 25, 0.05)),
            id="layers-box",
        ),
        more_settings(html.Div(sides, className="pair")),
        controls.row(html.Span("Save as"), *exports),
    ]
    main = [
        panels.tabs(_VIEW, _VIEWS),
        panels.plot("volume", "volume.csv"),
        panels.plot("flat", "view.csv"),
        listing_layout(),
    ]
    return panels.workspace(settings, main, [panels.plot("slice", "slice.csv"), panels.plot("detail", "detail.csv")])


def _findings(visit: Visit, drawing: Drawing) -> Findings:
    grids = {key: each for key, each in visit.survey.inventory.fields.items() if not isinstance(each, Profile)}
    grid = prepared_field(visit, drawing, chosen_key(visit, drawing, grids, _EMPTY)).residual
    assert isinstance(grid, Grid)
    wells = placed_wells(grid, visit.survey.inventory.wells)
    settings, sweep, ground = _NFG.choose(visit, drawing, grid, _NFG.settings(visit, drawing, grid), wells)
    own = _with_own_sides(visit, drawing, grid, settings)
    if own != settings:
        ground = "M = {1} and N = {0} are set apart; empty their boxes to follow the curve.".format(
            *harmonics_by_axis(grid, own)
        )
    return Findings(grid, own, sweep, ground, wells)


def _with_own_sides(visit: Visit, drawing: Drawing, grid: Grid, settings: NfgSettings) -> NfgSettings:
    counts = []
    for box, nodes, usual in zip(_SIDES, grid.value.shape, harmonics_by_axis(grid, settings), strict=True):
        counts.append(round(visit.query.number(box.key, 2, 2, nodes - 1)) if visit.query.numbers(box.key, 1) else None)
        drawing.set(box, value=str(counts[-1] or ""), placeholder=str(usual))
    return with_sides(grid, settings, counts[1], counts[0])


def _volume(visit: Visit, drawing: Drawing, findings: Findings) -> Volume:
    value = findings.field.value
    stride = min(math.ceil(max(value.shape) / _MOST_NODES_SHOWN_A_SIDE), max(1, (min(value.shape) - 1) // 4))
    job = Job(nfg_volume, (findings.field, findings.settings, stride), is_small(findings.field))
    return awaited(visit, drawing, job, "Computing the NFG volume")


def _draw(visit: Visit, drawing: Drawing) -> None:
    findings = _findings(visit, drawing)
    grid, volume = findings.field, _volume(visit, drawing, findings)
    assert isinstance(grid, Grid)
    sources = findings.sources(visit, drawing)
    marks, view = findings.marks(sources), panels.draw_tabs(visit, drawing, _VIEW, _PARTS)
    level, axis, index = _planes(visit, drawing, volume)
    title, at = "{}, M = {}, N = {}".format(grid.name, *volume.harmonics), volume.axes[axis][index]
    notes = []
    if view == "solid":
        surfaces = _surfaces(visit, drawing, volume)
        drawing.plot("volume", _scene(visit, drawing, grid, volume, surfaces, marks), title)
        if surfaces[1] is None:
            notes.append(controls.note("The NFG does not cross the higher level in this volume.", "warning"))
    elif view == "gallery":
        drawing.plot("flat", gallery_figure(grid.name, volume, _gallery_levels(volume)), title)
    else:
        beside = marks_on_cut(marks, axis, at, 0.03 * float(np.ptp(volume.axes[axis])))
        figure = section_figure(*vertical_section(grid, volume, axis, index), beside, ("Easting", "Northing")[axis])
        drawing.plot("flat", figure, f"{title}, at {('northing', 'easting')[axis]} {at:,.0f} m")
    ends = volume.axes[1 - axis][[0, -1]]
    cut = paths(
        [ends + 1j * at if axis == 0 else at + 1j * ends], "Section", {"color": "white", "width": 1, "dash": "dot"}
    )
    drawing.plot("slice", slice_figure(grid.name, volume, level, marks, cut), "Depth slice")
    draw_detail(visit, drawing, findings, _NFG.key)
    draw_listing(visit, drawing, findings, sources)
    stride = round((volume.easting_m[1] - volume.easting_m[0]) / (grid.easting_m[1] - grid.easting_m[0]))
    notes += [controls.note(f"Computed on all nodes; one in {stride} is shown and saved each way.")] * (stride > 1)
    findings.finish(drawing, sources, *notes)


def _surfaces(visit: Visit, drawing: Drawing, volume: Volume) -> list[Isosurface | None]:
    outer, inner = sorted(visit.query.numbers(_LEVELS.key, 2) or (0, 0))
    if outer <= 0:
        outer, inner = (float(f"{each:.2g}") for each in np.nanpercentile(volume.nfg, [98.5, 99.7]))
    scale = controls.log_scale(min(0.1, outer), max(float(np.nanmax(volume.nfg)), inner), 0.02)
    drawing.set(_LEVELS, value=[math.log10(outer), math.log10(inner)], **scale)
    drawing.set(controls.readout(_LEVELS), children=f"{outer:.3g} and {inner:.3g}")
    return [_cached_isosurface(volume, outer) if outer < inner else None, _cached_isosurface(volume, inner)]


def _planes(visit: Visit, drawing: Drawing, volume: Volume) -> tuple[int, int, int]:
    """The slice's level, and the section's axis and index. By default both pass through the largest value."""
    along = visit.query.choice(_CUT_ALONG.key, _DIRECTIONS)
    axis, strongest, indices = list(_DIRECTIONS).index(along), strongest_node(volume), []
    drawing.set(_CUT_ALONG, value=along)
    for slider, places, usual in (
        (_SLICE, volume.depth_m, strongest[0]),
        (_CUT, volume.axes[axis], strongest[1 + axis]),
    ):
        indices.append(int(np.abs(places - visit.query.number(slider.key, places[usual])).argmin()))
        step = float(f"{places[1] - places[0]:.6g}")
        drawing.set(slider, min=places[0], max=places[-1], step=step, value=places[indices[-1]])
        drawing.set(controls.readout(slider), children=f"{places[indices[-1]]:,.0f} m")
    return indices[0], axis, indices[1]


def _scene(
    visit: Visit, drawing: Drawing, grid: Grid, volume: Volume, surfaces: list[Isosurface | None], marks: Marks
) -> Figure:
    # The section would hide half the volume, so it appears once it has been moved.
    usual = [each for each in _LAYER_NAMES if each != "cut" or visit.query.numbers(_CUT.key, 1)]
    shown = visit.query.choices(_LAYERS.key, _LAYER_NAMES, usual)
    shown = usual if not shown and visit.query.text(_LAYERS.key) else shown
    side = max(np.ptp(each) for each in volume.axes)
    exaggeration = visit.query.number(
        _EXAGGERATION.key, float(f"{0.4 * side / np.ptp(volume.depth_m):.2g}"), 0.01, 1000
    )
    drawing.set(_LAYERS, value=shown)
    drawing.set(_EXAGGERATION, value=math.log10(exaggeration))
    drawing.set(controls.readout(_EXAGGERATION), children=f"×{exaggeration:.2g}")
    level, axis, index = _planes(visit, Drawing(), volume)
    every = {
        "lows": layers.low_layer(low_surface(marks.lows)),
        "highs": layers.high_layer(surfaces),
        "slice": layers.slice_layer(volume, level),
        "cut": layers.cut_layer(volume, axis, index),
        "field": layers.field_layer(grid, volume),
        "sources": layers.source_layer(marks.sources),
        "wells": layers.well_layer(marks.wells),
    }
    traces = [trace for name, own in every.items() if name in shown for trace in own]
    return layers.volume_figure(grid.name, volume, traces, exaggeration)


def _gallery_levels(volume: Volume) -> list[int]:
    return sorted({round(share * (len(volume.depth_m) - 1)) for share in np.linspace(0.1, 0.9, 9)})


def _export(ending: str, visit: Visit) -> bytes:
    findings = _findings(visit, Drawing())
    return VOLUME_WRITERS[ending](_volume(visit, Drawing(), findings), findings.field.system)


def _part(is_slice: bool, visit: Visit) -> bytes:
    """The numbers of the slice; or of the gallery if that is on show, and else of the vertical section."""
    volume = _volume(visit, Drawing(), _findings(visit, Drawing()))
    level, axis, index = _planes(visit, Drawing(), volume)
    if is_slice or visit.query.text(_VIEW.key) == "gallery":
        return write_csv(nfg_table(slices_of(volume, [level] if is_slice else _gallery_levels(volume))))
    northing, easting = (each[[index]] if at == axis else each for at, each in enumerate(volume.axes))
    return write_csv(
        nfg_table(replace(volume, easting_m=easting, northing_m=northing, nfg=volume.nfg.take([index], axis + 1)))
    )


PAGE = page_with_jobs(
    (
        "nfg-volume",
        "NFG volume",
        "The normalized full gradient under a grid. Closed surfaces mark sources; those on the edges are artefacts.",
    ),
    _layout,
    _draw,
    {
        **{f"volume{ending}": partial(_export, ending) for ending in VOLUME_WRITERS},
        "slice.csv": partial(_part, True),
        "view.csv": partial(_part, False),
        **downloads_of(lambda visit: _findings(visit, Drawing())),
    },
)
