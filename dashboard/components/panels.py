"""The parts of a page's layout: a narrow panel of controls beside plots and tables."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from dashboard.components.controls import command
from dashboard.components.job_panel import job_panel
from dashboard.gate import Visit
from dashboard.page import Control, Drawing

_GRAPH_CONFIG: Any = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["toImage", "select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d"],
}
_BLANK = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def preloaded() -> Component:
    """Unseen, but it makes the browser load the plotting and table code while the user chooses files."""
    return html.Div([dcc.Graph(figure=_BLANK), dag.AgGrid(rowData=[])], hidden=True)


WRAPPED = {"wrapText": True, "autoHeight": True}
"""For a table's column of sentences."""


def workspace(controls: Sequence[Any], main: Sequence[Any], side: Sequence[Any] = ()) -> Component:
    columns = [html.Div(list(main), className="column main")]
    if side:
        columns.append(html.Div(list(side), className="column side", id="side"))
    stage = [job_panel(), html.Div(id="obstacle", role="status"), html.Div(columns, className="columns", id="columns")]
    return html.Div([html.Div(list(controls), id="controls"), html.Div(stage, className="stage")], id="workspace")


def tabs(control: Control, labels: Mapping[str, str], *beside: Any) -> Component:
    """Above what they switch between. `beside` goes at the far end of their bar."""
    data = [{"value": value, "label": label} for value, label in labels.items()]
    return html.Div([dmc.SegmentedControl(id=control.id, data=data, size="xs"), *beside], className="tabs")


def draw_tabs(
    visit: Visit, drawing: Drawing, control: Control, parts: Mapping[str, Sequence[str]], allowed: Collection[str] = ()
) -> str:
    """Shows the chosen tab's parts, by their ids, and hides the others'."""
    chosen = visit.query.choice(control.key, allowed or parts)
    drawing.set(control, value=chosen)
    for part in sorted({each for some in parts.values() for each in some}):
        drawing.set(part, hidden=part not in parts[chosen])
    return chosen


def plot(name: str, numbers: str) -> Component:
    """A figure with its title and its save buttons; `numbers` names the download that holds its data."""
    saves = [command(kind.upper(), "saveImage", f"{name}.{kind}", className="quiet") for kind in ("png", "svg")]
    bar = [
        html.Span(id=f"{name}-title", className="title"),
        *saves,
        command("CSV", "download", numbers, className="quiet"),
    ]
    figure = dcc.Graph(
        id={"graph": name},
        figure=_BLANK,
        config=_GRAPH_CONFIG,
        responsive=True,
        className="graph",
        style={"height": "auto"},
    )
    return html.Section([html.Div(bar, className="bar"), figure], className="plot", id=f"{name}-plot")


def table(name: str, columns: Mapping[str, Mapping[str, Any]], **options: Any) -> Component:
    """Cells are shown as text. Each row has an `id`; clicking one whose id is key=value sets that in the URL.

    An id of the form ?key=value&key=value, percent-encoded, sets several.
    """
    grid = dag.AgGrid(
        id={"table": name},
        columnDefs=[
            {"field": key, "cellDataType": False, **_least_width(column), **column} for key, column in columns.items()
        ],
        rowData=[],
        getRowId="params.data.id",
        defaultColDef={"sortable": True, "resizable": True, "suppressMovable": True},
        rowClassRules={"row-warning": "params.data.warning", "row-selected": "params.data.selected"},
        dashGridOptions={
            "rowHeight": 28,
            "headerHeight": 30,
            "animateRows": False,
            "suppressScrollOnNewData": True,
            # Tab leaves the table, rather than walking through every cell of it.
            "tabToNextCell": {"function": "false"},
            **options,
        },
        style={"height": "100%"},
    )
    return html.Section(grid, className="table", id=f"{name}-table")


def _least_width(column: Mapping[str, Any]) -> dict[str, int]:
    """On a phone, sentences would otherwise be squeezed to a word a line."""
    return {"minWidth": 150} if "wrapText" in column and "flex" in column else {}
