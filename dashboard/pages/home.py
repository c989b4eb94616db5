"""The list of surveys, and where new ones start."""

import time
from collections.abc import Sequence
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from core.survey.store import DAYS_KEPT_AFTER_DELETION, Listing
from dashboard.address import survey_path
from dashboard.components import controls, panels
from dashboard.components.drop_zone import drop_zone
from dashboard.components.frame import brand
from dashboard.gate import href


def home(listings: Sequence[Listing], has_login: bool) -> Component:
    """A survey without a revision is what a failed upload leaves, and is not listed."""
    example = controls.command("Open the example survey", "post", "/surveys/example", className="primary")
    parts: list[Component] = [
        html.H1("Check and interpret MT, TEM and gravity surveys"),
        drop_zone("Drop files, a folder, a zip or a bundle here to make a survey"),
        controls.row(example, html.Span("Synthetic MT, TEM and gravity over a known earth.", className="hint")),
    ]
    if live := [_survey_row(each) for each in listings if each.revision and not each.deleted]:
        parts += [html.H2("Surveys"), html.Div(live, className="list", id="surveys")]
    if deleted := [_deleted_row(each) for each in listings if each.deleted]:
        parts += [
            html.H2(f"Deleted, and kept for {DAYS_KEPT_AFTER_DELETION} days"),
            html.Div(deleted, className="list"),
        ]
    if has_login:
        parts.append(controls.row(controls.command("Log out", "logOut")))
    return _sheet([*parts, panels.preloaded()])


def dead_end(message: str, can_log_in: bool, url: str = "/") -> Component:
    login = href(f"/login?{urlencode({'next': url})}")
    onward = html.A("Log in", href=login) if can_log_in else html.A("All surveys", href=href("/"))
    return _sheet([html.H1("Nothing to show"), html.P(message, id="dead-end"), onward])


def _sheet(parts: list[Component]) -> Component:
    return html.Div([html.Header(brand(is_link=True), className="top"), html.Main(parts, className="sheet")])


def _survey_row(listing: Listing) -> Component:
    changed = time.strftime("%Y-%m-%d %H:%M UTC", time.gmtime(listing.changed))
    detail = html.Span(f"Revision {listing.revision}, {changed}", className="hint")
    return controls.row(html.A(listing.name, href=href(survey_path(listing.id)), className="grow"), detail)


def _deleted_row(listing: Listing) -> Component:
    restore = controls.command("Restore", "post", f"/surveys/{listing.id}/restore")
    until = time.strftime("%Y-%m-%d", time.gmtime((listing.deleted or 0) + DAYS_KEPT_AFTER_DELETION * 86_400))
    return controls.row(
        html.Span(listing.name, className="grow"), html.Span(f"Until {until}", className="hint"), restore
    )
