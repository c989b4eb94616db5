"""The NFG section under a profile, or under a line drawn on a grid."""

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.grids.geotiff import write_geotiff
from core.formats.grids.surfer import write_surfer_ascii
from core.formats.result_tables import grid_table, nfg_table
from core.potential.fields import Grid, Line, Profile
from core.potential.nfg import Section, nfg_section
from core.potential.sampling import line_through_anomaly, profile_along
from dashboard.components import controls, panels
from dashboard.components.nfg_controls import chosen_field, chosen_settings, nfg_controls
from dashboard.figures.nfg import grid_map, section_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing, Page

_EXPORTS = {"Surfer": "grid.grd", "GeoTIFF": "grid.tif"}
_LINE = Control("line", typed=True)
_EMPTY = "This survey has no gravity or magnetic data. Add a grid, a profile or a table of points on the Files page."


def _layout() -> Component:
    line = controls.text(_LINE, "Line (m): east, north, east, north")
    exports = controls.row(*(controls.command(f"Grid as {kind}", "download", name) for kind, name in _EXPORTS.items()))
    settings = [
        *nfg_controls(),
        html.Div([line, exports], id="line-box", className="stack"),
        html.Div(id="field-notes"),
    ]
    return panels.workspace(settings, [panels.plot("section", "section.csv")], [panels.plot("grid", "grid.csv")])


def _section(visit: Visit, drawing: Drawing) -> tuple[Profile, Section]:
    field = chosen_field(visit, drawing, visit.survey.inventory.fields, _EMPTY)
    for only_for_grids in ("side", "line-box"):
        drawing.set(only_for_grids, hidden=isinstance(field, Profile))
    if isinstance(field, Grid):
        field = _along_line(visit, drawing, field)
    return field, nfg_section(field, chosen_settings(visit, drawing, field))


def _along_line(visit: Visit, drawing: Drawing, grid: Grid) -> Profile:
    """A line that misses the grid must not hide the map that a better one is drawn on."""
    asked = visit.query.numbers(_LINE.key, 4)
    line: Line = (asked[0], asked[1], asked[2], asked[3]) if asked else line_through_anomaly(grid)
    if visit.query.text(_LINE.key) and not asked:
        drawing.set("banner", children="A line is four numbers: the start's easting and northing, then the end's.")
    try:
        profile = profile_along(grid, line)
        chosen_settings(visit, Drawing(), profile)
    except SondageError:
        drawing.set("banner", children="That line crosses too little of the grid; showing another. Draw it again.")
        line = line_through_anomaly(grid)
        profile = profile_along(grid, line)
    drawing.set(_LINE, value=", ".join(f"{each:.10g}" for each in line))
    drawing.plot("grid", grid_map(grid, line), "Drag to draw a line")
    return profile


def _draw(visit: Visit, drawing: Drawing) -> None:
    profile, section = _section(visit, drawing)
    drawing.plot("section", section_figure(profile, section), f"{profile.name}, N = {section.harmonics}")


def _grid(visit: Visit) -> Grid:
    field = chosen_field(visit, Drawing(), visit.survey.inventory.fields, _EMPTY)
    if not isinstance(field, Grid):
        raise SondageError(f"{field.name} is not a grid.")
    return field


PAGE = Page(
    "nfg-section",
    "NFG section",
    "The normalized full gradient under a line. Closed highs mark sources; highs at the ends are artefacts.",
    _layout,
    _draw,
    downloads={
        "section.csv": lambda visit: write_csv(nfg_table(_section(visit, Drawing())[1])),
        "grid.csv": lambda visit: write_csv(grid_table(_grid(visit))),
        "grid.grd": lambda visit: write_surfer_ascii(_grid(visit)),
        "grid.tif": lambda visit: write_geotiff(_grid(visit)),
    },
)
