"""The model and the planned survey, which the address holds whole."""

from dataclasses import dataclass, replace
from typing import Any

from dash import html

from core.errors import SondageError
from core.potential.bodies import KINDS, NUMBERS, Body, bodies_as_text, bodies_from_text, problem_of
from core.potential.fields import Grid, Profile
from core.potential.models import PRESETS, Layout, measured
from dashboard.components import controls, panels
from dashboard.gate import Visit
from dashboard.page import Control, Drawing

_BODIES = "bodies"
_PRESET = Control("preset", resets="bodies,model_survey,model_length,model_spacing,model_north,model_n,model_depth")
_ADD = Control(_BODIES)
_SURVEY = Control("model_survey", resets="model_n")
_LENGTH, _SPACING, _NORTH, _NOISE, _SEED = (
    Control(f"model_{name}", typed=True) for name in ("length", "spacing", "north", "noise", "seed")
)
_SURVEYS = {"profile": "Profile", "grid": "Grid"}
_MOST_BODIES = 20
_FEWEST_INTERVALS, _MOST_INTERVALS = 8, {False: 1000, True: 160}
_HEADINGS = {
    "base_radius": "Base radius",
    "inner_radius": "Inner radius",
    "fill_contrast": "Fill contrast",
    "corners": "Corners: east, depth, east, depth …",
}


@dataclass(frozen=True)
class Model:
    name: str
    listed: tuple[Body, ...]
    """With those that cannot exist, so that they can be mended."""
    layout: Layout
    noise_mgal: float
    seed: int

    @property
    def bodies(self) -> tuple[Body, ...]:
        return tuple(each for each in self.listed if not problem_of(each))

    @property
    def field(self) -> Profile | Grid:
        if not self.bodies:
            raise SondageError("The model has no body that can exist. Go back, or choose a preset.")
        return measured(self.bodies, self.layout, self.noise_mgal, self.seed)


def model_controls() -> list[Any]:
    presets = [{"value": key, "label": each.label} for key, each in PRESETS.items()]
    return [
        controls.select(_PRESET, "Preset", data=presets, searchable=False, maxDropdownHeight=320),
        controls.segments(_SURVEY, "", _SURVEYS),
        html.Div([controls.text(_LENGTH, "Length (m)"), controls.text(_SPACING, "Spacing (m)")], className="pair"),
        html.Div(
            [controls.text(_NOISE, "Noise (mGal)"), controls.text(_NORTH, "Line's northing (m)")], className="pair"
        ),
    ]


def seed_control() -> Any:
    return controls.text(_SEED, "Seed of the noise")


def body_table() -> Any:
    bar = [
        html.Span("Click a number to change it. Metres and kg/m³.", className="hint grow"),
        controls.select(_ADD, "", placeholder="Add a body", searchable=False, **{"aria-label": "Add a body"}),
    ]
    table = panels.table("bodies", {}, singleClickEdit=True, stopEditingWhenCellsLoseFocus=True)
    return html.Div([html.Div(bar, className="tabs"), table], className="listing")


def chosen_model(visit: Visit, drawing: Drawing) -> Model:
    query, key = visit.query, visit.query.choice(_PRESET.key, PRESETS)
    preset = PRESETS[key]
    survey = query.choice(_SURVEY.key, list(_SURVEYS)[:: -1 if preset.layout.is_grid else 1])
    usual = preset.layout_for(survey == "grid")
    length = query.number(_LENGTH.key, usual.length_m)
    length = length if 1 <= length <= 1e7 else usual.length_m
    asked = query.number(_SPACING.key, usual.spacing_m)
    asked = asked if asked > 0 else usual.spacing_m
    spacing = min(max(asked, length / _MOST_INTERVALS[usual.is_grid]), length / _FEWEST_INTERVALS)
    if spacing != asked:
        limits = f"{_FEWEST_INTERVALS} to {_MOST_INTERVALS[usual.is_grid]}"
        drawing.set("banner", children=f"A {survey} here has {limits} intervals, so the spacing is {spacing:.4g} m.")
    north = query.number(_NORTH.key, 0, -length / 2, length / 2)
    layout = replace(usual, length_m=length, spacing_m=spacing, northing_m=north)
    own = (bodies_from_text(query.text(_BODIES)) or ())[:_MOST_BODIES]
    noise, seed = query.number(_NOISE.key, 0, 0, 1e4), round(query.number(_SEED.key, 1, 0, 1e9))
    model = Model("Own model" if own else preset.label, own or preset.bodies_for(layout.is_grid), layout, noise, seed)

    drawing.set(_PRESET, value=None if own else key, placeholder=f"{preset.label}, changed")
    drawing.set(_SURVEY, value=survey)
    for box, number in ((_LENGTH, length), (_SPACING, spacing), (_NORTH, north), (_NOISE, noise), (_SEED, seed)):
        drawing.set(box, value=f"{number:.10g}")
    _draw_bodies(drawing, model.listed)
    return model


def _draw_bodies(drawing: Drawing, bodies: tuple[Body, ...]) -> None:
    """assets/potential.js turns an edit of the table into a new address."""
    used = [name for name in NUMBERS if any(name in KINDS[each.kind].numbers for each in bodies)]
    editing = {
        "editable": {"function": "params.data.numbers.includes(params.colDef.field)"},
        "valueSetter": {"function": "setBodyNumber(params)"},
    }
    columns: list[dict[str, Any]] = [{"field": "label", "headerName": "Body", "width": 148, "pinned": "left"}]
    for name in used:
        heading = _HEADINGS.get(name, name.capitalize())
        columns.append({"field": name, "headerName": heading, "width": max(62, 24 + 6 * len(heading)), **editing})
    columns.append({"field": "remove", "headerName": "", "width": 70, "pinned": "right", "cellClass": "remove-body"})
    rows, problems = [], []
    for index, body in enumerate(bodies):
        kind, *words = bodies_as_text((body,)).split(",")
        names, label = KINDS[kind].numbers, f"{index + 1} {KINDS[kind].label}"
        cells = dict(zip(names, [*words[: len(names) - 1], ", ".join(words[len(names) - 1 :])], strict=True))
        problems += [f"Body {label} is left out: {problem}." for problem in [problem_of(body)] if problem]
        row = {"id": str(index), "label": label, "kind": kind, "numbers": names, "warning": bool(problem_of(body))}
        rows.append({**row, **cells, "remove": "Remove" * (len(bodies) > 1)})
    fixed = [{**each, "cellDataType": False, "sortable": False} for each in columns]
    drawing.changes.append(({"table": "bodies"}, {"columnDefs": fixed, "rowData": rows}))
    more = [{"value": bodies_as_text((*bodies, Body(key))), "label": each.label} for key, each in KINDS.items()]
    drawing.set(_ADD, data=more, value=None, disabled=len(bodies) >= _MOST_BODIES)
    if problems:
        drawing.set("banner", children=" ".join(problems))
