"""A profile's dimensionality and strike, band by band."""

from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.mt_tables import verdict_table
from core.formats.result_tables import site_table
from core.geography import flat_map
from core.mt.dimensionality.classes import WAL_CLASSES, ClassThresholds, class_names
from core.mt.dimensionality.verdict import Verdict, decades_of, verdicts_of
from core.mt.stack import Stack
from core.survey.triage import class_thresholds
from dashboard.components import controls, descriptions, panels
from dashboard.components.periods import band_slider, band_text, chosen_band, draw_band
from dashboard.components.picker import STATION, chosen_profile, draw_profile, profile_picker, profile_stack
from dashboard.components.thresholds import draw_thresholds, threshold_actions, threshold_boxes
from dashboard.figures.quantities import LOOKS, Scale
from dashboard.figures.station_maps import value_map
from dashboard.figures.strike import histogram_figure, rose_figure
from dashboard.gate import Visit
from dashboard.page import Drawing, Page

_COLUMNS: dict[str, dict[str, Any]] = {
    "band": {"headerName": "Band", "width": 120, "sortable": False, **panels.WRAPPED},
    "verdict": {"headerName": "Verdict", "flex": 1, "minWidth": 250, **panels.WRAPPED},
    **{name: {"headerName": label, "width": 56} for name, label in (("mu", "μ"), ("eta", "η"), ("beta", "|β|"))},
}
_GUIDE = (
    "μ, η and |β| give the share of data under each threshold. A station's class is that of its mean tensor; "
    "over several decades, it is the most general of theirs."
)


def _layout() -> Component:
    settings = [
        profile_picker(),
        STATION.layout(),
        band_slider(),
        html.Div(id="verdict"),
        controls.row(controls.command("Verdicts CSV", "download", "verdicts.csv")),
        threshold_boxes(ClassThresholds),
    ]
    main = [panels.table("verdicts", _COLUMNS), panels.plot("roses", "strikes.csv")]
    return panels.workspace(
        settings, main, [panels.plot("classes", "classes.csv"), panels.plot("histograms", "values.csv")]
    )


def _verdicts(visit: Visit, stack: Stack) -> tuple[Verdict, list[Verdict]]:
    """Of the chosen band, and of each decade."""
    chosen, *decades = verdicts_of(
        stack, [chosen_band(visit, stack.span), *decades_of(stack.span)], class_thresholds(visit.survey)
    )
    return chosen, decades


def _draw(visit: Visit, drawing: Drawing) -> None:
    survey, profile, stack = visit.survey, draw_profile(visit, drawing), profile_stack(visit)
    selected = STATION.draw(visit, drawing, profile.keys, is_some=True)
    band, limits = draw_band(visit, drawing, stack.span), class_thresholds(survey)
    draw_thresholds(visit, drawing, ClassThresholds)
    if not np.isfinite(stack.impedance).all(axis=(2, 3)).any():
        raise SondageError("Strike and classes need all four elements of Z, which no station of this profile has.")
    verdict, decades = _verdicts(visit, stack)
    stations = [survey.active[key] for key in profile.keys]
    notes = controls.notes(
        [descriptions.corrections_over(survey, profile.keys, before_decomposition=True), _GUIDE],
        descriptions.north_warnings(stations),
    )
    drawing.set("verdict", children=[html.P(html.B(verdict.sentence), className="proposed"), *notes])
    drawing.table("verdicts", [_row(each, np.allclose(each.band, band, rtol=2e-3, atol=0)) for each in decades])
    drawing.plot("roses", rose_figure(verdict), f"Strike from north, {band_text(band)}")
    drawing.plot("histograms", histogram_figure(verdict, limits), "Every station and period")
    points, scale = flat_map([each.position for each in stations]), Scale.spanning(LOOKS["wal_class"], [])
    drawing.plot(
        "classes", value_map(profile.keys, points, verdict.station_class, scale, selected, 0.6), "WAL class in the band"
    )


def _row(verdict: Verdict, is_selected: bool) -> dict[str, Any]:
    return {
        "id": f"band={verdict.band[0]:.4g},{verdict.band[1]:.4g}",
        "band": band_text(verdict.band),
        "verdict": verdict.sentence,
        **{name: f"{share:.0%}" if share >= 0 else "" for name, share in verdict.shares_under.items()},
        "selected": bool(is_selected),
    }


def _listed(kind: str, unit: str, values: dict[str, np.ndarray]) -> bytes:
    names = [name for name, each in values.items() for _ in each]
    return write_csv({kind: names, unit: np.concatenate(list(values.values()))})


def _classes(visit: Visit) -> bytes:
    keys, verdict = chosen_profile(visit).keys, _verdicts(visit, profile_stack(visit))[0]
    sites = site_table(keys, [visit.survey.fixed[key].position for key in keys])
    return write_csv({**sites, "wal_class": class_names(verdict.station_class, WAL_CLASSES)})


def _all_verdicts(visit: Visit) -> bytes:
    chosen, decades = _verdicts(visit, profile_stack(visit))
    return write_csv(verdict_table([*decades, chosen]))


PAGE = Page(
    "strike",
    "Strike",
    "1D, 2D or 3D, and along which strike, for a whole profile. Click a band to see the evidence.",
    _layout,
    _draw,
    threshold_actions(ClassThresholds),
    {
        "verdicts.csv": _all_verdicts,
        "classes.csv": _classes,
        "strikes.csv": lambda visit: _listed("method", "strike_deg", _verdicts(visit, profile_stack(visit))[0].strikes),
        "values.csv": lambda visit: _listed("parameter", "value", _verdicts(visit, profile_stack(visit))[0].values),
    },
)
