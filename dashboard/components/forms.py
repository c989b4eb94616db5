"""Tables of inputs whose size the data decide. Their values travel with the next action, and Enter sends them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from dashboard.components.controls import typed_number
from dashboard.page import Payload


def form(children: Sequence[Any]) -> Component:
    """Enter in one of its boxes presses its primary button."""
    return html.Div(list(children), className="stack form")


def grid(cells: Sequence[Any], columns: int) -> Component:
    return html.Div(
        list(cells), className="fields", style={"gridTemplateColumns": f"repeat({columns}, minmax(0, 1fr))"}
    )


def number(name: str, label: str, value: float, disabled: bool = False) -> Any:
    text = "" if math.isnan(value) else f"{value:.10g}"
    return dmc.TextInput(value=text, size="xs", autoComplete="off", disabled=disabled, **_marks(name, label))


def choice(name: str, label: str, choices: Mapping[str, str], chosen: str) -> Component:
    options = [html.Option(text, value=value, selected=value == chosen) for value, text in choices.items()]
    return html.Select(options, **_marks(name, label))


def typed(payload: Payload, name: str, default: float = math.nan) -> float:
    value = typed_number(payload.get(name, ""))
    return default if value is None else value


def _marks(name: str, label: str) -> dict[str, Any]:
    return {"data-form": name, "aria-label": label}
