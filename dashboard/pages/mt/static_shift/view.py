"""The static-shift page's layout and drawing."""

import math
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from core.mt.rotation import in_steady_axes
from core.mt.shift_estimates import Estimate
from core.mt.static_shift import FACTOR_LIMITS, Shift, remove_shift
from core.mt.tem_shift import Proposal
from core.survey.view import Survey
from core.tem.details import lacks_of
from core.tem.invert import TemModel
from dashboard.components import controls, descriptions, panels
from dashboard.components.picker import STATION
from dashboard.components.tem_estimates import estimates_of
from dashboard.components.tem_models import tem_models
from dashboard.figures.static_shift import shift_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing
from dashboard.pages.mt.static_shift.actions import AUTOMATIC, NO_SOUNDING, SOUNDING_PREFIX

_PAIR = Control("pair", "edit")
_BAND = Control("band", "edit", "log")
_SLIDERS = {part: Control(f"slide-{part}", "edit", "log") for part in ("xy", "yx")}
_BOXES = {part: Control(f"type-{part}", "edit", typed=True) for part in ("xy", "yx")}
_COLUMNS: dict[str, dict[str, Any]] = {
    "station": {"headerName": "Station", "flex": 1, "minWidth": 70},
    "proposed": {"headerName": "Proposed xy, yx", "width": 130, "tooltipField": "warning"},
    "saved": {"headerName": "Saved xy, yx", "width": 115},
}


def layout() -> Component:
    factors = [
        html.Div(
            [
                controls.slider(_SLIDERS[part], f"Factor {part}", **controls.log_scale(0.01, 100, 0.01)),
                controls.text(_BOXES[part], "", placeholder="1", **{"aria-label": f"Type factor {part}"}),
            ],
            className="factor",
        )
        for part in ("xy", "yx")
    ]
    pairing = [
        controls.select(_PAIR, "TEM sounding"),
        controls.slider(_BAND, "Overlap band", is_range=True, minRange=0.1),
    ]
    settings = [
        STATION.layout(),
        html.Div(pairing, id="pairing", className="stack"),
        html.Div(id="proposal"),
        controls.row(
            controls.button("Accept", "accept", id="accept", className="primary"),
            controls.button("Accept all", "accept-all", id="accept-all"),
        ),
        *factors,
        controls.row(
            controls.button("Clear factors", "clear", id="clear"),
            controls.button("Reset band", "reset-band", id="reset-band"),
        ),
        controls.row(
            controls.command("Factors CSV", "download", "factors.csv"),
            controls.command("Corrected EDI", "download", "corrected-edi.zip"),
        ),
        html.Div(id="station-notes"),
    ]
    return panels.workspace(settings, [panels.plot("shift", "curves.csv")], [panels.table("shifts", _COLUMNS)])


def draw(visit: Visit, drawing: Drawing) -> None:
    survey = visit.survey
    key = STATION.draw(visit, drawing, survey.inventory.stations)
    models, dragged = tem_models(visit, drawing), visit.preview.numbers(_BAND.key, 2)
    bands = {**survey.bands, key: (dragged[0], dragged[1])} if dragged and min(dragged) > 0 else survey.bands
    estimates = estimates_of(survey, models, bands)
    estimate, measured = estimates[key], in_steady_axes(survey.unshifted(key))
    shift = _with_preview(visit, survey.shift(key), estimate.azimuth_deg)

    tem = None
    if estimate.pair and isinstance(model := models.get(estimate.pair.sounding), TemModel):
        tem = survey.soundings[estimate.pair.sounding], model
    figure = shift_figure(measured, remove_shift(measured, shift), tem, estimate.band)
    drawing.plot("shift", figure, f"{key}, {descriptions.axes_of(measured)}")
    drawing.table("shifts", [_row(survey, each, estimates[each], each == key) for each in estimates])

    _draw_pairing(visit, drawing, key, estimate)
    locked = not visit.can_edit
    for part, factor in (("xy", shift.xy), ("yx", shift.yx)):
        drawing.set(_SLIDERS[part], value=math.log10(factor) if factor > 0 else 0, disabled=locked)
        drawing.set(_BOXES[part], value=f"{factor:.4g}" if factor > 0 else "", disabled=locked)
    drawing.set("accept", disabled=locked or not estimate.confident_shift.is_set)
    drawing.set("accept-all", disabled=locked or not any(each.confident_shift.is_set for each in estimates.values()))
    drawing.set("clear", disabled=locked or key not in survey.mt.shifts)
    of_tem = [f"TEM: {each}" for each in lacks_of(tem[0])] if tem else []
    warnings = [*descriptions.warnings_of(survey, key), *of_tem]
    drawing.set("station-notes", children=controls.notes([descriptions.corrections_of(survey, key)], warnings))


def _with_preview(visit: Visit, saved: Shift, azimuth_deg: float) -> Shift:
    dragged = {
        part: visit.preview.number(each.key, 1, *FACTOR_LIMITS)
        for part, each in _SLIDERS.items()
        if visit.preview.text(each.key)
    }
    if not dragged:
        return saved
    return replace(saved if saved.azimuth_deg == azimuth_deg else Shift(azimuth_deg=azimuth_deg), **dragged)


def _draw_pairing(visit: Visit, drawing: Drawing, key: str, estimate: Estimate) -> None:
    survey, pair, band = visit.survey, estimate.pair, estimate.band
    automatic = "Automatic" if key in survey.pairs else f"Automatic: {', '.join(estimate.soundings) or 'none in reach'}"
    choices = {AUTOMATIC: automatic, NO_SOUNDING: "None"}
    choices |= {SOUNDING_PREFIX + each: each for each in survey.soundings}
    chosen = SOUNDING_PREFIX + pair.sounding if pair and pair.how == "choice" else AUTOMATIC
    drawing.set(
        _PAIR,
        data=[{"value": value, "label": label} for value, label in choices.items()],
        value=NO_SOUNDING if survey.pairs.get(key, "") is None else chosen,
        disabled=not visit.can_edit,
    )
    period = survey.inventory.stations[key].period_s
    shown = band or (float(period[0]), float(period[-1]))
    scale = controls.log_scale(min(1e-6, shown[0]), max(10, shown[1]), 0.05)
    drawing.set(_BAND, value=[math.log10(each) for each in shown], disabled=not (band and visit.can_edit), **scale)
    drawing.set(controls.readout(_BAND), children=f"{band[0]:.2g} to {band[1]:.2g} s" if band else "")
    drawing.set("pairing", hidden=not survey.soundings)
    drawing.set("reset-band", disabled=not visit.can_edit or key not in survey.bands)
    drawing.set("proposal", children=_proposal(estimate, has_tem=bool(survey.soundings)))


def _proposal(estimate: Estimate, has_tem: bool) -> list[Component]:
    pair = estimate.pair
    if pair is None:
        advice = "Choose a TEM sounding above" if has_tem else "Add TEM soundings on the Files page"
        return [
            controls.note(f"No TEM is paired with this station. {advice}, or set the factors by hand."),
            controls.link("Find shifts without TEM", "shift-methods"),
        ]
    distance = f"{pair.distance_m:,.0f} m away" if math.isfinite(pair.distance_m) else "distance unknown"
    parts = [controls.note(f"Paired by {pair.how}, {distance}.")]
    if second := estimate.second:
        farther = f"{second.sounding} ({second.distance_m:,.0f} m away)"
        parts = [controls.note(f"Between {pair.sounding} ({distance}, drawn) and {farther}.")]
    for name, each in (("xy", estimate.xy), ("yx", estimate.yx)):
        if each.confident_factor > 0:
            detail = html.Span(f" ± {100 * each.log_error:.1f} %", title=f"From {each.periods} periods")
            parts.append(html.P([html.B(f"Proposed {name} {each.factor:.3g}"), detail], className=f"proposed {name}"))
    return parts + [controls.note(doubt, "warning") for doubt in estimate.doubts]


def _row(survey: Survey, key: str, estimate: Estimate, is_selected: bool) -> dict[str, Any]:
    def proposed(each: Proposal) -> str:
        return "?" if each.doubts else f"{each.factor:.3g}"

    saved = survey.shift(key)
    again = "Delivered again: look at its factors." if survey.needs_another_look(key) else ""
    return {
        "id": f"station={key}",
        "station": key,
        "proposed": f"{proposed(estimate.xy)}, {proposed(estimate.yx)}" if estimate.band or estimate.doubts else "",
        "saved": ", ".join(f"{each:.3g}" if each > 0 else "–" for each in (saved.xy, saved.yx)) if saved.is_set else "",
        "warning": " ".join([*estimate.doubts, again]).strip(),
        "selected": is_selected,
    }
