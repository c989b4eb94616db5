"""The MT 2D page's layout, and its settings."""

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.mt.two_d.settings import MODES, Tuning
from core.survey.runs import runs_of
from dashboard.components import controls, descriptions, panels
from dashboard.components.periods import band_slider, draw_band
from dashboard.components.picker import STATION, draw_profile, profile_picker
from dashboard.figures.two_d import mesh_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing
from dashboard.pages.mt_2d import results
from dashboard.pages.mt_2d.actions import VIEW_KEY
from dashboard.pages.mt_2d.choices import (
    BAND,
    FITTED,
    MESH,
    MESH_CHOICES,
    OTHER,
    RUN,
    SHIFT_CHOICES,
    SHIFTS,
    STRIKE,
    TUNING,
    Plan,
    planned,
    shown_runs,
)

_VIEW = Control(VIEW_KEY)
_VIEWS = {"mesh": "New run", "model": "Model", "sections": "Data and fit", "station": "Stations"}
_PARTS = {
    "model": ("section-plot", "convergence-plot", "run-controls", "model-controls", "side"),
    "mesh": ("mesh-plot", "plan-controls"),
    "sections": ("observed-plot", "predicted-plot", "residual-plot", "run-controls", "datum-controls"),
    "station": ("fit-plot", "misfits-plot", "run-controls", "station-controls", "side"),
}
_EXPORTS = {"CSV": "section.csv", "VTK": "section.vtk", "netCDF": "section.nc"}


def layout() -> Component:
    tuning = [
        controls.text(TUNING[name], each.metadata["label"], placeholder=f"{each.default:g}")
        for name, each in Tuning.by_name().items()
    ]
    plan = [
        profile_picker(),
        controls.text(STRIKE, "Strike (°)"),
        controls.checkboxes(FITTED, "Fit", MODES),
        band_slider(BAND),
        controls.segments(SHIFTS, "Static shifts", SHIFT_CHOICES),
        controls.segments(MESH, "Mesh", MESH_CHOICES),
        controls.row(controls.button("Start", "start", id="start", className="primary")),
        html.Div(id="plan-notes"),
        controls.folded("Floors, smoothing and target", html.Div(tuning, className="pair")),
    ]
    run = [
        controls.select(RUN, "Run"),
        *results.view_controls(),
        html.Div(id="run-notes"),
        controls.row(*(controls.command(label, "download", name) for label, name in _EXPORTS.items())),
        controls.row(controls.button("Remove this run", "remove-run", id="remove-run")),
    ]
    settings = [
        html.Div(plan, id="plan-controls", className="stack"),
        html.Div(run, id="run-controls", className="stack"),
    ]
    main = [
        panels.tabs(_VIEW, _VIEWS),
        *(panels.plot(name, f"{name}.csv") for name in ("mesh", "section", "other-section")),
        *(panels.plot(name, "fit.csv") for name in ("observed", "predicted", "residual", "fit")),
    ]
    return panels.workspace(
        settings, main, [panels.plot("convergence", "iterations.csv"), panels.plot("misfits", "stations.csv")]
    )


def draw(visit: Visit, drawing: Drawing) -> None:
    draw_profile(visit, drawing)
    shown = shown_runs(visit)
    view = panels.draw_tabs(visit, drawing, _VIEW, _PARTS, _PARTS if shown else ["mesh"])
    drawing.set(
        _VIEW,
        data=[{"value": key, "label": label, "disabled": not shown and key != "mesh"} for key, label in _VIEWS.items()],
    )
    drawing.set("other-section-plot", hidden=True)
    if view == "mesh":
        _draw_plan(visit, drawing, planned(visit))
        return
    choices = [{"value": key, "label": each.name} for key, each in runs_of(visit.survey).items()]
    drawing.set(RUN, data=choices, value=shown[0].id)
    drawing.set(
        OTHER, data=[each for each in choices if each["value"] != shown[0].id], value=shown[1].id if shown[1:] else None
    )
    drawing.set("other-run", hidden=len(choices) == 1)
    drawing.set("remove-run", hidden=not visit.can_edit)
    drawing.context[RUN.key] = shown[0].id
    results.draw_results(visit, drawing, view, shown)


def _draw_plan(visit: Visit, drawing: Drawing, plan: Plan) -> None:
    settings, keys = plan.settings, plan.profile.keys
    drawing.set(STRIKE, value=visit.query.typed(STRIKE.key), placeholder=f"{settings.strike_deg:.1f}")
    drawing.set(FITTED, value=list(settings.modes))
    drawing.set(SHIFTS, value=visit.query.choice(SHIFTS.key, SHIFT_CHOICES))
    drawing.set(MESH, value=settings.mesh)
    draw_band(visit, drawing, plan.span, BAND)
    for name, control in TUNING.items():
        drawing.set(control, value=f"{getattr(settings.tuning, name):g}" if visit.query.typed(control.key) else "")
    drawing.set("start", disabled=not visit.can_edit or isinstance(plan.problem, str))
    hints = [
        f"The strike is {plan.strike_source}." * bool(plan.strike_source),
        descriptions.corrections_over(visit.survey, keys),
    ]
    if settings.free_shifts:
        hints.append("Saved shift factors are left aside, and found anew.")
    warnings = [
        *plan.warnings,
        *descriptions.set_aside_warnings(visit.survey, keys),
        *(() if isinstance(plan.problem, str) else plan.problem.notes),
    ]
    drawing.set("plan-notes", children=[*controls.notes([], warnings), *controls.notes(hints)])
    if isinstance(plan.problem, str):
        raise SondageError(plan.problem)
    figure = mesh_figure(
        plan.problem,
        min(0.5 * plan.problem.y_m[-1], plan.problem.mesh.depth_m[-1]),
        visit.query.text(STATION.control.key),
    )
    drawing.plot("mesh", figure, plan.problem.summary)
