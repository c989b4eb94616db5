"""The MT 1D page's layout, and what fills it."""

from dash import html
from dash.development.base_component import Component

from core.mt.layered_models.data import RESPONSES
from core.mt.layered_models.joint import JointModel
from dashboard.components import controls, panels
from dashboard.components.descriptions import axes_of, corrections_of, warnings_of
from dashboard.components.job_panel import follow_job
from dashboard.components.picker import STATION, draw_profile, profile_picker
from dashboard.figures.layered import fit_figure, models_figure
from dashboard.figures.stitched import stitched_figure
from dashboard.figures.tem import decay_figure
from dashboard.gate import Visit
from dashboard.page import Drawing
from dashboard.pages.em.mt_1d import models as chosen
from dashboard.pages.em.mt_1d.layers import draw_layers, layers_form
from dashboard.pages.em.mt_1d.models import FLOOR, OPTIONS, RESPONSE, Settings, StationModels


def layout() -> Component:
    settings = [
        STATION.layout(),
        controls.segments(RESPONSE, "Response", {each: each for each in RESPONSES}),
        controls.checkboxes(OPTIONS, "", chosen.OPTION_NAMES),
        html.Div(id="model-notes"),
        layers_form(),
        controls.text(FLOOR, "Error floor (% of |Z|)"),
        profile_picker(),
    ]
    main = [panels.plot("layered", "fit.csv"), panels.plot("section", "section.csv")]
    return panels.workspace(settings, main, [panels.plot("models", "models.csv"), panels.plot("decay", "decay.csv")])


def draw(visit: Visit, drawing: Drawing) -> None:
    survey, settings = visit.survey, Settings.of(visit.query)
    key = STATION.draw(visit, drawing, survey.inventory.stations)
    drawing.set(RESPONSE, value=settings.response)
    drawing.set(OPTIONS, value=settings.options)
    drawing.set(FLOOR, value=f"{100 * settings.error_floor:g}")
    drawing.set("layers", hidden=True)
    drawing.set("model-notes", children=None)
    models = chosen.station_models(visit, key)
    smoothed = models.data.smoothed() if settings.smooth_first else None
    axes = f", {axes_of(survey.corrected(key))}" * (settings.response in ("xy", "yx"))
    drawing.plot("layered", fit_figure(models.data, settings.response, models.by_name, smoothed), key + axes)
    drawing.plot("models", models_figure(models.by_name), "Models")
    drawing.gestures["decay"] = {"click": ""}
    drawing.set("decay-plot", hidden=not isinstance(models.joint, JointModel))
    if isinstance(models.joint, JointModel) and models.pair:
        sounding = survey.soundings[models.pair.sounding]
        drawing.plot("decay", decay_figure(sounding, models.joint.tem), f"{models.pair.sounding}, joint fit")
    drawing.set("model-notes", children=_notes(visit, key, models))
    draw_layers(visit, drawing, key, models)
    _draw_section(visit, drawing, key)


def _draw_section(visit: Visit, drawing: Drawing, key: str) -> None:
    drawing.set("section-plot", hidden=True)
    if not visit.survey.active:
        return
    profile = draw_profile(visit, drawing)
    models = follow_job(visit, drawing, chosen.section_job(visit), f"Inverting {len(profile.keys)} stations")
    if models is not None and len(models) > 1:
        figure = stitched_figure(chosen.section_of(visit, models), STATION.control.key, key, log_depth=True)
        drawing.plot("section", figure, f"{profile.name}, Occam models of the corrected data")
        drawing.set("section-plot", hidden=False)


def _notes(visit: Visit, key: str, models: StationModels) -> list[Component]:
    joint, pair = models.joint, models.pair
    hints, warnings = [corrections_of(visit.survey, key)], warnings_of(visit.survey, key)
    if isinstance(joint, JointModel) and pair:
        factor = f"{joint.shift:.3g} ± {100 * joint.log_error:.1f} %"
        hints = [
            f"Joint shift with {pair.sounding}: {factor}, measured over true. The curves are shown without it; "
            "any saved shift is set aside, and other corrections apply."
        ]
        warnings += [*joint.doubts, *[f"{pair.sounding} is {pair.distance_m:,.0f} m away."] * pair.is_far]
    elif joint:
        warnings.append(f"No joint inversion: {joint}.")
    warnings += models.data.notes
    if not models.smooth.reached_target:
        warnings.append(
            f"No layered earth fits within the errors; the best smooth one has RMS {models.smooth.rms:.2f}."
        )
    return controls.notes(hints, warnings)
