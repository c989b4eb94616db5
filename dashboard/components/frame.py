"""What surrounds every page of a survey: its name and revision, undo, Report, Share, and the list of pages."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.survey import edits
from dashboard.components import controls
from dashboard.components.share import SHARE_ACTIONS, draw_share_dialog, share_dialog
from dashboard.gate import Right, Visit, href
from dashboard.page import Action, Drawing, Outcome, Page, Payload, save


def brand(is_link: bool) -> Component:
    return html.A("Sondage", href=href("/") if is_link else None, className="brand")


def frame(visit: Visit, page: Page, sections: Mapping[str, Sequence[Page]]) -> Component:
    manages = visit.right == Right.MANAGE
    header = [
        brand(is_link=manages),
        html.H1(id="survey-name"),
        html.Span(id="badges"),
        html.Span(id="revision", className="grow"),
        controls.command("Go to the latest", "unpin", id="unpin", hidden=True),
        controls.button("Undo", "undo", id="undo", disabled=True),
        controls.button("Redo", "redo", id="redo", disabled=True),
        controls.command("Report", "download", "report.html", title="This revision as one HTML file, to send or print"),
        controls.command("Share", "openShare", className="primary", hidden=not manages),
    ]
    content = [html.P(page.purpose, className="purpose"), html.Div(id="banner", role="status"), page.layout()]
    links: list[Component] = []
    for heading, pages in sections.items():
        links += [html.H2(heading, hidden=not heading), *(_page_link(visit, each, each is page) for each in pages)]
    dialog = [share_dialog()] if manages else []
    return html.Div(
        [html.Header(header, className="top"), html.Nav(links), html.Main(content), *dialog], className="frame"
    )


def draw_frame(visit: Visit, drawing: Drawing) -> None:
    survey = visit.survey
    badges = {"Synthetic": bool(survey.listing.synthetic_earth), "View only": not visit.can_edit}
    drawing.set("survey-name", children=survey.listing.name)
    drawing.set("badges", children=[html.Span(text, className="badge") for text, shown in badges.items() if shown])
    drawing.set("revision", children=f"Revision {survey.revision}{' (pinned)' if visit.is_pinned else ''}")
    drawing.set("unpin", hidden=visit.address.revision is None)
    drawing.set("banner", children=None)
    drawing.context["revision"] = survey.revision
    for name, edit in (("undo", edits.undoable(survey.log)), ("redo", edits.redoable(survey.log))):
        drawing.set(
            name, disabled=edit is None, hidden=not visit.can_edit, title=edits.undo(edit).summary if edit else ""
        )
    if visit.right == Right.MANAGE:
        draw_share_dialog(visit, drawing)


def _page_link(visit: Visit, page: Page, is_current: bool) -> Component:
    marks: dict[str, Any] = {"data-page": page.slug, "aria-current": "page" if is_current else "false"}
    return html.A(page.title, href=href(f"/{visit.address.scope}/{visit.address.id}/{page.slug}"), **marks)


def _cancel(visit: Visit, payload: Payload, edit: edits.Edit | None) -> Outcome:
    # Otherwise one could undo a colleague's change without having seen it.
    if payload["revision"] != visit.survey.revision:
        raise SondageError("The survey has changed since you last saw it. Look at it, then try again.")
    if edit is None:
        raise SondageError("There is nothing to take back.")
    return save(visit, edits.undo(edit), edits.undo(edit).summary)


FRAME_ACTIONS = {
    "undo": Action(lambda visit, payload: _cancel(visit, payload, edits.undoable(visit.survey.log))),
    "redo": Action(lambda visit, payload: _cancel(visit, payload, edits.redoable(visit.survey.log))),
    **SHARE_ACTIONS,
}
