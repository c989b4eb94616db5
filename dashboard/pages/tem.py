"""One TEM sounding: its decay, and the smooth model that fits it."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.result_tables import tem_model_table, tem_table
from core.tem.masking import usable_gates
from dashboard.components import controls, panels
from dashboard.components.picker import SOUNDING
from dashboard.components.tem_models import tem_job, tem_models
from dashboard.figures.tem import decay_figure, model_figure
from dashboard.gate import Visit
from dashboard.page import Drawing, Page


def _layout() -> Component:
    settings = [SOUNDING.layout(), html.Div(id="sounding-notes")]
    return panels.workspace(settings, [panels.plot("decay", "decay.csv")], [panels.plot("model", "model.csv")])


def _draw(visit: Visit, drawing: Drawing) -> None:
    soundings = visit.survey.inventory.soundings
    key = SOUNDING.draw(visit, drawing, soundings)
    sounding, result = soundings[key], tem_models(visit, drawing).get(key)
    model = None if isinstance(result, str) else result
    loop, used = sounding.loop, usable_gates(sounding)
    drawing.plot(
        "decay", decay_figure(sounding, model), f"{key}, {loop.side_x_m:g} × {loop.side_y_m:g} m {loop.array} loop"
    )
    drawing.plot("model", model_figure(model), "Smoothest model that fits")
    warnings = list(sounding.notes)
    if isinstance(result, str):
        warnings.append(f"It cannot be inverted: {result}.")
    elif model is not None and not model.reached_target:
        warnings.append(f"No layered earth fits within the errors; the best smooth one has RMS {model.rms:.2f}.")
    masking = f"{used.sum()} of {len(used)} gates are used. Flagged, negative, saturated and noisy gates are masked."
    drawing.set(
        "sounding-notes", children=[controls.note(masking), *(controls.note(each, "warning") for each in warnings)]
    )


def _decay(visit: Visit) -> bytes:
    soundings = visit.survey.inventory.soundings
    key = SOUNDING.chosen(visit, soundings)
    model, used = tem_models(visit)[key], usable_gates(soundings[key])
    predicted = np.full(len(used), np.nan) if isinstance(model, str) else model.predicted
    return write_csv({**tem_table([soundings[key]]), "used": used.astype(float), "predicted": predicted})


def _model(visit: Visit) -> bytes:
    key = SOUNDING.chosen(visit, visit.survey.inventory.soundings)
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
    downloads={"decay.csv": _decay, "model.csv": _model},
    job=tem_job,
)
