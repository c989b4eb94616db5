"""Inputs that wait for a button. Their values travel with the next action, and Enter sends them."""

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


def text(name: str, label: str, **more: Any) -> Any:
    return dmc.TextInput(label=label, size="xs", autoComplete="off", **_marks(name, label), **more)


def number(name: str, label: str, value: float, disabled: bool = False) -> Any:
    """For a cell of a `grid`, so its label is not shown."""
    shown = "" if math.isnan(value) else f"{value:.10g}"
    return dmc.TextInput(value=shown, size="xs", autoComplete="off", disabled=disabled, **_marks(name, label))


def choice(name: str, label: str, choices: Mapping[str, str], chosen: str) -> Component:
    options = [html.Option(words, value=value, selected=value == chosen) for value, words in choices.items()]
    return html.Select(options, **_marks(name, label))


def labelled_choice(name: str, label: str, choices: Mapping[str, str], chosen: str = "") -> Component:
    return html.Div([html.Div(label, className="label"), choice(name, label, choices, chosen)], className="choice")


def typed(payload: Payload, name: str, default: float = math.nan) -> float:
    value = typed_number(payload.get(name, ""))
    return default if value is None else value


def _marks(name: str, label: str) -> dict[str, Any]:
    return {"data-form": name, "aria-label": label}
