"""Inputs and buttons. Their values come with each drawing; assets/view.js acts on their changes."""

import json
import math
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.tables.cells import to_numbers
from core.geography import Position, geographic_position
from core.mt.static_shift import FACTOR_LIMITS
from dashboard.address import Query
from dashboard.page import Control


def select(control: Control, label: str, **more: Any) -> Any:
    props = {
        "searchable": True,
        "selectFirstOptionOnChange": True,
        "allowDeselect": False,
        "size": "xs",
        "data": [],
        **more,
    }
    # A closed list of hundreds of stations would otherwise be rendered again at every step.
    return dmc.Select(
        id=control.id, label=label, nothingFoundMessage="No match", comboboxProps={"keepMounted": False}, **props
    )


def options(keys: Iterable[str]) -> list[dict[str, str]]:
    return [{"value": key, "label": key} for key in keys]


def text(control: Control, label: str, **more: Any) -> Any:
    """For numbers too: a number box would drop the "e" of 1e2 and pass on 12."""
    return dmc.TextInput(id=control.id, label=label, size="xs", autoComplete="off", **more)


def typed_number(typed: object) -> float | None:
    """What was typed into a box, with either decimal mark; None if nothing."""
    if not str(typed).strip():
        return None
    values, bad = to_numbers([str(typed)], "?")
    if bad is not None or math.isnan(values[0]):
        raise SondageError(f"{str(typed)[:30]!r} is not clearly a number. Write it like 2.5 or 1e3.")
    return float(values[0])


def typed_factor(typed: object) -> float:
    """A static-shift factor; 1 if nothing was typed."""
    number = typed_number(typed)
    factor = 1.0 if number is None else number
    if not FACTOR_LIMITS[0] <= factor <= FACTOR_LIMITS[1]:
        raise SondageError(f"A factor must lie between {FACTOR_LIMITS[0]:g} and {FACTOR_LIMITS[1]:,g}; 1 is no shift.")
    return factor


def typed_position(typed: object) -> Position:
    """Two numbers are degrees if they can be, unless they end in "m"."""
    text = str(typed).strip()
    numbers = Query({"place": text.removesuffix("m")}).numbers("place", 2)
    if numbers is None:
        raise SondageError("Give two numbers, such as 53.74, 7.51 for degrees or 120, 40 m for metres.")
    position = Position() if text.endswith("m") else geographic_position(*numbers)
    return position if position.is_known else Position(easting_m=numbers[0], northing_m=numbers[1])


def position_text(at: Position) -> str:
    """As `typed_position` reads it."""
    if at.is_geographic:
        return f"{at.lat:.6f}, {at.lon:.6f}"
    return f"{at.easting_m:.10g}, {at.northing_m:.10g} m" if at.is_known else ""


def slider(control: Control, label: str, is_range: bool = False, **more: Any) -> Component:
    """With a read-out beside its label, whose id is `readout(control)`."""
    names = {"thumbFromLabel": f"{label}, from", "thumbToLabel": f"{label}, to"} if is_range else {"thumbLabel": label}
    formatter = {"function": "tenToThe"} if control.slider == "log" else {"function": "threeFigures"}
    kind = dmc.RangeSlider if is_range else dmc.Slider
    heading = html.Div([html.Span(label), html.Span(id=readout(control), className="readout")], className="label")
    return html.Div([heading, kind(id=control.id, updatemode="drag", label=formatter, size="sm", **names, **more)])


def readout(control: Control) -> str:
    return f"{control.key}-readout"


def log_scale(low: float, high: float, step: float) -> dict[str, Any]:
    """Limits for a log slider, on whole steps and never equal."""
    start = math.floor(math.log10(low) / step) * step
    stop = max(math.ceil(math.log10(high) / step) * step, start + step)
    return {"min": round(start, 6), "max": round(stop, 6), "step": step}


def segments(control: Control, label: str, choices: Mapping[str, str], **more: Any) -> Component:
    data = [{"value": value, "label": name} for value, name in choices.items()]
    switch = dmc.SegmentedControl(id=control.id, data=data, size="xs", fullWidth=True, **more)
    return html.Div([html.Div(label, className="label"), switch])


def checkboxes(control: Control, label: str, choices: Mapping[str, str]) -> Any:
    boxes = [dmc.Checkbox(value=value, label=name, size="xs") for value, name in choices.items()]
    return dmc.CheckboxGroup(html.Div(boxes, className="checkboxes"), id=control.id, label=label, size="xs", value=[])


def button(label: str, action: str, arguments: Mapping[str, Any] | None = None, **more: Any) -> Component:
    """Runs a named action of the page, or of the frame."""
    data: dict[str, Any] = {"data-action": action, "data-arguments": json.dumps(arguments or {})}
    return html.Button(label, **data, **more)


def command(label: str, name: str, argument: str = "", **more: Any) -> Component:
    """Runs one of the browser's own commands in assets/commands.js."""
    data: dict[str, Any] = {"data-command": name, "data-argument": argument}
    return html.Button(label, **data, **more)


def link(label: str, page: str = "", **settings: str) -> Component:
    """Changes the view: to another page, or settings. An empty value removes its key."""
    return command(label, "show", f"{page}?{urlencode(settings)}", className="quiet")


def folded(title: str, *children: Any, **more: Any) -> Component:
    """For what is rarely needed."""
    return html.Details([html.Summary(title), html.Div(list(children), className="stack")], **more)


def row(*children: Any) -> Component:
    return html.Div(list(children), className="row")


def notes(hints: Iterable[str], warnings: Iterable[str] = ()) -> list[Component]:
    return [*(note(each) for each in hints if each), *(note(each, "warning") for each in warnings if each)]


def note(words: str, kind: str = "hint") -> Component:
    """`kind` is "hint" or "warning"."""
    return html.P(words, className=kind)
