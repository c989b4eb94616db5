"""What was read and what was skipped; adding files, renaming and deleting."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from core.formats.csv_writer import write_csv
from core.formats.result_tables import site_table
from core.geography import Position
from core.survey.delivery import Staged, deliver
from core.survey.store import DAYS_KEPT_AFTER_DELETION
from core.survey.view import FileReport, Survey
from dashboard.components import controls, panels
from dashboard.components.drop_zone import drop_zone
from dashboard.figures.overview import overview_map
from dashboard.gate import Right, Visit
from dashboard.page import Action, Control, Drawing, Outcome, Page, Payload

_NAME = Control("rename", "edit")
_COLUMNS: dict[str, dict[str, Any]] = {
    "file": {"headerName": "File", "flex": 2, "tooltipField": "file"},
    "status": {"headerName": "Status", "width": 90},
    "detail": {"headerName": "What it holds, or why not", "flex": 3, "wrapText": True, "autoHeight": True},
}


def _layout() -> Component:
    manage = [
        dmc.TextInput(id=_NAME.id, label="Survey name", size="xs", debounce=True),
        controls.button("Delete this survey", "delete"),
    ]
    settings = [
        drop_zone("Drop more files here"),
        html.Div(id="holdings"),
        html.Div(manage, id="manage", className="stack"),
    ]
    return panels.workspace(settings, [panels.table("files", _COLUMNS)], [panels.plot("overview", "positions.csv")])


def _draw(visit: Visit, drawing: Drawing) -> None:
    survey = visit.survey
    drawing.set("drop-zone", hidden=not visit.can_edit)
    drawing.set("manage", hidden=visit.right < Right.MANAGE or visit.is_pinned)
    drawing.set(_NAME, value=survey.listing.name)
    drawing.set("holdings", children=_holdings(survey))
    folders = {each.origin.name.rpartition("/")[0] for each in survey.files}
    folder = folders.pop() if len(folders) == 1 else ""
    # The newest delivery first, and within it whatever needs attention.
    reports = sorted(survey.files, key=lambda each: (-each.origin.delivery, each.problem is None, not each.notes))
    drawing.table("files", [_row(index, each, folder) for index, each in enumerate(reports)])
    drawing.plot("overview", overview_map(_sites(survey), survey.inventory.fields), "Map")


def _holdings(survey: Survey) -> list[Component]:
    held = survey.inventory
    counts = {
        "MT stations": len(held.stations),
        "TEM soundings": len(held.soundings),
        "Potential fields": len(held.fields),
        "Wells": len(held.wells),
        "Files read": sum(each.problem is None for each in survey.files),
        "Files skipped": sum(each.problem is not None for each in survey.files),
    }
    rows = [
        controls.row(html.Span(f"{name} ", className="grow"), html.B(count)) for name, count in counts.items() if count
    ]
    if earth := survey.listing.synthetic_earth:
        paragraphs = [controls.note(" ".join(each.split())) for each in earth.split("\n\n")]
        rows.append(html.Details([html.Summary("The earth behind these data"), *paragraphs]))
    return rows or [controls.note("This survey is empty.")]


def _row(index: int, report: FileReport, folder: str) -> dict[str, Any]:
    detail = " ".join([f"{report.format}: {report.summary}.", *report.notes])
    if report.problem:
        detail = f"{report.problem[0].upper()}{report.problem[1:]}."
    name = report.origin.name.removeprefix(folder + "/")
    status = "Skipped" if report.problem else "Read"
    return {"id": str(index), "file": name, "status": status, "detail": detail, "warning": bool(report.problem)}


def _sites(survey: Survey) -> dict[str, dict[str, Position]]:
    held = survey.inventory
    return {
        "MT": {key: each.position for key, each in held.stations.items()},
        "TEM": {key: each.position for key, each in held.soundings.items()},
        "Wells": {key: each.position for key, each in held.wells.items()},
    }


def _positions(visit: Visit) -> bytes:
    rows = [(kind, key, position) for kind, sites in _sites(visit.survey).items() for key, position in sites.items()]
    table = site_table([key for _, key, _ in rows], [position for _, _, position in rows])
    return write_csv({**table, "kind": [kind for kind, _, _ in rows]})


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


PAGE = Page(
    "files",
    "Files",
    "What was read, what was skipped and why. A station delivered again replaces the old one.",
    _layout,
    _draw,
    actions={
        "deliver": Action(_deliver),
        "rename": Action(_rename, Right.MANAGE),
        "delete": Action(_delete, Right.MANAGE),
    },
    downloads={"positions.csv": _positions},
)
