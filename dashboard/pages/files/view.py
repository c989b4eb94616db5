"""The table of files and the survey's map."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from core.survey.delivery import Staged, deliver
from core.survey.store import DAYS_KEPT_AFTER_DELETION
from core.survey.view import FileReport, Survey
from dashboard.components import controls, panels
from dashboard.components.drop_zone import drop_zone
from dashboard.figures.overview import overview_map
from dashboard.gate import Right, Visit
from dashboard.page import Action, Control, Drawing, Outcome, Payload
from dashboard.pages.files.downloads import sites_of
from dashboard.pages.files.settings import draw_settings, settings_dialog

_NAME = Control("rename", "edit", typed=True)
_EXPORTS = {"EDI": "corrected-edi.zip", "MT table": "mt.csv", "ModEM": "modem.dat", "GeoJSON": "stations.geojson"}
_COLUMNS: dict[str, dict[str, Any]] = {
    "file": {"headerName": "File", "flex": 2, "wrapText": True, "autoHeight": True},
    "status": {"headerName": "Status", "width": 90},
    "detail": {"headerName": "What it holds, or why not", "flex": 3, "wrapText": True, "autoHeight": True},
}


def layout() -> Component:
    exports = controls.row(*(controls.command(label, "download", name) for label, name in _EXPORTS.items()))
    manage = [
        controls.text(_NAME, "Survey name"),
        controls.button("Delete this survey", "delete"),
    ]
    settings = [
        drop_zone("Drop more files here"),
        html.Div(id="holdings"),
        html.Div([html.Div("Export, with corrections", className="label"), exports], id="exports"),
        controls.command(
            "Download the bundle", "download", "bundle.zip", id="bundle", title="All files, history and kept results"
        ),
        html.Div(manage, id="manage", className="stack"),
        settings_dialog(),
    ]
    return panels.workspace(settings, [panels.table("files", _COLUMNS)], [panels.plot("overview", "positions.csv")])


def draw(visit: Visit, drawing: Drawing) -> None:
    survey, held = visit.survey, visit.survey.inventory
    drawing.set("drop-zone", hidden=not visit.can_edit)
    drawing.set("manage", hidden=visit.right < Right.MANAGE or visit.is_pinned)
    drawing.set("exports", hidden=not (held.stations or held.soundings))
    drawing.set("bundle", hidden=not survey.revision)
    drawing.set(_NAME, value=survey.listing.name)
    drawing.set("holdings", children=_holdings(survey))
    folders = {each.origin.name.rpartition("/")[0] for each in survey.files}
    folder = folders.pop() if len(folders) == 1 else ""
    # The newest delivery first, and within it whatever needs attention.
    reports = sorted(
        survey.files, key=lambda each: (-each.origin.delivery, not each.is_question, not each.problem, not each.notes)
    )
    drawing.table("files", [_row(each, folder) for each in reports])
    drawing.plot("overview", overview_map(sites_of(survey), held.fields, held.lines), "Map")
    if visit.can_edit and (questions := [each for each in reports if each.is_question]):
        waiting = f"{len(questions)} file{'s' * (len(questions) > 1)} can be read once you answer a question."
        drawing.set("banner", children=[waiting, controls.command("Answer", "choose", f"file={questions[0].id}")])
    draw_settings(visit, drawing)


def _holdings(survey: Survey) -> list[Component]:
    held = survey.inventory
    counts = {
        "MT stations": len(held.stations),
        "TEM soundings": len(held.soundings),
        "Potential fields": len(held.fields),
        "Sets of line data": len(held.lines),
        "Wells": len(held.wells),
        "Files read": sum(each.problem is None for each in survey.files),
        "Files not read": sum(each.problem is not None for each in survey.files),
    }
    rows = [
        controls.row(html.Span(f"{name} ", className="grow"), html.B(count)) for name, count in counts.items() if count
    ]
    if unused := held.site_details.keys() - {each.name.casefold() for each in held.soundings.values()}:
        rows.append(
            controls.note(f"{len(unused)} TEM sites of a table match no sounding, such as {min(unused)}.", "warning")
        )
    if earth := survey.listing.synthetic_earth:
        paragraphs = [controls.note(" ".join(each.split())) for each in earth.split("\n\n")]
        rows.append(html.Details([html.Summary("The earth behind these data"), *paragraphs]))
    return rows or [controls.note("This survey is empty.")]


def _row(report: FileReport, folder: str) -> dict[str, Any]:
    detail = " ".join([f"{report.format}: {report.summary}.", *report.notes])
    if report.problem:
        detail = f"{report.problem[0].upper()}{report.problem[1:]}."
    name = report.origin.name.removeprefix(folder + "/")
    status = "Question" if report.is_question else "Skipped" if report.problem else "Read"
    return {
        "id": f"file={report.id}",
        "file": name,
        "status": status,
        "detail": detail,
        "warning": bool(report.problem),
    }


def _deliver(visit: Visit, payload: Payload) -> Outcome:
    staged = [
        Staged(str(each["name"]), each["sha256"], each["problem"] and str(each["problem"])) for each in payload["files"]
    ]
    return Outcome(deliver(visit.store, visit.survey.listing.id, staged) + ".")


def _rename(visit: Visit, payload: Payload) -> Outcome:
    visit.store.rename(visit.survey.listing.id, str(payload["value"]))
    return Outcome()


def _delete(visit: Visit, _payload: Payload) -> Outcome:
    visit.store.set_deleted(visit.survey.listing.id, True)
    return Outcome(f"Deleted. It can be restored for {DAYS_KEPT_AFTER_DELETION} days.", go_to="/")


ACTIONS = {
    "deliver": Action(_deliver),
    "rename": Action(_rename, Right.MANAGE),
    "delete": Action(_delete, Right.MANAGE),
}
