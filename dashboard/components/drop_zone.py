"""Where files, folders and zips are dropped or chosen; assets/upload.js sends them."""

from dash import html
from dash.development.base_component import Component

from dashboard.components.controls import command, row


def drop_zone(invitation: str) -> Component:
    choose = row(command("Choose files", "chooseFiles"), command("Choose a folder", "chooseFiles", "folder"))
    formats = html.P("MT, TEM, grids, tables and line data, loose or zipped.", className="hint")
    return html.Div([html.Strong(invitation), choose, formats], id="drop-zone")
