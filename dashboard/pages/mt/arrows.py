"""Induction arrows on the map."""

import math

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.arrays import FloatArray
from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.result_tables import arrow_table
from core.mt.arrows import induction_arrows, tipper_periods
from core.mt.station import Station
from dashboard.components import controls, descriptions, panels
from dashboard.components.periods import chosen_period, draw_period, period_slider
from dashboard.components.picker import STATION, active_stations
from dashboard.components.quantity import CONVENTION, PART_NAMES, PARTS, POINTING, arrow_controls, chosen_convention
from dashboard.figures.maps import arrow_map
from dashboard.gate import Visit
from dashboard.page import Control, Drawing, Page

_SIZE = Control("size", slider="log")


def _layout() -> Component:
    settings = [
        STATION.layout(),
        period_slider(),
        *arrow_controls(),
        controls.slider(_SIZE, "Arrow size", **controls.log_scale(0.1, 10, 0.1)),
        html.Div(id="arrow-notes"),
    ]
    return panels.workspace(settings, [panels.plot("arrows", "arrows.csv")])


def _with_tippers(visit: Visit) -> tuple[list[Station], FloatArray]:
    """The stations, and their tippers' periods."""
    stations = list(active_stations(visit).values())
    periods = tipper_periods(stations)
    if len(periods) == 0:
        raise SondageError("No station of this survey has a tipper, so there are no arrows to draw.")
    return stations, periods


def _draw(visit: Visit, drawing: Drawing) -> None:
    keys, (stations, periods) = visit.survey.included, _with_tippers(visit)
    points = visit.survey.layout.points
    if not np.isfinite(points.x_m).any():
        raise SondageError("No station of this survey has a position, so there is no map to draw arrows on.")
    key = STATION.draw(visit, drawing, keys)
    parts, size = (visit.query.choices(PARTS.key, PART_NAMES, PART_NAMES), visit.query.number(_SIZE.key, 1, 0.1, 10))
    period, convention = draw_period(visit, drawing, periods), chosen_convention(visit)
    drawing.set(CONVENTION, value=convention)
    drawing.set(PARTS, value=parts)
    drawing.set(_SIZE, value=math.log10(size))
    drawing.set(controls.readout(_SIZE), children=f"×{size:.2g}")

    arrows = induction_arrows(stations, period, convention)
    title = f"{period:.4g} s, {convention.capitalize()}: real arrows point {POINTING[convention]} conductors"
    drawing.plot("arrows", arrow_map(keys, points, key, arrows, parts, size), title)
    drawn = np.isfinite(arrows.north) & np.isfinite(points.x_m)
    notes = [
        controls.note(f"{drawn.sum()} of {len(keys)} stations have an arrow at this period."),
        controls.note(descriptions.corrections_over(visit.survey, keys, before_decomposition=True)),
    ]
    if unjudged := int((drawn & ~(arrows.error > 0)).sum()):
        notes.append(controls.note(f"{unjudged} have no error, so they are never drawn faint.", "warning"))
    notes += [controls.note(each, "warning") for each in descriptions.north_warnings(stations)]
    drawing.set("arrow-notes", children=notes)


def _numbers(visit: Visit) -> bytes:
    stations, periods = _with_tippers(visit)
    period, convention = chosen_period(visit, periods), chosen_convention(visit)
    return write_csv(arrow_table(stations, induction_arrows(stations, period, convention), period, convention))


PAGE = Page(
    "arrows",
    "Induction arrows",
    "Where the conductors lie, from the tipper. Arrows shorter than their error are faint.",
    _layout,
    _draw,
    downloads={"arrows.csv": _numbers},
)
