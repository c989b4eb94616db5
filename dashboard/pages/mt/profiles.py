"""The lines that sections are drawn along: found from the layout, and corrected on the map."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import stacked, write_csv
from core.formats.result_tables import site_table
from core.mt.profiles import ALL_STATIONS, Course, course_of, unused_name, usual_half_width_m
from core.survey import mt_edits
from dashboard.components import controls, panels
from dashboard.components.picker import PROFILE, chosen_profile, draw_profile, profile_picker
from dashboard.figures.station_maps import profile_map
from dashboard.gate import Visit
from dashboard.page import Action, Control, Drawing, Outcome, Page, Payload, save

_PEN = Control("pen")
_NAME = Control("name-profile", "edit", typed=True)
_WIDTH = Control("widen", "edit", typed=True)
_PENS = {"pick": "Stations", "new": "New line", "move": "Redraw"}
_ADVICE = {
    "pick": "Click a station to add it to this profile, or to take it off.",
    "new": "Drag from the start of a new profile to its end.",
    "move": "Drag from this profile's new start to its new end.",
}
_LONGEST_NAME = 60


def _layout() -> Component:
    changes = [
        controls.segments(_PEN, "Edit on the map", _PENS),
        html.Div(id="advice"),
        controls.text(_NAME, "Name"),
        controls.text(_WIDTH, "Takes in stations within (m)"),
        controls.row(
            controls.button("Delete", "delete-profile", id="delete-profile"),
            controls.button("Find all again", "find-profiles", id="find-profiles"),
        ),
    ]
    settings = [profile_picker(), html.Div(id="profile-notes"), html.Div(changes, id="changes", className="stack")]
    return panels.workspace(settings, [panels.plot("profiles", "profiles.csv")])


def _draw(visit: Visit, drawing: Drawing) -> None:
    survey, profile = visit.survey, chosen_profile(visit, allow_empty=True)
    if not np.isfinite(survey.layout.sites).any():
        raise SondageError("No station of this survey has a position. Give positions on the Edit page.")
    draw_profile(visit, drawing, allow_empty=True)
    is_fixed = profile.name == ALL_STATIONS
    pen = visit.query.choice(_PEN.key, ["new"] if is_fixed else _PENS)
    drawing.plot(
        "profiles", profile_map(survey.layout, survey.profiles, profile, visit.can_edit and pen != "pick"), profile.name
    )
    if visit.can_edit:
        drawing.gestures["profiles"] = {"click": "toggle-member"} if pen == "pick" else {"line": f"{pen}-profile"}
    drawing.set("changes", hidden=not visit.can_edit)
    drawing.set(_PEN, value=pen, disabled=is_fixed)
    drawing.set("advice", children=controls.note(_ADVICE[pen]))
    drawing.set(_NAME, value=profile.name, disabled=is_fixed)
    drawing.set(_WIDTH, value="" if is_fixed else f"{profile.half_width_m:g}", disabled=is_fixed)
    drawing.set("delete-profile", disabled=is_fixed)
    drawing.set("find-profiles", disabled=not survey.courses)
    origin = (
        "Found from the layout." if profile.is_found else "Kept as you set it; later stations join if they lie on it."
    )
    length = np.nanmax(profile.distance_m, initial=0) / 1e3
    hints = [
        f"{len(profile.keys)} stations over {length:.3g} km, towards {profile.azimuth_deg:.0f}°.",
        "Every station, projected onto the survey's long axis." if is_fixed else origin,
    ]
    drawing.set("profile-notes", children=controls.notes(hints))


def _courses(visit: Visit) -> dict[str, Course]:
    """Every profile as it stands."""
    survey = visit.survey
    named = {name: each for name, each in survey.profiles.items() if name != ALL_STATIONS}
    return {name: survey.courses.get(name) or course_of(each, survey.layout) for name, each in named.items()}


def _acted_on(visit: Visit, payload: Payload) -> tuple[str, Course]:
    name, courses = str(payload[PROFILE.key]), _courses(visit)
    if name not in courses:
        raise SondageError(f"There is no profile {name} to change.")
    return name, courses[name]


def _keep(
    visit: Visit, changes: Mapping[str, Course | None], summary: str, then: Mapping[str, str] | None = None
) -> Outcome:
    """Found profiles are kept along with the change, or their names could move to other lines."""
    found = {name: each for name, each in _courses(visit).items() if name not in visit.survey.courses}
    return replace(save(visit, mt_edits.set_courses({**found, **changes}, summary)), settings=then)


def _drawn(visit: Visit, payload: Payload, half_width_m: float) -> Course:
    x0, y0, x1, y1 = map(float, payload["value"])
    if not 0 < math.hypot(x1 - x0, y1 - y0) < 2e7:
        raise SondageError("Drag from one end of the profile to the other.")
    points = visit.survey.layout.points
    return Course(points.position_at(x0, y0), points.position_at(x1, y1), half_width_m)


def _new(visit: Visit, payload: Payload) -> Outcome:
    name = unused_name([*visit.survey.profiles, *visit.survey.courses])
    course = _drawn(visit, payload, usual_half_width_m(visit.survey.layout))
    return _keep(visit, {name: course}, f"Profile {name} drawn", {PROFILE.key: name, _PEN.key: "pick"})


def _move(visit: Visit, payload: Payload) -> Outcome:
    name, course = _acted_on(visit, payload)
    return _keep(
        visit, {name: _drawn(visit, payload, course.half_width_m)}, f"Profile {name} redrawn", {_PEN.key: "pick"}
    )


def _toggle(visit: Visit, payload: Payload) -> Outcome:
    (name, course), key = _acted_on(visit, payload), str(payload["value"][0][1])
    is_on = key in visit.survey.profiles[name].keys
    added, dropped = (tuple(each for each in keys if each != key) for keys in (course.added, course.dropped))
    course = replace(course, added=added + (key,) * (not is_on), dropped=dropped + (key,) * is_on)
    return _keep(
        visit, {name: course}, f"{key} {'taken off' if is_on else 'added to'} profile {name}", {PROFILE.key: name}
    )


def _widen(visit: Visit, payload: Payload) -> Outcome:
    (name, course), width = _acted_on(visit, payload), controls.typed_number(payload["value"])
    if width is None or not 0 < width < 1e7:
        raise SondageError("Give a distance in metres, above zero.")
    return _keep(visit, {name: replace(course, half_width_m=width)}, f"Profile {name} takes in {width:g} m")


def _rename(visit: Visit, payload: Payload) -> Outcome:
    name, course = _acted_on(visit, payload)
    new = " ".join(str(payload["value"]).encode(errors="replace").decode().split())[:_LONGEST_NAME]
    if new == name:
        return Outcome()
    if not new or new in (ALL_STATIONS, *visit.survey.profiles):
        raise SondageError("A profile needs a name that no other has.")
    return _keep(visit, {name: None, new: course}, f"Profile {name} renamed {new}", {PROFILE.key: new})


def _delete(visit: Visit, payload: Payload) -> Outcome:
    name, course = _acted_on(visit, payload)
    gone = replace(course, is_deleted=True, added=visit.survey.profiles[name].keys)
    return _keep(visit, {name: gone}, f"Profile {name} deleted", {PROFILE.key: ""})


def _find(visit: Visit, _payload: Payload) -> Outcome:
    edit = mt_edits.set_courses(dict.fromkeys(visit.survey.courses), "Profiles found again")
    return replace(save(visit, edit), settings={PROFILE.key: ""})


def _members(visit: Visit) -> bytes:
    chosen_profile(visit)
    tables = [
        {
            "profile": [name] * len(each.keys),
            "distance_m": each.distance_m,
            **site_table(each.keys, [visit.survey.fixed[key].position for key in each.keys]),
        }
        for name, each in visit.survey.profiles.items()
    ]
    return write_csv(stacked(tables))


PAGE = Page(
    "profiles",
    "Profiles",
    "The lines that sections, strike and decomposition work along. They are found from the layout; correct them here.",
    _layout,
    _draw,
    {
        "new-profile": Action(_new),
        "move-profile": Action(_move),
        "toggle-member": Action(_toggle),
        "widen": Action(_widen),
        "name-profile": Action(_rename),
        "delete-profile": Action(_delete),
        "find-profiles": Action(_find),
    },
    {"profiles.csv": _members},
)
