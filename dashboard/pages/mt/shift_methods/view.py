"""The Compare shifts page's layout and drawing."""

import math
from typing import Any

from dash import html
from dash.development.base_component import Component

from core.mt.dimensionality.classes import ClassThresholds
from core.mt.dimensionality.quantities import quantity_of
from core.mt.shift_methods.factors import Factors
from core.mt.shift_methods.faraday import Levelling, Link
from dashboard.components import controls, descriptions, panels
from dashboard.components.periods import band_slider, band_text, draw_band
from dashboard.components.picker import SOUNDING, STATION, draw_profile, profile_picker
from dashboard.components.tem_models import tem_models
from dashboard.figures.quantities import LOOKS, Scale
from dashboard.figures.sections import pseudo_section
from dashboard.figures.shift_methods import factors_figure, link_figure
from dashboard.figures.stitched import stitched_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing
from dashboard.pages.mt.shift_methods.comparing import (
    AXES,
    FARADAY_BAND,
    MAGNETIC,
    REFERENCE,
    SAVED,
    SOURCE,
    SPATIAL_BAND,
    Comparison,
    compared,
    tem_along,
)

_VIEW = Control("shift_view")
_VIEWS = {
    "factors": "Factors",
    "xy": "Before, after: xy",
    "yx": "Before, after: yx",
    "faraday": "Faraday pairs",
    "tem": "TEM section",
}
_PARTS = {
    "factors": ("factors-plot", "factors-table"),
    **dict.fromkeys(("xy", "yx"), ("before-plot", "after-plot")),
    "faraday": ("pair-plot", "pairs-table"),
    "tem": ("tem-plot",),
}
_BOXES = {part: Control(f"hand-{part}", "edit", typed=True) for part in ("xy", "yx")}
_MAGNETIC_CHOICES = {"tensor": "With M, if any", "tipper": "Tipper alone"}
_STATION_COLUMN = {"headerName": "Station", "width": 90, "pinned": "left"}
_METHOD_COLUMN = {"flex": 1, "minWidth": 180}
_PAIR_COLUMNS: dict[str, dict[str, Any]] = {
    "pair": {"headerName": "Pair", "flex": 1, "minWidth": 130},
    "distance": {"headerName": "Across strike (m)", "width": 135},
    "periods": {"headerName": "Periods", "flex": 1, "minWidth": 140, "tooltipField": "warning"},
    "correlation": {"headerName": "Correlation", "width": 105},
    "residual": {"headerName": "Residual (%)", "width": 110},
}


def layout() -> Component:
    boxes = [controls.text(each, f"Factor {part}", placeholder="1") for part, each in _BOXES.items()]
    settings = [
        profile_picker(),
        STATION.layout(),
        html.Div(controls.text(AXES, "Strike: azimuth of x (°)"), id="axes"),
        controls.select(SOURCE, "Method"),
        controls.row(
            controls.button("Use for all", "use", {"everywhere": True}, id="use-all", className="primary"),
            controls.button("For this station", "use", id="use"),
        ),
        html.Div(id="method-notes"),
        controls.folded(
            "Faraday's law",
            controls.select(REFERENCE, "Reference station"),
            controls.segments(MAGNETIC, "Horizontal magnetic field", _MAGNETIC_CHOICES),
            band_slider(FARADAY_BAND, "Faraday periods"),
            controls.row(controls.link("Choose periods automatically", faraday_band="")),
        ),
        controls.folded("Spatial median", band_slider(SPATIAL_BAND, "Spatial periods")),
        controls.folded(
            "By hand, or from a table",
            html.Div(boxes, className="pair"),
            controls.row(controls.command("Import factors", "sendFile", "import", id="import")),
            controls.note("A table of station, shift_xy and shift_yx, measured over true."),
        ),
        controls.row(controls.command("Corrected EDI", "download", "corrected-edi.zip")),
    ]
    main = [
        panels.tabs(_VIEW, _VIEWS),
        panels.plot("factors", "methods.csv"),
        *(panels.plot(name, "sections.csv") for name in ("before", "after")),
        panels.plot("pair", "pairs.csv"),
        panels.plot("tem", "tem-models.csv"),
        panels.table("factors", {"station": _STATION_COLUMN}),
        panels.table("pairs", _PAIR_COLUMNS),
    ]
    return panels.workspace(settings, main)


def draw(visit: Visit, drawing: Drawing) -> None:
    profile = draw_profile(visit, drawing)
    key, view = (
        STATION.draw(visit, drawing, profile.keys, is_some=True),
        panels.draw_tabs(visit, drawing, _VIEW, _PARTS),
    )
    models = tem_models(visit, drawing)
    comparison = compared(visit, models)
    _draw_controls(visit, drawing, comparison, key)
    if view == "factors":
        figure = factors_figure(profile.keys, profile.distance_m, comparison.methods, key)
        drawing.plot("factors", figure, f"{profile.name}, measured over true, x at {comparison.azimuth_deg:.4g}°")
        columns = [
            {"field": name, "headerName": f"{name}: xy, yx", "tooltipField": f"{name} warning", **_METHOD_COLUMN}
            for name in comparison.methods
            if name != "TEM" or visit.survey.soundings
        ]
        drawing.changes.append(
            ({"table": "factors"}, {"columnDefs": [{"field": "station", **_STATION_COLUMN}, *columns]})
        )
        drawing.table("factors", [_factor_row(visit, comparison, each, each == key) for each in profile.keys])
    elif view == "tem":
        section = tem_along(visit, models, profile)
        drawing.set("tem-plot", hidden=section is None)
        if section:
            drawing.plot("tem", stitched_figure(section, SOUNDING.control.key), f"TEM models along {profile.name}")
        elif not drawing.is_waiting:
            drawing.set("banner", children="No TEM sounding belongs to a station of this profile.")
    elif view == "faraday":
        _draw_pairs(drawing, comparison.levelling, key)
    else:
        periods, name = comparison.stack.common_periods(), f"rho_{view}"
        stacks = comparison.stack, comparison.levelled(visit)
        values = [quantity_of(each.at(periods), name, comparison.azimuth_deg, ClassThresholds()) for each in stacks]
        scale = Scale.spanning(LOOKS[name], values)
        titles = {
            "before": f"Before, x at {comparison.azimuth_deg:.4g}°",
            "after": f"After: {comparison.source(visit)} factors removed",
        }
        for (plot, title), each in zip(titles.items(), values, strict=True):
            drawing.plot(plot, pseudo_section(profile.keys, profile.distance_m, periods, each, scale, key), title)


def _draw_controls(visit: Visit, drawing: Drawing, comparison: Comparison, key: str) -> None:
    survey, keys, span, levelling = visit.survey, comparison.profile.keys, comparison.stack.span, comparison.levelling
    source, locked = comparison.source(visit), not visit.can_edit
    factors = comparison.methods[source]
    drawing.context |= {"source": source, "azimuth": comparison.axes[key]}
    decomposed = sum(bool(survey.mt.distortion(each)) for each in keys)
    drawing.set(
        AXES, value="" if decomposed else visit.query.typed(AXES.key), placeholder=f"{comparison.azimuth_deg:.4g}"
    )
    drawing.set("axes", hidden=bool(decomposed))
    drawing.set(SOURCE, data=controls.options(comparison.methods), value=source)
    is_new = not (locked or drawing.is_waiting or source == SAVED)
    drawing.set("use-all", disabled=not (is_new and any(each.shift.is_set for each in factors.values())))
    drawing.set("use", disabled=not (is_new and factors[key].shift.is_set))
    drawing.set("import", disabled=locked)
    saved = comparison.methods[SAVED][key].shift
    for part, factor in (("xy", saved.xy), ("yx", saved.yx)):
        drawing.set(_BOXES[part], value=f"{factor:.4g}" if factor > 0 else "", disabled=locked)

    links = [] if isinstance(levelling, str) else levelling.links
    used = (min(each.period_s[0] for each in links), max(each.period_s[-1] for each in links)) if links else None
    draw_band(visit, drawing, span, FARADAY_BAND, used)
    draw_band(visit, drawing, span, SPATIAL_BAND, comparison.spatial_band)
    drawing.set(
        REFERENCE, data=controls.options(keys), value=None if isinstance(levelling, str) else levelling.reference
    )
    drawing.set(MAGNETIC, value=visit.query.choice(MAGNETIC.key, _MAGNETIC_CHOICES))

    about = {
        "TEM": "From the TEM sounding at each station, or from the two that it lies between."
        if survey.soundings
        else "This survey has no TEM.",
        "Faraday": levelling if isinstance(levelling, str) else levelling.caveat,
        "Spatial": "Each station against the median of its neighbours. It takes the shifts to average to one.",
        SAVED: descriptions.corrections_over(survey, keys),
    }
    warnings = [
        f"{key}: {factors[key].warning}" * bool(factors[key].warning),
        *descriptions.set_aside_warnings(survey, keys),
    ]
    if 0 < decomposed < len(keys):
        warnings.append(f"{len(keys) - decomposed} stations are not decomposed; they are only turned to the strike.")
    if source == "Faraday" and links and not (visit.query.typed(AXES.key) or decomposed):
        warnings.append(
            f"This takes {comparison.azimuth_deg:.4g}° for the strike. Decompose first, or give the strike above."
        )
    hints = [
        about.get(source, "Left free in that 2D inversion. They average to one."),
        "x is along the decomposition's strike, so xy is TE." * bool(decomposed),
    ]
    drawing.set("method-notes", children=controls.notes(hints, warnings))


def _draw_pairs(drawing: Drawing, levelling: Levelling | str, key: str) -> None:
    if isinstance(levelling, str):
        drawing.set("banner", children=levelling)
        for part in _PARTS["faraday"]:
            drawing.set(part, hidden=True)
        return
    links = levelling.links
    chosen = next((each for each in links if each.second == key), None) or next(
        (each for each in links if each.first == key), links[0]
    )
    fit = f"correlation {chosen.correlation:.4f}, residual {chosen.residual:.1%}"
    drawing.plot("pair", link_figure(chosen), f"{chosen.first} to {chosen.second}, {fit}")
    drawing.table("pairs", [_pair_row(each, each is chosen) for each in links])


def _pair_row(link: Link, is_selected: bool) -> dict[str, Any]:
    return {
        "id": f"station={link.second}",
        "pair": f"{link.first} to {link.second}",
        "distance": round(link.distance_m),
        "periods": f"{len(link.period_s)}, {band_text((link.period_s[0], link.period_s[-1]))}",
        "correlation": None if math.isnan(link.correlation) else round(link.correlation, 4),
        "residual": round(100 * link.residual, 1),
        "warning": "" if link.is_deep else "At some of these periods the skin depth is under ten times the distance.",
        "selected": is_selected,
    }


def _factor_row(visit: Visit, comparison: Comparison, key: str, is_selected: bool) -> dict[str, Any]:
    row: dict[str, Any] = {"id": f"station={key}", "station": key, "selected": is_selected}
    for name, factors in comparison.methods.items():
        row |= {name: _in_words(factors[key]), f"{name} warning": factors[key].warning}
    if comparison.methods[SAVED][key].shift.is_set:
        row[SAVED] += f" ({visit.survey.mt.shifts[key].method})"
    return row


def _in_words(factors: Factors) -> str:
    if not factors.shift.is_set:
        return "not determined" if factors.warning else ""
    return ", ".join(
        (f"{value:.3g}" + (f" ±{error:.0%}" if error > 0 else "")) if value > 0 else "–"
        for value, error in zip((factors.shift.xy, factors.shift.yx), factors.log_error, strict=True)
    )
