"""One MT station's curves, beside the station map."""

from contextlib import suppress

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.result_tables import mt_table, site_table
from core.geography import distances_m, flat_map
from core.mt.responses import COMPONENTS
from core.mt.rotation import rotate
from core.mt.station import Station
from dashboard.components import controls, descriptions, panels
from dashboard.components.picker import STATION
from dashboard.figures.maps import station_map
from dashboard.figures.soundings import sounding_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing, Page

_SHOW = Control("show")
_ROTATE = Control("rotate", typed=True)
_NEIGHBOUR = Control("neighbour")
_CURVES = {**{key: key if len(key) == 2 else key.capitalize() for key in COMPONENTS}, "tipper": "Tipper"}
_NEAREST = "(nearest)"


def _layout() -> Component:
    settings = [
        STATION.layout(),
        controls.checkboxes(_SHOW, "Curves", _CURVES),
        controls.text(_ROTATE, "Rotate x to azimuth (°)", placeholder="The file's own axes"),
        controls.select(_NEIGHBOUR, "Overlay a neighbour", clearable=True, placeholder="None"),
        html.Div(id="station-notes"),
    ]
    return panels.workspace(settings, [panels.plot("curves", "curves.csv")], [panels.plot("map", "stations.csv")])


def _draw(visit: Visit, drawing: Drawing) -> None:
    survey, stations = visit.survey, visit.survey.fixed
    key = STATION.draw(visit, drawing, stations)
    shown = visit.query.choices(_SHOW.key, _CURVES, ("xy", "yx", "tipper"))
    drawing.set(_SHOW, value=shown)
    drawing.set(_ROTATE, value=visit.query.text(_ROTATE.key))
    if visit.query.text(_ROTATE.key) and _azimuth(visit) is None:
        drawing.set("banner", children="That azimuth is not a number; the curves are in the file's own axes.")
    asked = visit.query.text(_NEIGHBOUR.key)
    choices = dict.fromkeys([_NEAREST, *stations])
    drawing.set(_NEIGHBOUR, data=controls.options(choices), value=asked if asked in choices else None)

    other = _nearest(stations, key) if asked == _NEAREST else asked
    station = _as_shown(visit, key)
    neighbour = _as_shown(visit, other) if other in stations and other != key else None
    azimuth = station.impedance.common_azimuth_deg
    if neighbour is not None and azimuth is not None and neighbour.impedance.common_azimuth_deg != azimuth:
        neighbour = rotate(neighbour, azimuth)
    components = [each for each in shown if each != "tipper"]
    figure = sounding_figure(station, components, "tipper" in shown, neighbour)
    drawing.plot("curves", figure, f"{key}, {descriptions.axes_of(station)}")
    points = flat_map([each.position for each in stations.values()])
    drawing.plot("map", station_map(list(stations), points, key, other), "Stations")

    warnings = [*descriptions.warnings_of(survey, key), *_lacks(stations[key], station)]
    drawing.set("station-notes", children=controls.notes([descriptions.corrections_of(survey, key)], warnings))


def _azimuth(visit: Visit) -> float | None:
    with suppress(SondageError):
        return controls.typed_number(visit.query.text(_ROTATE.key))
    return None


def _as_shown(visit: Visit, key: str) -> Station:
    station, azimuth = visit.survey.corrected(key), _azimuth(visit)
    return station if azimuth is None else rotate(station, azimuth)


def _nearest(stations: dict[str, Station], key: str) -> str:
    others = [each for each in stations if each != key]
    distances = distances_m(stations[key].position, [stations[each].position for each in others])
    return others[int(np.nanargmin(distances))] if np.isfinite(distances).any() else ""


def _lacks(measured: Station, shown: Station) -> list[str]:
    lacks = {
        "This station has no impedance.": not measured.impedance.has_data,
        "This station has no tipper.": not measured.tipper.has_data,
        "Rotating needs all four elements of Z, which this station lacks. Clear the azimuth to see its curves.": (
            measured.impedance.has_data and not shown.impedance.has_data
        ),
    }
    return [text for text, applies in lacks.items() if applies]


def _curves(visit: Visit) -> bytes:
    key = STATION.chosen(visit, visit.survey.inventory.stations)
    return write_csv(mt_table([_as_shown(visit, key)], COMPONENTS))


def _stations(visit: Visit) -> bytes:
    stations = visit.survey.fixed
    return write_csv(site_table(list(stations), [each.position for each in stations.values()]))


PAGE = Page(
    "soundings",
    "Soundings",
    "Apparent resistivity, phase (yx moved by 180°) and tipper. Click the map, or step with the arrow keys.",
    _layout,
    _draw,
    downloads={"curves.csv": _curves, "stations.csv": _stations},
)
