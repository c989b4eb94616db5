"""Preparing a field: crop, spacing, reduction to the pole and the regional. The NFG pages show the residual."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.field_tables import field_table, prepared_table
from core.potential.bouguer import is_absolute
from core.potential.cautions import cautions_of
from core.potential.fields import MGAL_IN_UNIT, Grid, Points, Profile, steps_of
from core.potential.filters import DERIVATIVES, derivative
from core.potential.preparation import Preparation, Prepared, prepare
from core.potential.regional import METHODS, Regional
from core.potential.wells import placed_wells
from core.survey.potential import preparation_of, set_preparation
from dashboard.components import controls, panels
from dashboard.components.field_picker import FIELD, chosen_key, is_quick_to_prepare, mt_stations_on, prepared_field
from dashboard.components.nfg_findings import notes_of
from dashboard.components.pending import page_with_jobs
from dashboard.figures.field_maps import field_figure, station_marks
from dashboard.figures.field_marks import Marks, plan_marks
from dashboard.gate import Visit
from dashboard.page import Action, Control, Drawing, Outcome, Payload, save

_STEPS = {
    "bouguer_density": "Bouguer density",
    "crop_m": "Crop",
    "spacing_m": "Spacing",
    "pole_deg": "Reduction to the pole",
    "regional_size": "Size of the regional",
}
_BOXES = {name: Control(name, "edit", typed=True) for name in _STEPS}
_LISTS = "crop_m", "pole_deg"
_REGIONAL = Control("regional", "edit")
_DERIVATIVE = Control("derivative")
_NONE = "none"

_cached_derivative = lru_cache(maxsize=2)(derivative)


def _layout() -> Component:
    methods = [{"value": key, "label": each.label} for key, each in METHODS.items()]
    zoom: dict[str, Any] = {"data-crop-to": "whole", "title": "Drag a box on the field to zoom, then press this"}
    settings = [
        controls.select(FIELD, "Field"),
        html.Div(
            controls.text(_BOXES["bouguer_density"], "Reduce to Bouguer at (kg/m³)", placeholder="such as 2670"),
            id="bouguer-box",
        ),
        controls.text(_BOXES["crop_m"], "Crop", placeholder="all of it"),
        controls.row(
            html.Button("Crop to the zoom", id="crop", **zoom), controls.button("Clear all steps", "clear", id="clear")
        ),
        controls.text(_BOXES["spacing_m"], "Spacing (m)"),
        html.Div(controls.text(_BOXES["pole_deg"], "Pole", placeholder="not reduced"), id="pole-box"),
        controls.select(_REGIONAL, "Regional", data=[{"value": _NONE, "label": "None"}, *methods], searchable=False),
        html.Div(controls.text(_BOXES["regional_size"], "Size"), id="size-box"),
        controls.select(_DERIVATIVE, "For comparison", searchable=False),
        html.Div(id="field-notes"),
    ]
    plots = [
        html.Div(
            [panels.plot("whole", "field.csv"), panels.plot("derivative", "derivative.csv")], className="side-by-side"
        ),
        html.Div(
            [panels.plot(each, "residual.csv") for each in ("regional", "residual")],
            className="side-by-side",
            id="parts",
        ),
    ]
    return panels.workspace(settings, plots)


def _draw(visit: Visit, drawing: Drawing) -> None:
    key = chosen_key(visit, drawing, visit.survey.inventory.fields)
    _draw_steps(visit, drawing, key)
    delivered, prepared = visit.survey.inventory.fields[key], prepared_field(visit, drawing, key)
    whole, residual, regional = prepared.whole, prepared.residual, prepared.regional
    wells = (
        plan_marks(Marks(wells=placed_wells(whole, visit.survey.inventory.wells))) if isinstance(whole, Grid) else []
    )
    stations = station_marks(delivered) if isinstance(delivered, Points) else []
    mt = plan_marks(Marks(stations=mt_stations_on(visit, whole))) if isinstance(whole, Grid) else []
    drawing.plot("whole", field_figure(whole, "Field", [*stations, *wells, *mt]), whole.name + ", ▽ MT" * bool(mt))
    kind = _derivative_kind(visit, drawing, whole)
    shown = field_figure(
        _cached_derivative(residual, kind), DERIVATIVES[kind], wells, kind not in ("total", "horizontal")
    )
    drawing.plot("derivative", shown, DERIVATIVES[kind] + " of the residual" * bool(regional))
    drawing.set("parts", hidden=regional is None)
    if regional:
        drawing.plot(
            "regional",
            field_figure(replace(whole, value=regional.value), "Regional"),
            "Regional",
        )
        drawing.plot("residual", field_figure(residual, "Residual", wells, is_signed=True), "Residual")
        drawing.set(
            _BOXES["regional_size"], placeholder=f"{regional.size:g}" + ", by the F-test" * bool(regional.tests)
        )
    drawing.set(
        _BOXES["spacing_m"], placeholder=" by ".join(dict.fromkeys(f"{each:.4g}" for each in steps_of(whole)[::-1]))
    )
    cautions = [controls.note(each, "warning") for each in cautions_of(residual)]
    if isinstance(whole, Grid) and not whole.system and visit.survey.inventory.stations:
        cautions.append(
            controls.note("To see the MT stations here, give this file's coordinate system on the Files page.")
        )
    drawing.set("field-notes", children=[*_trend_table(regional), *cautions, *notes_of(residual)])


def _draw_steps(visit: Visit, drawing: Drawing, key: str) -> None:
    """Before the work, so that a step that fails can still be changed."""
    field, steps = visit.survey.inventory.fields[key], preparation_of(visit.survey, key)
    for name, box in _BOXES.items():
        numbers = getattr(steps, name)
        numbers = () if numbers is None else numbers if name in _LISTS else (numbers,)
        drawing.set(box, value=", ".join(f"{each:.10g}" for each in numbers), disabled=not visit.can_edit)
    is_profile = isinstance(field, Profile)
    drawing.set(_BOXES["crop_m"], label="Crop (m): " + ("from, to" if is_profile else "west, east, south, north"))
    needs_azimuth = isinstance(field, Profile) and field.line is None
    drawing.set(
        _BOXES["pole_deg"], label="To the pole (°): inclination, declination" + ", profile's azimuth" * needs_azimuth
    )
    drawing.set(_REGIONAL, value=steps.regional or _NONE, disabled=not visit.can_edit)
    if steps.regional:
        size = METHODS[steps.regional].size
        drawing.set(_BOXES["regional_size"], label=size.capitalize() + " (m)" * (size != "order"))
    drawing.set("size-box", hidden=not steps.regional)
    drawing.set("bouguer-box", hidden=not (is_absolute(field) or steps.bouguer_density is not None))
    drawing.set("pole-box", hidden=(field.unit in MGAL_IN_UNIT or is_absolute(field)) and not steps.pole_deg)
    drawing.set("crop", disabled=not visit.can_edit)
    drawing.set("clear", disabled=not visit.can_edit or steps == Preparation())


def _derivative_kind(visit: Visit, drawing: Drawing, field: Profile | Grid) -> str:
    kinds = {key: name for key, name in DERIVATIVES.items() if isinstance(field, Grid) or key not in ("east", "north")}
    kind = visit.query.choice(_DERIVATIVE.key, kinds)
    drawing.set(_DERIVATIVE, data=[{"value": key, "label": name} for key, name in kinds.items()], value=kind)
    return kind


def _trend_table(regional: Regional | None) -> list[Any]:
    if regional is None or not regional.tests:
        return []
    rows = [
        (each.order, f"{each.explained:.1%}", f"{each.f:.3g}", f"{each.p:.2g}", "yes" if each.passes else "no")
        for each in regional.tests
    ]
    head = html.Tr([html.Th(each) for each in ("Order", "Explains", "F", "p", "Passes")])
    return [
        html.Table(html.Tbody([head, *(html.Tr([html.Td(cell) for cell in row]) for row in rows)]), className="figures")
    ]


def _typed(name: str, text: str) -> float | tuple[float, ...] | None:
    if name not in _LISTS:
        return controls.typed_number(text)
    words = text.replace(";", " ").replace(", ", " ").split()
    words = words[0].split(",") if len(words) == 1 else words
    return tuple(number for word in words if (number := controls.typed_number(word)) is not None) or None


def _change(visit: Visit, payload: Payload, changed: Callable[[Preparation], Preparation], what: str) -> Outcome:
    """A step that cannot be taken is refused, where finding that out is quick."""
    key = str(payload.get(FIELD.key))
    if key not in visit.survey.inventory.fields:
        raise SondageError("That field is no longer in the survey.")
    field, before = visit.survey.inventory.fields[key], preparation_of(visit.survey, key)
    steps = changed(before)
    if steps == before:
        return Outcome()
    if is_quick_to_prepare(field, steps):
        prepare(field, steps)
    return save(visit, set_preparation(visit.survey, key, steps, f"{what} of {key} changed"))


def _set_step(name: str, visit: Visit, payload: Payload) -> Outcome:
    change: dict[str, Any] = {name: _typed(name, str(payload.get("value", "")))}
    return _change(visit, payload, lambda steps: replace(steps, **change), _STEPS[name])


def _set_regional(visit: Visit, payload: Payload) -> Outcome:
    method = str(payload.get("value")) if str(payload.get("value")) in METHODS else None
    return _change(visit, payload, lambda steps: replace(steps, regional=method, regional_size=None), "Regional")


def _prepared(visit: Visit) -> Prepared:
    return prepared_field(visit, Drawing(), chosen_key(visit, Drawing(), visit.survey.inventory.fields))


def _derivative_file(visit: Visit) -> bytes:
    residual = _prepared(visit).residual
    return write_csv(field_table(derivative(residual, _derivative_kind(visit, Drawing(), residual))))


PAGE = page_with_jobs(
    (
        "prepare-field",
        "Prepare",
        "Crop and grid a gravity or magnetic field, and take its regional away. The NFG pages work on what is left.",
    ),
    _layout,
    _draw,
    {
        "field.csv": lambda visit: write_csv(field_table(_prepared(visit).whole)),
        "residual.csv": lambda visit: write_csv(prepared_table(_prepared(visit))),
        "derivative.csv": _derivative_file,
    },
    {
        **{name: Action(partial(_set_step, name)) for name in _STEPS},
        _REGIONAL.key: Action(_set_regional),
        "clear": Action(lambda visit, payload: _change(visit, payload, lambda _: Preparation(), "Preparation")),
    },
)
