"""The few-layer model, as a table that the user can edit or have fitted."""

from dataclasses import asdict
from itertools import count, takewhile
from typing import Any

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.inversion.layers import Layers
from core.mt.layered_models.few import MOST_LAYERS, blocked, fit_layers
from core.survey import edits
from dashboard.components import controls, forms
from dashboard.components.picker import station_acted_on
from dashboard.gate import Visit
from dashboard.page import Action, Control, Drawing, Outcome, Payload, save
from dashboard.pages.em.mt_1d.models import StationModels, station_models

_COUNT = Control("layer-count", "edit")


def layers_form() -> Component:
    counts = controls.options(map(str, range(1, MOST_LAYERS + 1)))
    buttons = [
        controls.button("Apply", "apply-layers", className="primary"),
        controls.button("Fit", "fit-layers", title="Improve these layers by least squares"),
        controls.button("Reset", "reset-layers", id="reset-layers", title="Go back to the fewest layers that fit"),
    ]
    parts = [
        controls.select(_COUNT, "Layers", data=counts, searchable=False),
        html.Div(id="layer-rows"),
        html.Div(controls.row(*buttons), id="layer-buttons"),
    ]
    return html.Div(forms.form(parts), id="layers")


def draw_layers(visit: Visit, drawing: Drawing, key: str, models: StationModels) -> None:
    layers, is_fixed = models.layers, not visit.can_edit
    cells: list[Any] = [html.B("Ω·m"), html.B("Thick (m)"), html.B("Top (m)")]
    for row, (resistivity, top) in enumerate(zip(layers.resistivity, layers.top_m, strict=True), 1):
        thickness = layers.thickness_m[row - 1 : row]
        cells += [
            forms.number(f"resistivity-{row}", f"Resistivity of layer {row}", resistivity, is_fixed),
            forms.number(f"thickness-{row}", f"Thickness of layer {row}", thickness[0], is_fixed)
            if thickness
            else html.Span("∞", className="cell"),
            html.Span(f"{top:,.1f}" if top < 100 else f"{top:,.0f}", className="cell"),
        ]
    drawing.set("layers", hidden=False)
    drawing.set("layer-rows", children=html.Div(forms.grid(cells, 3), key=f"{key} {visit.survey.revision} {layers}"))
    drawing.set(_COUNT, value=str(len(layers.resistivity)), disabled=is_fixed)
    drawing.set("layer-buttons", hidden=is_fixed)
    drawing.set("reset-layers", disabled=not models.are_layers_saved)


def _typed(payload: Payload) -> Layers:
    def column(name: str) -> tuple[float, ...]:
        names = takewhile(payload.__contains__, (f"{name}-{row}" for row in count(1)))
        return tuple(forms.typed(payload, each) for each in names)

    resistivity = column("resistivity")
    if len(resistivity) > MOST_LAYERS:
        raise SondageError(f"The model can have {MOST_LAYERS} layers at most.")
    return Layers(resistivity, column("thickness"))


def _save(visit: Visit, key: str, layers: Layers | None, verb: str) -> Outcome:
    return save(
        visit, edits.set_entries(edits.Kind.LAYERS, {key: layers and asdict(layers)}, f"Layers of {key} {verb}")
    )


def _apply(visit: Visit, payload: Payload) -> Outcome:
    return _save(visit, station_acted_on(visit, payload), _typed(payload), "edited")


def _fit(visit: Visit, payload: Payload) -> Outcome:
    key = station_acted_on(visit, payload)
    return _save(visit, key, fit_layers(station_models(visit, key).data, _typed(payload)), "fitted")


def _set_count(visit: Visit, payload: Payload) -> Outcome:
    key, wanted = station_acted_on(visit, payload), forms.typed(payload, "value")
    if not 1 <= wanted <= MOST_LAYERS:
        raise SondageError(f"The model can have 1 to {MOST_LAYERS} layers.")
    models = station_models(visit, key)
    return _save(visit, key, fit_layers(models.data, blocked(models.smooth, int(wanted))), "fitted anew")


def _reset(visit: Visit, payload: Payload) -> Outcome:
    return _save(visit, station_acted_on(visit, payload), None, "reset")


ACTIONS = {
    "apply-layers": Action(_apply),
    "fit-layers": Action(_fit),
    _COUNT.key: Action(_set_count),
    "reset-layers": Action(_reset),
}
