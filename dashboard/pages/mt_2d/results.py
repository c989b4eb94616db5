"""Drawing a run: its model, its pseudo-sections, and its stations' fits."""

from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.mt.static_shift import Shift
from core.mt.two_d.result import Inversion
from core.survey.edits import naming
from core.survey.runs import Run
from core.survey.view import Survey, open_survey
from dashboard.address import Query
from dashboard.components import controls, runs
from dashboard.components.periods import band_text
from dashboard.components.picker import STATION
from dashboard.figures import style
from dashboard.figures.quantities import LOOKS, RESIDUAL, Look, Scale
from dashboard.figures.sections import pseudo_section
from dashboard.figures.style import Figure
from dashboard.figures.two_d import ACROSS_STRIKE, convergence_figure, fit_figure, model_figure, station_misfit_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing
from dashboard.pages.mt_2d.choices import OTHER, three_d_caution

_BOTTOM = Control("bottom_km", typed=True)
_DEPTH_AXIS = Control("depth_axis")
_DATUM = Control("datum")
_DEPTH_AXES = {"linear": "Linear", "log": "Logarithmic"}
_MODEL = Look("Resistivity", "Ω·m", style.RESISTIVITY_COLOURS, is_log=True)
_APPARENT = replace(_MODEL, label="App. resistivity")
_DATA = {
    "rho_tm": ("TM resistivity", _APPARENT),
    "phase_tm": ("TM phase", LOOKS["phase_yx"]),
    "rho_te": ("TE resistivity", _APPARENT),
    "phase_te": ("TE phase", LOOKS["phase_xy"]),
    "ty_re": ("Re Ty", LOOKS["ty_re"]),
    "ty_im": ("Im Ty", LOOKS["ty_im"]),
}


def view_controls() -> list[Component]:
    model = [
        html.Div(controls.select(OTHER, "Compare with", clearable=True, placeholder="None"), id="other-run"),
        controls.text(_BOTTOM, "Down to (km)"),
        controls.segments(_DEPTH_AXIS, "Depth axis", _DEPTH_AXES),
    ]
    return [
        html.Div(model, id="model-controls", className="stack"),
        html.Div(controls.select(_DATUM, "Quantity"), id="datum-controls"),
        html.Div(STATION.layout(), id="station-controls"),
    ]


def draw_results(visit: Visit, drawing: Drawing, view: str, shown: list[Run]) -> None:
    run, result = shown[0], runs.result_of(visit, shown[0], drawing)
    target = run.settings.tuning.target
    drawing.set("run-notes", children=run_notes(visit, run, result))
    if result is None:
        drawing.set("columns", className="columns stale")
        return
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


def run_notes(visit: Visit, run: Run, result: Inversion | None) -> list[Component]:
    """How it ended, whether to trust it, and its settings."""
    if result is None:
        return controls.notes([_described(run)])
    steps, then = len(result.history) - 1, open_survey(visit.store, visit.survey.listing.id, run.revision)
    outcome = html.P(html.B(f"RMS {result.rms:.2f} after {steps} iteration{'s' * (steps != 1)}"), className="proposed")
    changed = [key for key in run.keys if _data_state(then, run, key) != _data_state(visit.survey, run, key)]
    cautions = {
        "It does not fit within the errors. See where it fails before you trust the section.": (
            result.ending and result.rms > 1.2 * run.settings.tuning.target
        ),
        f"The data of {naming(changed)} have changed since this run, which still shows the earlier ones.": changed,
    }
    warnings = [words for words, applies in cautions.items() if applies]
    warnings.append(three_d_caution(then, run.keys, run.settings.band))
    return [outcome, *controls.notes([result.ending], warnings), controls.note(_described(run))]


def model_plots(query: Query, results: dict[str, Inversion], selected: str) -> list[tuple[str, Figure]]:
    """Titles and sections, on one colour scale and to one depth."""
    bottom_m = 1e3 * query.number(_BOTTOM.key, _usual_bottom_km(next(iter(results.values()))), 1e-3, 1e4)
    on_view = [
        np.where(each.is_seen & (each.mesh.depth_m[:-1] < bottom_m), each.resistivity, np.nan)[each.core]
        for each in results.values()
    ]
    scale, is_log = Scale.spanning(_MODEL, on_view, 0.5), query.text(_DEPTH_AXIS.key) == "log"
    return [
        (f"{name}; RMS {each.rms:.2f}; pale is not sensed", model_figure(each, scale, bottom_m, is_log, selected))
        for name, each in results.items()
    ]


def _usual_bottom_km(result: Inversion) -> float:
    return float(f"{min(result.mesh.depth_m[1:][result.core[1]][-1], 0.6 * result.y_m[-1]) / 1e3:.2g}")


def _draw_models(visit: Visit, drawing: Drawing, results: dict[str, Inversion], key: str) -> None:
    usual_km = _usual_bottom_km(next(iter(results.values())))
    drawing.set(_BOTTOM, value=visit.query.typed(_BOTTOM.key), placeholder=f"{usual_km:g}")
    drawing.set(_DEPTH_AXIS, value=visit.query.choice(_DEPTH_AXIS.key, _DEPTH_AXES))
    plots = model_plots(visit.query, results, key)
    for plot, (title, figure) in zip(("section", "other-section"), plots, strict=False):
        drawing.plot(plot, figure, title)
        drawing.set(f"{plot}-plot", hidden=False)


def _draw_data(visit: Visit, drawing: Drawing, result: Inversion, key: str) -> None:
    names = [each for each in _DATA if each in result.quantities]
    name = visit.query.choice(_DATUM.key, names)
    drawing.set(_DATUM, data=[{"value": each, "label": _DATA[each][0]} for each in names], value=name)
    (label, look), values = _DATA[name], result.quantity(name)
    scales = [Scale.spanning(look, values[:2])] * 2 + [Scale.spanning(RESIDUAL, [])]
    for plot, each, scale in zip(("observed", "predicted", "residual"), values, scales, strict=True):
        figure = pseudo_section(result.keys, result.y_m, result.period_s, each, scale, key, is_compact=True)
        figure["layout"]["xaxis"]["title"]["text"] = ACROSS_STRIKE
        drawing.plot(plot, figure, f"{label}, {'observed less predicted' if plot == 'residual' else plot}")


def _data_state(survey: Survey, run: Run, key: str) -> str:
    """All that decides a station's data in a run. It is text, since an unset factor is NaN, which equals nothing."""
    if key not in survey.included:
        return ""
    shift = Shift() if run.settings.free_shifts else survey.shift(key)
    return repr(
        (survey.inventory.origins["station", key], replace(survey.mt.corrections(key), shift=shift, shift_method=""))
    )


def _described(run: Run) -> str:
    settings, tuning = run.settings, run.settings.tuning
    floors = {
        "te": f"TE {tuning.te_rho_floor:g} %, {tuning.te_phase_floor:g}°",
        "tm": f"TM {tuning.tm_rho_floor:g} %, {tuning.tm_phase_floor:g}°",
        "tipper": f"tipper {tuning.tipper_floor:g}",
    }
    return (
        f"Data of revision {run.revision}; strike {settings.strike_deg:.1f}°, "
        f"so distance runs towards {(settings.strike_deg + 90) % 360:.0f}°; "
        f"{band_text(settings.band) if settings.band else 'all periods'}, up to {tuning.periods_a_decade:g} a decade; "
        f"{settings.mesh} mesh. Floors: {'; '.join(floors[each] for each in settings.modes)}. "
        f"Start {f'{tuning.start:g} Ω·m' if tuning.start else 'from the mean'}; "
        f"horizontal smoothing ×{tuning.horizontal:g}; "
        f"{f'τ {tuning.tau:g}' if tuning.tau else f'target RMS {tuning.target:g}'}."
    )
