"""Drawing a run: its model, its pseudo-sections, and its stations' fits."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.mt.two_d.result import Inversion
from core.survey.runs import Run
from dashboard.components import controls, runs
from dashboard.components.picker import STATION
from dashboard.figures import style
from dashboard.figures.quantities import LOOKS, RESIDUAL, Look, Scale
from dashboard.figures.sections import pseudo_section
from dashboard.figures.two_d import convergence_figure, fit_figure, model_figure, station_misfit_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing
from dashboard.pages.mt_2d.choices import OTHER

_BOTTOM = Control("bottom_km", typed=True)
_DEPTH_AXIS = Control("depth_axis")
_DATUM = Control("datum")
_DEPTH_AXES = {"linear": "Linear", "log": "Logarithmic"}
_MODEL = Look("Resistivity", "Ω·m", style.RESISTIVITY_COLOURS, is_log=True)
_DATA = {
    "rho_tm": ("TM resistivity", _MODEL),
    "phase_tm": ("TM phase", LOOKS["phase_yx"]),
    "rho_te": ("TE resistivity", _MODEL),
    "phase_te": ("TE phase", LOOKS["phase_xy"]),
    "ty_re": ("Re Ty", LOOKS["ty_re"]),
    "ty_im": ("Im Ty", LOOKS["ty_im"]),
}


def view_controls() -> list[Component]:
    model = [
        controls.select(OTHER, "Compare with", clearable=True, placeholder="None"),
        controls.text(_BOTTOM, "Down to (km)"),
        controls.segments(_DEPTH_AXIS, "Depth axis", _DEPTH_AXES),
    ]
    return [
        html.Div(model, id="model-controls", className="stack"),
        html.Div(controls.select(_DATUM, "Quantity"), id="datum-controls"),
        html.Div(STATION.layout(), id="station-controls"),
    ]


def draw_results(visit: Visit, drawing: Drawing, view: str, shown: list[Run], described: str) -> None:
    run, result = shown[0], runs.result_of(visit, shown[0], drawing)
    target = run.settings.tuning.target
    if result is None:
        drawing.set("run-notes", children=controls.notes([described]))
        drawing.set("columns", className="columns stale")
        return
    outcome = html.P(html.B(f"RMS {result.rms:.2f} after {len(result.history) - 1} iterations"), className="proposed")
    misses = bool(result.ending) and result.rms > 1.2 * target
    caution = (
        "It does not fit within the errors. See under Data and fit where it fails, before you trust the section."
        * misses
    )
    drawing.set("run-notes", children=[outcome, *controls.notes([result.ending], [caution]), controls.note(described)])
    key = STATION.draw(visit, drawing, result.keys, is_some=True)
    if view == "model":
        others = {each.name: found for each in shown[1:] if (found := runs.result_of(visit, each))}
        _draw_models(visit, drawing, {run.name: result, **others}, key)
        drawing.plot(
            "convergence",
            convergence_figure(
                {name.partition(":")[0]: each for name, each in {run.name: result, **others}.items()}, target
            ),
            "Convergence",
        )
        drawing.set("misfits-plot", hidden=False)
    elif view == "station":
        at = result.keys.index(key)
        drawing.plot("fit", fit_figure(result, at), f"{key}, RMS {result.rms_over((0, 2))[at]:.2f}")
    else:
        _draw_data(visit, drawing, result, key)
        return
    drawing.plot("misfits", station_misfit_figure(result, target, key), "RMS by station")


def _draw_models(visit: Visit, drawing: Drawing, results: dict[str, Inversion], key: str) -> None:
    """On one colour scale and to one depth."""
    first = next(iter(results.values()))
    usual_km = float(f"{min(first.mesh.depth_m[1:][first.core[1]][-1], 0.6 * first.y_m[-1]) / 1e3:.2g}")
    bottom_m, axis = (
        1e3 * visit.query.number(_BOTTOM.key, usual_km, 1e-3, 1e4),
        visit.query.choice(_DEPTH_AXIS.key, _DEPTH_AXES),
    )
    drawing.set(_BOTTOM, value=visit.query.typed(_BOTTOM.key), placeholder=f"{usual_km:g}")
    drawing.set(_DEPTH_AXIS, value=axis)
    on_view = [
        np.where(each.is_seen & (each.mesh.depth_m[:-1] < bottom_m), each.resistivity, np.nan)[each.core]
        for each in results.values()
    ]
    scale = Scale.spanning(_MODEL, on_view, 0.5)
    for plot, (name, result) in zip(("section", "other-section"), results.items(), strict=False):
        drawing.plot(
            plot,
            model_figure(result, scale, bottom_m, axis == "log", key),
            f"{name}; RMS {result.rms:.2f}; pale is not sensed",
        )
        drawing.set(f"{plot}-plot", hidden=False)


def _draw_data(visit: Visit, drawing: Drawing, result: Inversion, key: str) -> None:
    names = [each for each in _DATA if each in result.quantities]
    name = visit.query.choice(_DATUM.key, names)
    drawing.set(_DATUM, data=[{"value": each, "label": _DATA[each][0]} for each in names], value=name)
    (label, look), values = _DATA[name], result.quantity(name)
    scales = [Scale.spanning(look, values[:2])] * 2 + [Scale.spanning(RESIDUAL, [])]
    for plot, each, scale in zip(("observed", "predicted", "residual"), values, scales, strict=True):
        figure = pseudo_section(result.keys, result.y_m, result.period_s, each, scale, key, is_compact=True)
        drawing.plot(plot, figure, f"{label}, {'observed less predicted' if plot == 'residual' else plot}")
