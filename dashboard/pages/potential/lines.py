"""The line on a grid that a section is taken along, and the names that such lines are saved under."""

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.potential.fields import Grid, Line, Profile
from core.potential.nfg import length_and_intervals
from core.potential.sampling import line_through_anomaly, profile_along
from core.potential.wells import placed_wells
from core.survey.potential import name_profile, profiles_of, remove_profile
from dashboard.address import Query
from dashboard.components import controls, forms
from dashboard.components.field_picker import FIELD, mt_stations_on
from dashboard.figures.field_maps import line_map
from dashboard.figures.field_marks import Marks
from dashboard.gate import Visit
from dashboard.page import Action, Control, Drawing, Outcome, Payload, save

_LINE = Control("line", typed=True)
# A name stands for its line, so choosing one and drawing another cannot disagree.
_NAMED = Control("line")
_NAME = "line_name"


def line_controls() -> Component:
    saving = controls.row(
        controls.button("Save this line", "name-line", className="primary"),
        controls.button("Remove", "remove-line", id="remove-line"),
    )
    parts = [
        controls.select(_NAMED, "Named profile", placeholder="none"),
        controls.folded(
            "Type or save a line",
            controls.text(_LINE, "Line (m): east, north, east, north"),
            html.Div(forms.form([forms.text(_NAME, "Name"), saving]), id="line-saving"),
        ),
    ]
    return html.Div(parts, id="line-box")


def chosen_profile(visit: Visit, drawing: Drawing, key: str, grid: Grid) -> tuple[Profile, str]:
    """With its name, if it has one. A line that misses the grid must not hide the map that a better one is drawn on."""
    asked = visit.query.numbers(_LINE.key, 4)
    line: Line = (asked[0], asked[1], asked[2], asked[3]) if asked else line_through_anomaly(grid)
    if visit.query.text(_LINE.key) and not asked:
        drawing.set("banner", children="A line is four numbers: the start's easting and northing, then the end's.")
    try:
        length_and_intervals(profile_along(grid, line))
    except SondageError:
        drawing.set("banner", children="That line crosses too little of the grid; showing another. Draw it again.")
        line = line_through_anomaly(grid)
    named = profiles_of(visit.survey, key)
    names = {_as_text(ends): name for name, ends in named.items()}
    name = names.get(_as_text(line), "")
    drawing.set(
        _NAMED,
        data=[{"value": ends, "label": each} for ends, each in names.items()],
        value=_as_text(line) if name else None,
        disabled=not names,
    )
    drawing.set(_LINE, value=_as_text(line))
    drawing.set("line-saving", hidden=not visit.can_edit)
    drawing.set("remove-line", disabled=not name)
    drawing.context |= {"ends": [float(f"{each:.10g}") for each in line], "named": name}
    marks = Marks(wells=placed_wells(grid, visit.survey.inventory.wells), stations=mt_stations_on(visit, grid))
    drawing.plot("grid", line_map(grid, line, named, marks), "Drag to draw a line")
    return profile_along(grid, line), name


def _as_text(line: Line) -> str:
    return ", ".join(f"{each:.10g}" for each in line)


def _name_line(visit: Visit, payload: Payload) -> Outcome:
    ends = Query({"ends": " ".join(map(str, payload.get("ends") or ()))}).numbers("ends", 4)
    if ends is None:
        raise SondageError("Draw a line first.")
    name = str(payload.get(_NAME) or "")
    edit = name_profile(visit.survey, str(payload.get(FIELD.key)), name, (ends[0], ends[1], ends[2], ends[3]))
    return save(visit, edit, edit.summary)


def _remove_line(visit: Visit, payload: Payload) -> Outcome:
    edit = remove_profile(str(payload.get(FIELD.key)), str(payload.get("named")))
    return save(visit, edit, edit.summary)


LINE_ACTIONS = {"name-line": Action(_name_line), "remove-line": Action(_remove_line)}
