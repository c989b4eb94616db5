"""From Dash's HTML components to one file, with its styles, its scripts and its figures' numbers inside."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib.resources import files
from typing import Any, Literal

from dash import html
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly  # type: ignore[import-untyped]

from dashboard.figures.style import Figure

_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_ATTRIBUTES = {"id": "id", "className": "class", "href": "href", "type": "type"}
_NO_SCRIPTS = "The figures need JavaScript, which mail previews turn off. Save this file and open it in a browser."


def plot(figure: Figure, title: Any, shape: Literal["half", "low", "wide", "tall"], *notes: Any) -> Component:
    """report.js draws it, in a box that report.css sizes by its shape."""
    # Nothing hovers in a report, and an image's labels for hovering are as large as the image.
    traces = [each | {"text": None} if each["type"] == "heatmap" else each for each in figure["data"]]
    numbers = html.Script(to_json_plotly({**figure, "data": traces}), type="application/json")
    return html.Figure([html.Figcaption(title), html.Div(className="plot"), numbers, *notes], className=shape)


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> Component:
    body = [html.Tr([html.Td(cell) for cell in row]) for row in rows]
    head = html.Thead(html.Tr([html.Th(each) for each in headings]))
    return html.Div(html.Table([head, html.Tbody(body)]), className="table")


def document(name: str, revision: str, opening: Sequence[Any], chapters: Mapping[str, Sequence[Any]]) -> bytes:
    anchors = {title: title.lower().replace(" ", "-") for title in chapters}
    body = [
        html.Header([html.H1(name), *opening]),
        html.Noscript(html.P(_NO_SCRIPTS, className="warning")),
        html.Nav([html.A(title, href=f"#{anchor}") for title, anchor in anchors.items()]),
        *(html.Section([html.H2(title), *parts], id=anchors[title]) for title, parts in chapters.items()),
    ]
    styles, script = (files(__package__).joinpath(f"report.{kind}").read_text("utf-8") for kind in ("css", "js"))
    plotly = files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8")
    # Only the revision goes into the printed footer, since a style sheet is no place for a user's text.
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<link rel="icon" href="data:,">
<title>{escape(name)}, {revision}</title>
<style>{styles}@page {{ @bottom-left {{ content: "Sondage report, {revision}"; }} }}</style>
</head>
<body>
{_markup(body)}
<script>{plotly}</script>
<script>{script}</script>
</body>
</html>
""".encode(errors="replace")


def _markup(node: Any) -> str:
    """Every string is escaped here, so nothing that a user wrote can become markup."""
    if isinstance(node, list | tuple):
        return "".join(map(_markup, node))
    if not isinstance(node, Component):
        return "" if node is None else escape(str(node))
    tag, props = type(node).__name__.lower(), node.to_plotly_json()["props"]
    if tag == "button":
        return ""
    attributes = "".join(f' {name}="{escape(props[key])}"' for key, name in _ATTRIBUTES.items() if props.get(key))
    content = props["children"].replace("<", "\\u003c") if tag == "script" else _markup(props.get("children"))
    return f"<{tag}{attributes}>{content}</{tag}>"
