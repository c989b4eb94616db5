"""Induction arrows on the map."""

import math

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.result_tables import arrow_table
from core.geography import flat_map
from core.mt.arrows import Convention, induction_arrows, tipper_periods
from core.mt.station import Station
from dashboard.components import controls, descriptions, panels
from dashboard.components.picker import STATION, active_stations
from dashboard.figures.maps import arrow_map
from dashboard.gate import Visit
from dashboard.page import Control, Drawing, Page

_PERIOD = Control("period", slider="log")
_CONVENTION = Control("convention")
_PARTS = Control("parts")
_SIZE = Control("size", slider="log")
_PART_NAMES = {"real": "Real", "imaginary": "Imaginary"}


def _layout() -> Component:
    settings = [
        STATION.layout(),
        controls.slider(_PERIOD, "Period"),
        controls.segments(_CONVENTION, "Convention", {"parkinson": "Parkinson", "wiese": "Wiese"}),
        controls.checkboxes(_PARTS, "Arrows", _PART_NAMES),
        controls.slider(_SIZE, "Arrow size", **controls.log_scale(0.1, 10, 0.1)),
        html.Div(id="arrow-notes"),
    ]
    return panels.workspace(settings, [panels.plot("arrows", "arrows.csv")])


def _choices(visit: Visit) -> tuple[list[Station], tuple[float, float], float, Convention]:
    """The stations, the span of their tippers' periods, the period and the convention."""
    stations = list(active_stations(visit).values())
    periods = tipper_periods(stations)
    if len(periods) == 0:
        raise SondageError("No station of this survey has a tipper, so there are no arrows to draw.")
    span = float(periods[0]), float(periods[-1])
    middle = float(periods[np.abs(np.log(periods) - np.log(span).mean()).argmin()])
    convention: Convention = "wiese" if visit.query.text(_CONVENTION.key) == "wiese" else "parkinson"
    return stations, span, visit.query.number(_PERIOD.key, middle, *span), convention


def _draw(visit: Visit, drawing: Drawing) -> None:
    keys = visit.survey.included
    stations, span, period, convention = _choices(visit)
    points = flat_map([each.position for each in stations])
    if not np.isfinite(points.x_m).any():
        raise SondageError("No station of this survey has a position, so there is no map to draw arrows on.")
    key = STATION.draw(visit, drawing, keys)
    parts, size = (visit.query.choices(_PARTS.key, _PART_NAMES, _PART_NAMES), visit.query.number(_SIZE.key, 1, 0.1, 10))
    drawing.set(_PERIOD, value=math.log10(period), **controls.log_scale(*span, 0.05))
    drawing.set(controls.readout(_PERIOD), children=f"{period:.4g} s")
    drawing.set(_CONVENTION, value=convention)
    drawing.set(_PARTS, value=parts)
    drawing.set(_SIZE, value=math.log10(size))
    drawing.set(controls.readout(_SIZE), children=f"×{size:.2g}")

    arrows = induction_arrows(stations, period, convention)
    pointing = "towards" if convention == "parkinson" else "away from"
    title = f"{period:.4g} s, {convention.capitalize()}: real arrows point {pointing} conductors"
    drawing.plot("arrows", arrow_map(keys, points, key, arrows, parts, title, size))
    drawn = np.isfinite(arrows.north) & np.isfinite(points.x_m)
    notes = [
        controls.note(f"{drawn.sum()} of {len(keys)} stations have an arrow at this period."),
        controls.note(descriptions.corrections_over(visit.survey, keys, with_shift=False)),
    ]
    if unjudged := int((drawn & ~(arrows.error > 0)).sum()):
        notes.append(controls.note(f"{unjudged} have no error, so they are never drawn faint.", "warning"))
    notes += [controls.note(each, "warning") for each in descriptions.north_warnings(stations)]
    drawing.set("arrow-notes", children=notes)


def _numbers(visit: Visit) -> bytes:
    stations, _, period, convention = _choices(visit)
    return write_csv(arrow_table(stations, induction_arrows(stations, period, convention), period, convention))


PAGE = Page(
    "arrows",
    "Induction arrows",
    "Where the conductors lie, from the tipper. Arrows shorter than their error are faint.",
    _layout,
    _draw,
    downloads={"arrows.csv": _numbers},
)
