"""Maps and curves of a potential field, in kilometres."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.potential.fields import Grid, Line, Points, Profile
from dashboard.figures import style
from dashboard.figures.field_marks import Marks, plan_marks
from dashboard.figures.style import Figure, Trace

_MOST_MAP_NODES_A_SIDE = 260
_MOST_STATIONS_SHOWN = 4_000
_MARGIN = {"l": 62, "r": 14, "t": 12, "b": 42}


def field_figure(field: Profile | Grid, title: str, over: Sequence[Trace] = (), is_signed: bool = False) -> Figure:
    """A curve or a map. A signed one has colours that diverge from zero."""
    label = f"{title} ({style.as_text(field.unit) or 'no unit'})"
    if isinstance(field, Profile):
        distance = field.distance_m / 1e3
        axes = {
            "xaxis": style.axis("Distance (km)", range=list(distance[[0, -1]])),
            "yaxis": style.axis(label, zeroline=is_signed),
        }
        curve = style.scatter(distance, field.value, "lines", name=title, line={"color": style.INK, "width": 1.5})
        return style.figure(
            [curve, *over], f"{field.name} {np.nanmax(field.value)}", showlegend=False, margin=_MARGIN, **axes
        )
    keep = slice(None, None, math.ceil(max(field.value.shape) / _MOST_MAP_NODES_A_SIDE))
    # One spike would otherwise leave the rest of the map in a single colour.
    low, high = np.nanpercentile(field.value, [0.05, 99.95]).tolist()
    colours = {"colorscale": "Cividis", "zmin": low, "zmax": high}
    if is_signed:
        colours = {"colorscale": "RdBu", "zmin": -max(-low, high), "zmax": max(-low, high)}
    shown = heatmap(field.easting_m[keep], field.northing_m[keep], field.value[keep, keep], label) | colours
    return plan_figure([shown, *over], field.name, field.easting_m, field.northing_m)


def station_marks(points: Points) -> list[Trace]:
    if len(points.value) > _MOST_STATIONS_SHOWN:
        return []
    look = {"marker": {"color": "white", "size": 3, "line": {"color": style.INK, "width": 0.5}}, "hoverinfo": "skip"}
    return [style.scatter(points.easting_m / 1e3, points.northing_m / 1e3, "markers", name="Stations", **look)]


def line_map(grid: Grid, line: Line, named: Mapping[str, Line], marks: Marks) -> Figure:
    """Dragging on it draws a new line."""

    def drawn(ends: Line, name: str, colour: str, label: str) -> Trace:
        look = {"line": {"color": colour, "width": 2}, "marker": {"size": [9, 0], "opacity": 1}, "hoverinfo": "skip"}
        text = {
            "text": [style.as_text(label), ""],
            "textposition": "top right",
            "textfont": {"color": "white", "shadow": "auto"},
        }
        return style.scatter(
            np.array(ends[::2]) / 1e3, np.array(ends[1::2]) / 1e3, "lines+markers+text", name=name, **look, **text
        )

    lines = [
        *(drawn(ends, "Named profile", "white", name) for name, ends in named.items()),
        drawn(line, "Line", style.RED, ""),
    ]
    figure = field_figure(grid, "Field", [*lines, *plan_marks(marks)])
    figure["layout"] |= {
        "dragmode": "drawline",
        "modebar": {"add": ["drawline"]},
        "newshape": {"line": {"color": style.RED, "width": 2}},
        "shapes": [],
        "editrevision": str(line),
    }
    return figure


def heatmap(easting_m: FloatArray, northing_m: FloatArray, value: np.ndarray, title: str) -> Trace:
    return {
        "type": "heatmap",
        "x": style.packed(easting_m / 1e3),
        "y": style.packed(northing_m / 1e3),
        "z": style.packed(value, "f4"),
        "colorscale": "Viridis",
        "colorbar": style.colour_bar(title, xpad=10, len=0.8),
        "hoverongaps": False,
        "hovertemplate": "%{x:.6g} km, %{y:.6g} km: %{z:.4g}<extra></extra>",
    }


def plan_figure(traces: Sequence[Trace], view: str, easting_m: FloatArray, northing_m: FloatArray) -> Figure:
    x, y = (list(each[[0, -1]] / 1e3) for each in (easting_m, northing_m))
    axes: dict[str, Any] = {
        "xaxis": style.axis("Easting (km)", range=x, **style.EQUAL_X),
        "yaxis": style.axis("Northing (km)", range=y, **style.EQUAL_Y),
    }
    return style.figure(traces, view, showlegend=False, margin=_MARGIN | {"r": 84}, **axes)
