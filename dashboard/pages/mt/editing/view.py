"""The Edit page's layout and drawing."""

from dash import html
from dash.development.base_component import Component

from core.formats.csv_writer import write_csv
from core.formats.result_tables import mt_table
from core.mt.fixes import FIXES
from core.mt.masks import hidden_points
from core.mt.profiles import ALL_STATIONS
from core.survey.triage import standings_of
from dashboard.components import controls, descriptions, findings, forms, panels
from dashboard.components.picker import STATION
from dashboard.figures.editing import editing_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing
from dashboard.pages.mt.editing.actions import PROFILE_PREFIX, THIS_STATION, WHOLE_SURVEY, stations_in_scope

_ELEMENTS = Control("elements")
_TOOL = Control("tool")
_STROKE = Control("stroke")
_SCOPE = Control("scope")
_DECLINATION = Control("declination", "edit", typed=True)
_AZIMUTH = Control("azimuth", "edit", typed=True)
_POSITION = Control("position", "edit", typed=True)
_ELEMENT_NAMES = {"xy": "xy", "yx": "yx", "xx": "xx", "yy": "yy", "tx": "Tx", "ty": "Ty"}
_TOOLS = {"select": "Box", "lasso": "Lasso", "zoom": "Zoom"}
_STROKES = {"mask": "Masks", "restore": "Restores"}


def layout() -> Component:
    ends = [forms.text("shortest", "From (s)"), forms.text("longest", "To (s)")]
    band = [controls.button(f"{verb} band", "mask-band", {"hides": verb == "Mask"}) for verb in ("Mask", "Restore")]
    changes = [
        controls.segments(_TOOL, "Drag with", _TOOLS),
        controls.segments(_STROKE, "Dragging", _STROKES),
        controls.select(_SCOPE, "Apply what follows to"),
        controls.folded("A band of the ticked curves", html.Div(ends, className="pair"), controls.row(*band)),
        controls.folded(
            "Channels and units",
            forms.labelled_choice("chosen-fix", "Fix", {"": "Choose one", **FIXES}),
            controls.row(controls.button("Apply the fix", "fix")),
        ),
        controls.folded(
            "Declination and axes",
            controls.text(_DECLINATION, "Declination (° east), added to the azimuth", placeholder="0"),
            controls.text(_AZIMUTH, "Azimuth of x (°), if the file is wrong", placeholder="As in the file"),
        ),
        controls.folded("Position of this station", controls.text(_POSITION, "Lat, lon or east, north (m)")),
    ]
    settings = [
        STATION.layout(),
        controls.checkboxes(_ELEMENTS, "Curves", _ELEMENT_NAMES),
        html.Div(changes, id="changes", className="stack"),
    ]
    side = [
        html.Div(id="findings"),
        controls.row(controls.button("Accept suggested masks", "accept-masks", id="accept-masks")),
        *findings.verdict_controls(),
        html.Div(id="station-notes"),
    ]
    return panels.workspace(settings, [panels.plot("points", "curves.csv")], [html.Div(side, className="pane stack")])


def draw(visit: Visit, drawing: Drawing) -> None:
    survey = visit.survey
    key = STATION.draw(visit, drawing, survey.inventory.stations)
    station, standing = survey.fixed[key], standings_of(survey)[key]
    chosen = next(
        (each for each in standing.findings if findings.finding_id(each) == visit.query.text(findings.FINDING)), None
    )
    of_finding = {mask.element for mask in chosen.points} if chosen else set()
    default = {"xy", "yx", *of_finding} if station.impedance.has_data else {"tx", "ty"}
    elements = visit.query.choices(_ELEMENTS.key, _ELEMENT_NAMES, default)
    tool, stroke = visit.query.choice(_TOOL.key, _TOOLS), visit.query.choice(_STROKE.key, _STROKES)
    for control, value in ((_ELEMENTS, elements), (_TOOL, tool), (_STROKE, stroke)):
        drawing.set(control, value=value)
    drawing.context["elements"] = elements
    drawing.implicit.append(_ELEMENTS.key)

    hidden = hidden_points(station.period_s, survey.mt.masks(key))
    marked = hidden_points(station.period_s, chosen.points if chosen else findings.suggested_masks(standing.findings))
    figure = editing_figure(
        station, elements, hidden, marked, chosen.band if chosen else None, tool if visit.can_edit else "zoom"
    )
    drawing.plot("points", figure, f"{key}, {descriptions.axes_of(station)}")
    drawing.gestures["points"] = (
        {"click": "toggle-point", "select": f"{stroke}-points"} if visit.can_edit else {"click": ""}
    )

    cards = findings.finding_cards(visit, key, standing.findings, "")
    drawing.set("findings", children=[html.H2("Findings" if cards else "No findings"), *cards])
    drawing.set("accept-masks", hidden=not (visit.can_edit and findings.suggested_masks(standing.findings)))
    findings.draw_verdict(visit, drawing, standing)
    hints = [descriptions.corrections_of(survey, key, before_decomposition=True)]
    drawing.set("station-notes", children=controls.notes(hints, descriptions.warnings_of(survey, key)))
    _draw_changes(visit, drawing, key)


def _draw_changes(visit: Visit, drawing: Drawing, key: str) -> None:
    survey = visit.survey
    scopes = {THIS_STATION: "This station"}
    scopes |= {
        PROFILE_PREFIX + name: name for name, each in survey.profiles.items() if each.keys and name != ALL_STATIONS
    }
    scopes[WHOLE_SURVEY] = "The whole survey"
    scope, setup = visit.query.choice(_SCOPE.key, scopes), survey.mt.setup(key)
    drawing.set(_SCOPE, data=[{"value": value, "label": label} for value, label in scopes.items()], value=scope)
    drawing.context[_SCOPE.key] = scope
    drawing.set("changes", hidden=not visit.can_edit)
    setups = [survey.mt.setup(each) for each in stations_in_scope(visit, scope, key)]
    for control, name in ((_DECLINATION, "declination_deg"), (_AZIMUTH, "azimuth_deg")):
        values = {getattr(each, name) for each in setups}
        shared = values.pop() if len(values) == 1 else None
        drawing.set(control, value="" if shared is None or (control is _DECLINATION and not shared) else f"{shared:g}")
    stated = controls.position_text(survey.inventory.stations[key].position) or "Not in the file"
    drawing.set(_POSITION, value=controls.position_text(setup.position) if setup.position else "", placeholder=stated)


def curves(visit: Visit) -> bytes:
    return write_csv(mt_table([visit.survey.masked(STATION.chosen(visit, visit.survey.inventory.stations))]))
