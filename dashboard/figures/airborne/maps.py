"""The flight path, and maps of resistivity."""

import math
from collections.abc import Mapping
from itertools import islice
from typing import Any

import numpy as np

from core.arrays import BoolArray, FloatArray, IntArray
from core.geography import MapPoints
from core.hem.flight import Flight
from core.hem.slices import thinned
from core.inversion.section import colour_limits
from dashboard.figures import style
from dashboard.figures.maps import map_axes
from dashboard.figures.resistivity import Limits, colour_axis, resistivity_image
from dashboard.figures.side_by_side import side_by_side
from dashboard.figures.style import Figure

_MOST_POINTS = 3000
_MOST_FLAGS, _MOST_DOTTED_LINES = 500, 40
_FAINT = "#c3c9d1"
# Of the plot that the panels share.
_WIDTH_OVER_HEIGHT = 0.85


def path_map(flight: Flight, values: FloatArray, title: str, is_resistivity: bool, selected: int, key: str) -> Figure:
    """The soundings, coloured by a value each. Clicking one sets `key` in the URL to its row's number."""
    x, y = flight.lines.easting_m, flight.lines.northing_m
    placed = np.isfinite(x + y)
    rows, path = _some_lines(flight, placed, selected), _every_line(flight, placed)
    flagged = thinned(np.flatnonzero(np.any(list(flight.flags.values()), axis=0)), _MOST_FLAGS)
    known, blank = rows[np.isfinite(values[rows])], rows[np.isnan(values[rows])]
    bar: dict[str, Any] = {"side": "top", "orientation": "h", "y": 1, "yanchor": "bottom"}
    low, high = np.percentile(values[known], [1, 99]).tolist() if len(known) else (1.0, 10.0)
    colours = {"colorscale": "Viridis", "cmin": low, "cmax": high, "colorbar": style.colour_bar(title, **bar)}
    if is_resistivity:
        colours = colour_axis(colour_limits(values[known]), title, **bar)
    shade = style.packed(np.log10(values[known]) if is_resistivity else values[known], "f4")
    looks = {
        "No value": (blank, {"color": _FAINT, "size": 4}),
        "Soundings": (known, {"color": shade, "coloraxis": "coloraxis", "size": 5}),
        "Flagged": (flagged, {"color": style.RED, "symbol": "x-thin-open", "size": 7}),
    }
    traces = [
        style.scatter(
            x[shown] / 1e3,
            y[shown] / 1e3,
            "markers",
            name=name,
            marker=marker,
            customdata=[[key, row + 1] for row in shown.tolist()],
            text=["" if math.isnan(each) else f"{each:.3g}" for each in values[shown].tolist()],
            hovertemplate="Row %{customdata[1]}: %{text}",
        )
        for name, (shown, marker) in looks.items()
    ]
    east, north = (np.where(path < 0, np.nan, each[path] / 1e3) for each in (x, y))
    traces.insert(
        0, style.scatter(east, north, "lines", name="Path", line={"color": _FAINT, "width": 1}, hoverinfo="skip")
    )
    outline = np.concatenate([rows, path[path >= 0]])
    pointer = {"x": x[selected] / 1e3, "y": y[selected] / 1e3, "text": str(selected + 1), "colour": style.RED}
    meta = {"pointers": [pointer] if np.isfinite(x[selected] + y[selected]) else []}
    axes = map_axes(MapPoints(x[outline], y[outline], np.zeros(len(outline)), None))
    axes |= {name: axes[name] | {"tickformat": "~f"} for name in ("xaxis", "yaxis")}
    return style.figure(traces, flight.lines.name, showlegend=False, coloraxis=colours, meta=meta, **axes)


def _some_lines(flight: Flight, placed: BoolArray, selected: int) -> IntArray:
    """Rows to draw as dots. A few dots from each of many lines would fall into rows that were never flown."""
    number = flight.lines.line_number
    every = 1 + int(number.max()) // _MOST_DOTTED_LINES if placed.sum() > _MOST_POINTS else 1
    return thinned(np.flatnonzero(placed & (number % every == number[selected] % every)), _MOST_POINTS)


def _every_line(flight: Flight, placed: BoolArray) -> IntArray:
    """Rows that outline each line, with -1 between lines."""
    lines = [rows[placed[rows]] for rows in islice(flight.lines.rows_by_line.values(), _MOST_POINTS)]
    most = max(1, _MOST_POINTS // len(lines))
    return np.concatenate([part for rows in lines for part in (thinned(rows, most), rows[-1:], np.array([-1]))])


def panel_maps(
    easting_m: FloatArray, northing_m: FloatArray, grids: Mapping[str, FloatArray], limits: Limits, title: str
) -> Figure:
    """Maps of resistivity by their captions, on one colour scale and zoomed together."""
    x, y = easting_m / 1e3, northing_m / 1e3
    aspect = float(np.ptp(x) / np.ptp(y))
    columns = max(
        range(1, len(grids) + 1), key=lambda each: min(_WIDTH_OVER_HEIGHT / each / aspect, 1 / -(-len(grids) // each))
    )
    panels = [(caption, [resistivity_image(x, y, grid, name=caption)]) for caption, grid in grids.items()]
    look = {"showgrid": False, "nticks": 5, "tickformat": "~f"}
    east = style.axis("Easting (km)", range=[x[0], x[-1]], automargin=True, **look, **style.EQUAL_X)
    north = style.axis("Northing (km)", range=[y[0], y[-1]], **look, **style.EQUAL_Y)
    return side_by_side("panels", panels, columns, east, north, coloraxis=colour_axis(limits, title))
