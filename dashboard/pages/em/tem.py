"""One TEM sounding: its decay, and the smooth model that fits it."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.result_tables import tem_model_table, tem_table
from core.geography import Position, geographic_position
from core.survey import edits
from core.tem.details import Details, lacks_of
from core.tem.masking import usable_gates
from dashboard.address import Query
from dashboard.components import controls, panels
from dashboard.components.picker import SOUNDING
from dashboard.components.tem_models import tem_job, tem_models
from dashboard.figures.tem import decay_figure, model_figure
from dashboard.gate import Visit
from dashboard.page import Action, Control, Drawing, Outcome, Page, Payload, save

_RAMP = Control("ramp", "edit", typed=True)
_PLACE = Control("place", "edit", typed=True)


def _layout() -> Component:
    ramp = controls.text(_RAMP, "Ramp time (µs)", placeholder="Not in the file")
    place = controls.text(_PLACE, "Position: lat, lon or east, north (m)", placeholder="Not in the file")
    table = controls.note("For many soundings, add a table of station, lat, lon and ramp_us on the Files page.")
    settings = [SOUNDING.layout(), html.Div(id="sounding-notes"), ramp, place, html.Div(table, id="table-hint")]
    return panels.workspace(settings, [panels.plot("decay", "decay.csv")], [panels.plot("model", "model.csv")])


def _draw(visit: Visit, drawing: Drawing) -> None:
    soundings = visit.survey.soundings
    key = SOUNDING.draw(visit, drawing, soundings)
    sounding, result = soundings[key], tem_models(visit, drawing).get(key)
    model = None if isinstance(result, str) else result
    loop, used = sounding.loop, usable_gates(sounding)
    drawing.plot(
        "decay", decay_figure(sounding, model), f"{key}, {loop.side_x_m:g} × {loop.side_y_m:g} m {loop.array} loop"
    )
    drawing.plot("model", model_figure(model), "Smoothest model that fits")
    _draw_details(visit, drawing, key)
    warnings = [*sounding.notes, *lacks_of(sounding)]
    if isinstance(result, str):
        warnings.append(f"It cannot be inverted: {result}.")
    elif model is not None and not model.reached_target:
        warnings.append(f"No layered earth fits within the errors; the best smooth one has RMS {model.rms:.2f}.")
    masking = f"{used.sum()} of {len(used)} gates are used. Flagged, negative, saturated and noisy gates are masked."
    drawing.set(
        "sounding-notes", children=[controls.note(masking), *(controls.note(each, "warning") for each in warnings)]
    )


def _draw_details(visit: Visit, drawing: Drawing, key: str) -> None:
    """What the file states is shown but cannot be changed."""
    stated, shown = visit.survey.inventory.soundings[key], visit.survey.soundings[key]
    ramp, at = 1e6 * shown.gates.ramp_s.max(), shown.position
    place = f"{at.lat:.6f}, {at.lon:.6f}" if at.is_geographic else f"{at.easting_m:.10g}, {at.northing_m:.10g} m"
    drawing.set(
        _RAMP, value=f"{ramp:.6g}" if ramp else "", disabled=bool(stated.gates.ramp_s.any()) or not visit.can_edit
    )
    drawing.set(_PLACE, value=place if at.is_known else "", disabled=stated.position.is_known or not visit.can_edit)
    drawing.set("table-hint", hidden=not lacks_of(stated))


def _give_ramp(visit: Visit, payload: Payload) -> Outcome:
    ramp_us = controls.typed_number(payload["value"]) or 0.0
    if not 0 <= ramp_us <= 1e5:
        raise SondageError("A ramp time must lie between 0 and 100,000 µs.")
    return save(visit, edits.set_details(str(payload["sounding"]), Details(ramp_s=ramp_us * 1e-6)))


def _give_place(visit: Visit, payload: Payload) -> Outcome:
    """Two numbers are degrees if they can be, unless they end in "m"."""
    text = str(payload["value"]).strip()
    numbers = Query({"place": text.removesuffix("m")}).numbers("place", 2)
    if numbers is None:
        raise SondageError("Give two numbers, such as 53.74, 7.51 for degrees or 120, 40 m for metres.")
    position = Position() if text.endswith("m") else geographic_position(*numbers)
    position = position if position.is_known else Position(easting_m=numbers[0], northing_m=numbers[1])
    return save(visit, edits.set_details(str(payload["sounding"]), Details(position)))


def _decay(visit: Visit) -> bytes:
    soundings = visit.survey.soundings
    key = SOUNDING.chosen(visit, soundings)
    model, used = tem_models(visit)[key], usable_gates(soundings[key])
    predicted = np.full(len(used), np.nan) if isinstance(model, str) else model.predicted
    return write_csv({**tem_table([soundings[key]]), "used": used.astype(float), "predicted": predicted})


def _model(visit: Visit) -> bytes:
    key = SOUNDING.chosen(visit, visit.survey.soundings)
    model = tem_models(visit)[key]
    if isinstance(model, str):
        raise SondageError(f"{key} has no model: {model}.")
    return write_csv(tem_model_table(key, model))


PAGE = Page(
    "tem",
    "TEM",
    "A TEM decay and its Occam model, which the static-shift page compares with MT.",
    _layout,
    _draw,
    actions={"ramp": Action(_give_ramp), "place": Action(_give_place)},
    downloads={"decay.csv": _decay, "model.csv": _model},
    job=tem_job,
)
