"""The model builder's layout and drawing."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.potential.bodies import KINDS, plan_outline, section_outlines
from core.potential.cuts import strongest_node, vertical_section
from core.potential.depths import Source
from core.potential.fields import Grid, Profile
from core.potential.lows import OTHER_CAUSES
from core.potential.models import anomaly_of, source_at
from core.potential.nfg import NfgSettings, Section, Volume, nfg_section, nfg_volume
from dashboard.components import controls, panels
from dashboard.components.nfg_controls import NfgControls, more_settings
from dashboard.components.nfg_findings import Findings
from dashboard.components.nfg_listing import three_figures
from dashboard.figures.field_maps import field_figure
from dashboard.figures.field_marks import Marks, marks_on_cut, plan_marks
from dashboard.figures.harmonics import curve_figure
from dashboard.figures.nfg import section_figure, slice_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing
from dashboard.pages.potential.model_builder.model import Model, body_table, chosen_model, model_controls, seed_control

_NFG = NfgControls("model_n", "model_depth")
_PLAN = Control("model_map")
_PLANS = {"field": "Field", "slice": "Strongest slice"}
_MOST_SIMPLE_SAMPLES, _MOST_SIMPLE_BODIES = 100, 4


def layout() -> Component:
    settings = [
        *model_controls(),
        *_NFG.layout(is_live=False),
        html.Div(controls.segments(_PLAN, "The map shows", _PLANS), id="plan-box"),
        controls.button("Save into this survey", "save-model", id="save-model"),
        more_settings(seed_control()),
    ]
    side = [
        panels.plot("plan", "field.csv"),
        panels.plot("curve", "curve.csv"),
        html.Div(id="field-notes", className="verdict"),
    ]
    return panels.workspace(settings, [panels.plot("section", "nfg.csv"), body_table()], side)


def findings_of(visit: Visit, drawing: Drawing) -> tuple[Model, Findings]:
    model = chosen_model(visit, drawing)
    drawing.set("save-model", disabled=not visit.can_edit)
    for only_for_grids in ("plan-plot", "plan-box"):
        drawing.set(only_for_grids, hidden=not model.layout.is_grid)
    chosen = _NFG.choose(visit, drawing, model.field, _NFG.settings(visit, drawing, model.field), ())
    is_simple = model.field.value.size <= _MOST_SIMPLE_SAMPLES and len(model.bodies) <= _MOST_SIMPLE_BODIES
    return model, Findings(model.field, *chosen, [], is_simple)


def result_of(findings: Findings) -> Section | Volume:
    return _result(findings.field, findings.settings)


def draw(visit: Visit, drawing: Drawing) -> None:
    model, findings = findings_of(visit, drawing)
    field, result, north = findings.field, result_of(findings), model.layout.northing_m
    sources = findings.sources(visit, drawing)
    marks, title = findings.marks(sources), f"{model.name}, N = {findings.settings.harmonics}"
    if isinstance(field, Grid) and isinstance(result, Volume):
        _draw_plan(visit, drawing, model, result, marks)
        row = int(np.abs(result.northing_m - north).argmin())
        north, (field, result) = float(result.northing_m[row]), vertical_section(field, result, 0, row)
        marks, title = marks_on_cut(marks, 0, north, 0), f"{title}, at northing {north:,.0f} m"
    assert isinstance(field, Profile)
    assert isinstance(result, Section)
    marks = replace(marks, bodies=[outline for body in model.bodies for outline in section_outlines(body, north)])
    drawing.plot("section", section_figure(field, result, marks, "Easting"), title)
    drawing.plot("curve", curve_figure(findings.sweep, findings.settings.harmonics or 0, _NFG.key), "Click to choose N")
    found = None if sources is None else [source for source, _ in sources]
    findings.finish(drawing, sources, *_verdicts(model, found), *[controls.note(OTHER_CAUSES)] * bool(findings.lows))


@lru_cache(maxsize=2)
def _result(field: Profile | Grid, settings: NfgSettings) -> Section | Volume:
    return nfg_section(field, settings) if isinstance(field, Profile) else nfg_volume(field, settings)


def _draw_plan(visit: Visit, drawing: Drawing, model: Model, volume: Volume, marks: Marks) -> None:
    shown = visit.query.choice(_PLAN.key, _PLANS)
    marks = replace(marks, bodies=[plan_outline(body, model.layout.length_m) for body in model.bodies])
    drawing.set(_PLAN, value=shown)
    if shown == "field":
        drawing.plot("plan", field_figure(model.field, "Field", plan_marks(marks)), "Field")
    else:
        drawing.plot("plan", slice_figure("Model", volume, strongest_node(volume)[0], marks), "Depth slice")


def _verdicts(model: Model, sources: Sequence[Source] | None) -> list[Any]:
    """Whether the survey would see each body."""
    notes = []
    for number, body in enumerate(model.listed, 1):
        if body not in model.bodies:
            continue
        peak = float(np.abs(anomaly_of(body, model.layout)).max())
        words = f"Body {number} ({KINDS[body.kind].label.lower()}): {peak:.2g} mGal"
        words += f", {three_figures(peak / model.noise_mgal)} times the noise." if model.noise_mgal else "."
        source = source_at(body, model.layout, sources or ())
        if source is not None and source.depth_m > 0:
            span = f"{three_figures(source.depth_low_m)}–{three_figures(source.depth_high_m)}"
            words += f" A source is found there at {three_figures(source.depth_m)} m ({span})."
            words += f" A wide body at {three_figures(source.wide_depth_m)} m fits too." * (source.wide_depth_m > 0)
        elif sources is not None:
            words += " A source is found there, but not its depth." if source else " No source is found there."
        notes.append(controls.note(words, "warning" if sources is not None and source is None else "hint"))
    return notes
