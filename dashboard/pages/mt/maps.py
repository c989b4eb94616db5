"""Maps of any MT quantity at one period."""

from functools import partial

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.result_tables import site_table
from core.mt.arrows import arrows_of
from core.mt.dimensionality.classes import ClassThresholds
from dashboard.components import panels
from dashboard.components.periods import chosen_period, draw_period, period_slider
from dashboard.components.picker import STATION, active_stations
from dashboard.components.quantity import chosen_quantity, draw_quantity, phase_tensors, quantity_controls
from dashboard.components.thresholds import threshold_actions
from dashboard.figures.quantities import LOOKS, Scale
from dashboard.figures.station_maps import ellipse_map, value_map
from dashboard.gate import Visit
from dashboard.page import Drawing, Page

_DEFAULT = "ellipses_phimin"
_VERSIONS = "raw", "corrected"


def _layout() -> Component:
    plots = html.Div([panels.plot(each, f"{each}.csv") for each in _VERSIONS], className="side-by-side")
    return panels.workspace([STATION.layout(), period_slider(), *quantity_controls()], [plots])


def _draw(visit: Visit, drawing: Drawing) -> None:
    keys, points = list(active_stations(visit)), visit.survey.layout.points
    if not np.isfinite(points.x_m).any():
        raise SondageError("No station of this survey has a position. Give positions on the Edit page.")
    key, choice = STATION.draw(visit, drawing, keys), draw_quantity(visit, drawing, keys, _DEFAULT)
    period = draw_period(visit, drawing, choice.stack("corrected").common_periods())
    stacks = {version: each.at(np.array([period])) for version, each in choice.stacks.items()}
    values = {version: choice.values(each)[:, 0] for version, each in stacks.items()}
    scale = Scale.spanning(LOOKS[choice.name], list(values.values()))
    for version in _VERSIONS:
        drawing.set(f"{version}-plot", hidden=version not in stacks)
    for version, stack in stacks.items():
        if choice.is_ellipses:
            tensor, arrows = (
                {name: each[:, 0] for name, each in phase_tensors(stack).items()},
                arrows_of(stack, choice.convention),
            )
            figure = ellipse_map(keys, points, tensor, values[version], scale, arrows, choice.parts, key)
        else:
            figure = value_map(keys, points, values[version], scale, key)
        drawing.plot(version, figure, f"{period:.4g} s. {choice.title(version)}")
    if not any(np.isfinite(each).any() for each in values.values()):
        drawing.set("banner", children="No station has the components that this quantity needs at this period.")


def _numbers(version: str, visit: Visit) -> bytes:
    stations = active_stations(visit)
    choice = chosen_quantity(visit, list(stations), _DEFAULT)
    stack = choice.stack(version).at(np.array([chosen_period(visit, choice.stack("corrected").common_periods())]))
    sites = site_table(list(stations), [each.position for each in stations.values()])
    return write_csv({**sites, "period_s": stack.period_s[:, 0], **choice.columns(stack)})


PAGE = Page(
    "maps",
    "Maps",
    "Any quantity at one period. Round ellipses mean 1D; aligned ones 2D, with their axes along and across strike.",
    _layout,
    _draw,
    threshold_actions(ClassThresholds),
    {f"{each}.csv": partial(_numbers, each) for each in _VERSIONS},
)
