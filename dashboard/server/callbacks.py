"""The two callbacks that reach the server: one lays a page out, one draws it. Neither changes a survey."""

import importlib
import logging
import threading
from dataclasses import replace
from functools import cache
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from core.errors import SondageError
from dashboard.address import Address, Query
from dashboard.components.frame import draw_frame, frame
from dashboard.gate import Gate, Right, Visit
from dashboard.page import Control, Drawing, Page
from dashboard.pages import PAGES, SECTIONS
from dashboard.pages.home import dead_end, home

FAULT = "Sondage met a fault of its own here, and changed nothing. The server's log has the details."
_log = logging.getLogger("sondage")


def page_at(address: Address) -> Page:
    if address.scope not in ("survey", "shared") or address.page not in PAGES:
        raise SondageError("There is no such page.")
    return PAGES[address.page]


def register_callbacks(app: Dash, gate: Gate) -> None:
    stores = [dcc.Store(id=name) for name in ("started", "route", "mounted", "view", "drawn")]
    theme = {"fontFamily": "system-ui, sans-serif", "primaryShade": 8, "respectReducedMotion": True}
    app.layout = dmc.MantineProvider([*stores, html.Div(id="content")], theme=theme, forceColorScheme="light")

    laid_out = Output("content", "children"), Output("mounted", "data")

    @app.callback(*laid_out, Input("route", "data"), prevent_initial_call=True)
    def lay_out(route: dict[str, Any]) -> tuple[Component, dict[str, Any]]:
        _load_scipy_meanwhile()
        layout, path = _layout(gate, route["url"])
        # A new key makes React start afresh, so that no control keeps a value from the page before.
        return html.Div(layout, key=str(route["serial"])), {"serial": route["serial"], "path": path}

    @app.callback(Output("drawn", "data"), Input("view", "data"), prevent_initial_call=True)
    def draw(view: dict[str, Any]) -> dict[str, Any]:
        address = Address.parse(view["url"])
        try:
            page, visit = page_at(address), gate.open(address, Right.VIEW)
        except SondageError:
            return {"serial": view["serial"], "refused": True}
        preview = Query({key: str(value) for key, value in view.get("preview", {}).items()})
        latest = None if visit.is_pinned else visit.survey.revision
        return {"serial": view["serial"], "latest": latest, **vars(_drawing(page, replace(visit, preview=preview)))}

    any_control = dict.fromkeys(Control("").id, ALL)
    listeners = {
        "start": Input("started", "data"),
        "mounted": Input("mounted", "data"),
        "drawn": Input("drawn", "data"),
        "controlChanged": Input(any_control, "value"),
        "pointClicked": Input({"graph": ALL}, "clickData"),
        "pointsSelected": Input({"graph": ALL}, "selectedData"),
        "lineDrawn": Input({"graph": ALL}, "relayoutData"),
        "rowClicked": Input({"table": ALL}, "cellClicked"),
    }
    for name, source in listeners.items():
        app.clientside_callback(ClientsideFunction("sondage", name), source)


def _layout(gate: Gate, url: str) -> tuple[Component, str]:
    """What to show, and its whole path if it is a survey's page that must now be drawn."""
    address = Address.parse(url)
    try:
        if not address.scope:
            return home(gate.whole_store().listings(), gate.settings.password is not None), ""
        visit = gate.open(address, Right.VIEW)
        page = page_at(replace(address, page=address.page or _front_page(visit)))
        return frame(visit, page, SECTIONS), f"/{address.scope}/{address.id}/{page.slug}"
    except SondageError as error:
        return dead_end(str(error), can_log_in=not gate.is_owner(), url=url), ""
    except Exception:
        _log.exception("Opening %s failed", address.page)
        return dead_end(FAULT, can_log_in=False), ""


@cache
def _load_scipy_meanwhile() -> None:
    """QC needs it, and it takes most of a second that is better spent while the user chooses files."""
    threading.Thread(target=importlib.import_module, args=["scipy.optimize"], daemon=True).start()


def _front_page(visit: Visit) -> str:
    """QC, unless there is nothing to check or a file is waiting for an answer."""
    is_waiting = visit.can_edit and any(each.is_question for each in visit.survey.files)
    return "qc" if visit.survey.inventory.stations and not is_waiting else "files"


def _drawing(page: Page, visit: Visit) -> Drawing:
    drawing = Drawing()
    draw_frame(visit, drawing)
    drawing.set("job", hidden=True)
    drawing.set("columns", className="columns")
    before, obstacle = len(drawing.changes), None
    try:
        page.draw(visit, drawing)
    except SondageError as error:
        obstacle = str(error)
    except Exception:
        _log.exception("Drawing %s failed", page.slug)
        obstacle = FAULT
    drawing.set("controls", hidden=len(drawing.changes) == before)
    drawing.set("obstacle", children=obstacle)
    drawing.set("workspace", className="blocked" if obstacle else "ready")
    return drawing
