"""The Share dialog and its actions."""

import socket
import time
from typing import Any

import dash_mantine_components as dmc
from dash import html

from core.survey.links import Link, create_link, live_links, revoke_link
from dashboard.components import controls
from dashboard.gate import Right, Visit
from dashboard.page import Action, Drawing, Outcome, Payload

_KINDS = {"view": "View the latest", "pinned": "View this revision", "edit": "Edit"}
_LOCAL_ONLY = (
    "This server can be reached only from this computer, so a link works only here. Send the report or the bundle "
    "instead. For colleagues on your network, start it with: sondage serve --host 0.0.0.0"
)


def share_dialog() -> Any:
    made = [html.Code(id="share-link"), controls.command("Copy", "copyLink")]
    body = [
        html.Div(id="share-reach"),
        html.Div("Make a link that opens this view, and no other survey, to", className="label"),
        controls.row(
            *(
                controls.button(label, "share", {"link-kind": kind}, className="primary")
                for kind, label in _KINDS.items()
            )
        ),
        html.Div(made, id="share-result", className="row", hidden=True),
        html.Div(id="share-links"),
        controls.row(
            controls.command("Download the report", "download", "report.html"),
            controls.command("Download the bundle", "download", "bundle.zip"),
        ),
        controls.note("The report opens in any browser. The bundle is the whole survey, for another Sondage."),
    ]
    return dmc.Modal(
        html.Div(body, className="stack"),
        id="share-dialog",
        title="Share",
        size="lg",
        keepMounted=True,
        closeButtonProps={"aria-label": "Close"},
    )


def draw_share_dialog(visit: Visit, drawing: Drawing) -> None:
    drawing.set("share-reach", children=controls.note(_LOCAL_ONLY, "warning") if _is_local(visit) else None)
    drawing.set("share-links", children=[_link_row(link) for link in live_links(visit.store, visit.survey.listing.id)])


def _is_local(visit: Visit) -> bool:
    """A server on loopback with a password is meant for a proxy."""
    return visit.settings.loopback_only and not visit.settings.password


def _link_row(link: Link) -> Any:
    grants = "Edit" if link.can_edit else "View the latest" if link.pinned is None else f"View revision {link.pinned}"
    made = time.strftime("%Y-%m-%d %H:%M UTC", time.gmtime(link.created))
    return controls.row(
        html.Span(f"{grants}, made {made}", className="grow"), controls.button("Revoke", "revoke", {"link": link.id})
    )


def _share(visit: Visit, payload: Payload) -> Outcome:
    kind = payload.get("link-kind")
    pinned = min(int(payload["revision"]), visit.survey.revision) if kind == "pinned" else None
    link_id, token = create_link(visit.store, visit.survey.listing.id, kind == "edit", pinned)
    host = "" if visit.settings.loopback_only else socket.gethostname()
    return Outcome(link={"path": f"/shared/{link_id}/{visit.address.page}", "token": token, "host": host})


def _revoke(visit: Visit, payload: Payload) -> Outcome:
    revoke_link(visit.store, visit.survey.listing.id, str(payload["link"]))
    return Outcome("The link no longer works.")


SHARE_ACTIONS = {"share": Action(_share, Right.MANAGE), "revoke": Action(_revoke, Right.MANAGE)}
