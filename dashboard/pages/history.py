"""Every revision of a survey: look at any, and undo any."""

import time
from typing import Any

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.survey import edits
from core.survey.edits import Edit
from dashboard.components import controls, panels
from dashboard.gate import Visit
from dashboard.page import Action, Drawing, Outcome, Page, Payload, save

_CHOSEN = "entry"
_COLUMNS: dict[str, dict[str, Any]] = {
    "revision": {"headerName": "Revision", "width": 95},
    "time": {"headerName": "Time (UTC)", "width": 145},
    "summary": {"headerName": "What was done", "flex": 1, **panels.WRAPPED},
    "state": {"headerName": "State", "width": 100},
}


def _layout() -> Component:
    settings = [
        html.Div(id="entry", className="stack"),
        controls.row(controls.command("History CSV", "download", "history.csv")),
    ]
    return panels.workspace(settings, [panels.table("history", _COLUMNS)])


def _rows(visit: Visit) -> list[dict[str, Any]]:
    """Newest first, and past the revision on view, as far as the visitor may see."""
    log = visit.store.log(visit.survey.listing.id, visit.last_revision)
    standing = {each.revision for each in edits.in_force(log)}
    return [
        {
            "id": f"{_CHOSEN}={each.revision}",
            "revision": each.revision,
            "time": time.strftime("%Y-%m-%d %H:%M", time.gmtime(each.time)),
            "summary": each.summary,
            "state": "" if each.revision in standing else "Undone",
        }
        for each in reversed(log)
    ]


def _draw(visit: Visit, drawing: Drawing) -> None:
    rows = _rows(visit)
    if not rows:
        raise SondageError("Nothing has happened yet. Add files on the Files page.")
    number = int(visit.query.number(_CHOSEN, max(visit.survey.revision, 1), 1, len(rows)))
    drawing.table("history", [row | {"selected": row["revision"] == number} for row in rows])
    drawing.context[_CHOSEN] = number
    buttons = [
        controls.command("View this revision", "show", f"?rev={number}", disabled=number == visit.survey.revision)
    ]
    if visit.can_edit:
        buttons.append(controls.button("Undo this one", "undo-entry", disabled=_standing(visit, number) is None))
    hint = "Every page shows the revision on view. Undoing one edit leaves the later ones in force."
    drawing.set(
        "entry",
        children=[
            html.B(f"Revision {number}"),
            controls.note(rows[-number]["summary"]),
            controls.row(*buttons),
            controls.note(hint),
        ],
    )


def _standing(visit: Visit, number: object) -> Edit | None:
    return next((each for each in edits.in_force(visit.survey.log) if each.revision == number), None)


def _undo(visit: Visit, payload: Payload) -> Outcome:
    edit = _standing(visit, payload[_CHOSEN])
    if edit is None:
        raise SondageError("That edit is already undone.")
    return save(visit, edits.undo(edit), edits.undo(edit).summary)


def _table(visit: Visit) -> bytes:
    rows = _rows(visit)[::-1]
    return write_csv({name: [str(row[name]) for row in rows] for name in _COLUMNS})


PAGE = Page(
    "history",
    "History",
    "Every file and decision, newest first. Click one to view the survey as it was then, or to undo it.",
    _layout,
    _draw,
    {"undo-entry": Action(_undo)},
    {"history.csv": _table},
)
