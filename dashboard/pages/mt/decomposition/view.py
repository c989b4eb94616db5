"""The Decomposition page's layout and drawing."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.mt.distortion.decompose import METHOD_NAMES, Decomposition, DecompositionSettings, local_body
from core.mt.distortion.removal import remove_distortion
from core.mt.distortion.study import Study, distortions_of
from core.mt.profiles import MtProfile
from core.mt.rotation import rotate
from core.mt.stack import Stack
from dashboard.components import controls, descriptions, panels
from dashboard.components.job_panel import follow_job
from dashboard.components.periods import band_slider, band_text, draw_band
from dashboard.components.picker import STATION, draw_profile, profile_picker, profile_stack
from dashboard.figures.decomposition import angles_along, angles_by_period, regional_figure, scan_figure
from dashboard.figures.quantities import Look, Scale
from dashboard.figures.sections import pseudo_section
from dashboard.gate import Visit
from dashboard.page import Control, Drawing
from dashboard.pages.mt.decomposition import fitting
from dashboard.pages.mt.decomposition.fitting import FLIP, FLIP_CHOICES, FLOOR, HELD, METHOD, STRIKE_CHOICES, STRIKES

_VIEW = Control("evidence")
_VIEWS = {"profile": "Along the profile", "station": "One station", "misfit": "Misfit and bands"}
_PARTS = {
    "profile": ("angles-plot", "scan-plot", "sites-table"),
    "station": ("regional-plot", "periods-plot"),
    "misfit": ("misfit-plot", "bands-table", "scan-plot"),
}
_MISFIT = Look("RMS", span=(-0.5, 1.3), is_log=True)
_POOR_RMS = 2.0
_TENTHS, _HUNDREDTHS = (
    {"valueFormatter": {"function": f"params.value == null ? '' : d3.format('.{places}f')(params.value)"}}
    for places in (1, 2)
)
_SITE_COLUMNS: dict[str, dict[str, Any]] = {
    "station": {"headerName": "Station", "width": 72, "pinned": "left"},
    **{name: {"headerName": name.capitalize(), "width": 58, **_TENTHS} for name in ("twist", "shear")},
    "rms": {"headerName": "RMS", "width": 58, **_HUNDREDTHS},
    **{
        name: {"headerName": f"β{name}", "width": 56, "headerTooltip": "Smith's rotation angle", **_TENTHS}
        for name in "xy"
    },
    "local": {"headerName": "Local strike, anisotropy", "width": 160},
}
_BAND_COLUMNS: dict[str, dict[str, Any]] = {
    "band": {"headerName": "Band", "flex": 1, "minWidth": 110, "sortable": False},
    "strike": {"headerName": "Strike", "width": 92},
    "tensor": {"headerName": "Φ", "width": 48, "headerTooltip": "The phase tensor's strike"},
    "rms": {"headerName": "RMS", "width": 58, **_HUNDREDTHS},
}


def layout() -> Component:
    held = [controls.text(each, f"{name.capitalize()} (°)", placeholder="Free") for name, each in HELD.items()]
    settings = [
        profile_picker(),
        STATION.layout(),
        band_slider(),
        html.Div(id="outcome"),
        controls.segments(FLIP, "Direction of x (TE)", FLIP_CHOICES),
        controls.row(
            controls.button("Apply", "apply", id="apply", className="primary"),
            controls.button("Take off", "take-off", id="take-off"),
        ),
        controls.folded(
            "Method, floor and held angles",
            controls.segments(METHOD, "Method", METHOD_NAMES),
            controls.segments(STRIKES, "Strike", STRIKE_CHOICES),
            html.Div([*held, controls.text(FLOOR, "Error floor (%)")], className="pair"),
        ),
        html.Div(id="fit-notes"),
        controls.row(controls.command("Corrected EDI", "download", "corrected-edi.zip", id="edi")),
    ]
    main = [
        panels.tabs(_VIEW, _VIEWS),
        *(panels.plot(name, f"{name}.csv") for name in ("angles", "regional", "misfit")),
    ]
    side = [
        *(panels.plot(name, f"{name}.csv") for name in ("scan", "periods")),
        panels.table("sites", _SITE_COLUMNS),
        panels.table("bands", _BAND_COLUMNS),
    ]
    return panels.workspace(settings, main, side)


def draw(visit: Visit, drawing: Drawing) -> None:
    profile, stack = draw_profile(visit, drawing), profile_stack(visit)
    key, settings = STATION.draw(visit, drawing, profile.keys, is_some=True), fitting.settings_of(visit, stack)
    view = _draw_controls(visit, drawing, profile, stack, settings)
    found = follow_job(visit, drawing, fitting.study_job(visit), "Decomposing")
    drawing.set("apply", disabled=True)
    if found is None:
        drawing.set("outcome", children=None)
        drawing.set("columns", className="columns stale")
        return
    if not found.result.periods.any():
        drawing.set("outcome", children=None)
        raise SondageError("Decomposition needs all four elements of Z, and no station has them in this band.")
    result, site = fitting.oriented(visit, found, settings), profile.keys.index(key)
    drawing.set("apply", disabled=not visit.can_edit or bool(np.isnan(found.strike.mean_deg)))
    drawing.set("outcome", children=_outcome(found, result, settings))
    if view == "station":
        _draw_station(visit, drawing, key, site, result, settings)
        return
    drawing.plot("scan", scan_figure(result, site, key, result.angles_deg[site, 0]), "Misfit against strike")
    if view == "profile":
        title = f"{METHOD_NAMES[settings.method]}, {band_text(found.band)}, with 95 % intervals"
        drawing.plot("angles", angles_along(profile.keys, profile.distance_m, result, key), title)
        drawing.table("sites", _site_rows(profile, result, key))
    else:
        periods = stack.common_periods()
        rms = stack.nearest(np.sqrt(result.misfit / 8), periods)
        figure = pseudo_section(profile.keys, profile.distance_m, periods, rms, Scale.spanning(_MISFIT, []), key)
        drawing.plot("misfit", figure, "Misfit: where it is high, the ground is not 2D under distortion")
        drawing.table(
            "bands",
            [_band_row(each) for each in follow_job(visit, drawing, fitting.decades_job(visit), "Each decade") or []],
        )


def _draw_controls(
    visit: Visit, drawing: Drawing, profile: MtProfile, stack: Stack, settings: DecompositionSettings
) -> str:
    survey, view = visit.survey, panels.draw_tabs(visit, drawing, _VIEW, _PARTS)
    draw_band(visit, drawing, stack.span)
    for control, choices in ((METHOD, METHOD_NAMES), (STRIKES, STRIKE_CHOICES), (FLIP, FLIP_CHOICES)):
        drawing.set(control, value=visit.query.choice(control.key, choices))
    for name, control in HELD.items():
        angle = getattr(settings, f"{name}_deg")
        drawing.set(control, value="" if angle is None else f"{angle:g}")
    drawing.set(FLOOR, value=f"{settings.floor_percent:g}")
    applied = [each for key in profile.keys if (each := survey.mt.distortion(key))]
    drawing.set("take-off", disabled=not (visit.can_edit and survey.mt.distortions.keys() & set(profile.keys)))
    drawing.set("edi", disabled=not applied)
    strikes = {f"{each.strike_deg:.1f}" for each in applied}
    axes = f"with x at {strikes.pop()}°" if len(strikes) == 1 else "each in its own axes"
    state = f"Applied at {len(applied)} stations, {axes}."
    hints = [
        state if applied else "Not applied yet.",
        descriptions.corrections_over(survey, profile.keys, before_decomposition=True),
    ]
    warnings = [
        *descriptions.north_warnings(survey.fixed[key] for key in profile.keys),
        *descriptions.set_aside_warnings(survey, profile.keys),
    ]
    drawing.set("fit-notes", children=controls.notes(hints, warnings))
    return view


def _outcome(found: Study, result: Decomposition, settings: DecompositionSettings) -> list[Component]:
    if np.isnan(found.strike.mean_deg):
        words = "Strike is undetermined: all fit about equally, as over 1D ground. Change the band, or hold one."
        return controls.notes([f"RMS {result.total_rms:.2f}."], [words])
    strike, interval = (float(np.nanmedian(each[:, 0])) for each in (result.angles_deg, result.intervals_deg))
    headline = f"Strike {strike:.1f}° ± {interval:.1f}°"
    if settings.strike_deg is not None:
        headline = f"Strike held at {strike:g}°"
    elif settings.per_site:
        headline = f"Strikes about {strike:.0f}°, spread ±{found.strike.spread_deg:.0f}°"
    is_against = abs((strike - found.arrow_strike_deg + 90) % 180 - 90) > 45
    warnings = {
        "The arrows say that TE is 90° from this x.": is_against,
        "The fit is poor; a good one has RMS 0.7. The ground is 3D in this band, or the errors are too small.": (
            result.total_rms > _POOR_RMS
        ),
        f"{result.is_undetermined.sum()} stations have no strike of their own.": result.is_undetermined.any(),
    }
    notes = controls.notes([found.comparison], [words for words, applies in warnings.items() if applies])
    return [html.P(html.B(f"{headline}, RMS {result.total_rms:.2f}"), className="proposed"), *notes]


def _draw_station(
    visit: Visit,
    drawing: Drawing,
    key: str,
    site: int,
    result: Decomposition,
    settings: DecompositionSettings,
) -> None:
    measured, distortion = visit.survey.masked(key), distortions_of(result, settings)[site]
    if distortion:
        figure = regional_figure(
            rotate(measured, distortion.strike_deg), remove_distortion(measured, distortion), settings.band
        )
        drawing.plot("regional", figure, f"{key}, regional curves over the measured, x at {distortion.strike_deg:.1f}°")
    else:
        blank = replace(measured, impedance=measured.impedance.absent(len(measured.period_s), 2), phase_error_deg=None)
        drawing.plot("regional", regional_figure(measured, blank, settings.band), f"{key}, measured: it has no strike")
    stack, single = fitting.each_period(visit, settings, result.angles_deg[site, 0])
    drawing.plot(
        "periods",
        angles_by_period(stack.period_s[0], single, result.angles_deg[site], settings.band),
        "Each period alone",
    )


def _site_rows(profile: MtProfile, result: Decomposition, selected: str) -> list[dict[str, Any]]:
    _, twist, shear = result.angles_deg.T
    numbers = {"twist": twist.round(1), "shear": shear.round(1), "rms": result.rms.round(2)}
    numbers |= {"x": (twist + shear).round(1), "y": (twist - shear).round(1)}
    strike, anisotropy = local_body(result.angles_deg, result.intervals_deg)
    return [
        {
            "id": f"station={key}",
            "station": key,
            **{name: float(each[at]) if np.isfinite(each[at]) else None for name, each in numbers.items()},
            "local": f"{strike[at]:.0f}°, {anisotropy[at]:.2f}" if np.isfinite(strike[at]) else "",
            "selected": key == selected,
        }
        for at, key in enumerate(profile.keys)
    ]


def _band_row(found: Study) -> dict[str, Any]:
    strike, interval = found.strike.mean_deg, np.fmax.reduce(found.result.intervals_deg[:, 0])
    return {
        "id": f"band={found.band[0]:.4g},{found.band[1]:.4g}",
        "band": band_text(found.band),
        "strike": f"{strike:.0f}° ± {interval:.1f}°" if np.isfinite(strike) else "none",
        "tensor": f"{found.phase_tensor.mean_deg:.0f}°" if found.phase_tensor.count else "",
        "rms": round(found.result.total_rms, 2) if found.result.periods.any() else None,
    }
