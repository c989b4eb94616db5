"""One station's invariants against their thresholds, before decomposition, which would make any ground look 2D."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.mt_tables import dimensionality_table
from core.formats.result_tables import mt_table
from core.mt.dimensionality.classes import ClassThresholds
from core.mt.dimensionality.invariants import invariants_of
from core.mt.stack import stack_of
from core.mt.station import Station
from core.survey.triage import class_thresholds
from dashboard.components import controls, descriptions, panels
from dashboard.components.picker import STATION, active_stations
from dashboard.components.thresholds import draw_thresholds, threshold_actions, threshold_boxes
from dashboard.figures.invariants import invariants_figure, polar_figure
from dashboard.gate import Visit
from dashboard.page import Drawing, Page

_GUIDE = (
    "Dashed lines are thresholds. β, η and I7 beyond theirs mean 3D; κ, I5 and I6 beyond theirs mean at least galvanic "
    "distortion. Strikes, of which Φ is the phase tensor's, are from north, and could as well be 90° more.",
    "Noise alone pushes single periods towards 3D. The Strike page classes whole bands.",
)


def _layout() -> Component:
    settings = [
        STATION.layout(),
        html.Div(id="station-notes"),
        controls.row(controls.command("All stations as CSV", "download", "survey.csv")),
        threshold_boxes(ClassThresholds),
    ]
    plots = panels.plot("invariants", "invariants.csv"), panels.plot("polar", "impedance.csv")
    return panels.workspace(settings, plots[:1], plots[1:])


def _station(visit: Visit) -> Station:
    return visit.survey.masked(STATION.chosen(visit, visit.survey.inventory.stations))


def _draw(visit: Visit, drawing: Drawing) -> None:
    survey = visit.survey
    key, station = STATION.draw(visit, drawing, survey.inventory.stations), _station(visit)
    whole = np.isfinite(station.impedance.value).all(axis=(1, 2))
    warnings = descriptions.warnings_of(survey, key)
    if np.isnan(station.impedance.error[whole]).any():
        warnings.append("Some errors are missing. There the WAL class takes the data as exact.")
    drawing.set(
        "station-notes",
        children=controls.notes(
            [descriptions.corrections_of(survey, key, before_decomposition=True), *_GUIDE], warnings
        ),
    )
    draw_thresholds(visit, drawing, ClassThresholds)
    if not whole.any():
        raise SondageError(f"The invariants need all four elements of Z, and {key} has them at no period.")
    stack = stack_of([station])
    drawing.plot("invariants", invariants_figure(station.period_s, invariants_of(stack), class_thresholds(survey)), key)
    drawing.plot("polar", polar_figure(stack), "Polar diagrams, north up")


PAGE = Page(
    "dimensionality",
    "Dimensionality",
    "Is the ground under this station 1D, 2D or 3D? The phase tensor, Swift, Bahr and WAL, with their errors.",
    _layout,
    _draw,
    threshold_actions(ClassThresholds),
    {
        "invariants.csv": lambda visit: write_csv(
            dimensionality_table([_station(visit)], class_thresholds(visit.survey))
        ),
        "survey.csv": lambda visit: write_csv(
            dimensionality_table(
                [visit.survey.masked(key) for key in active_stations(visit)], class_thresholds(visit.survey)
            )
        ),
        "impedance.csv": lambda visit: write_csv(mt_table([_station(visit)])),
    },
)
