"""What all figures share. They are plain dicts, because building Plotly's objects takes longer than drawing."""

import base64
import html
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import FloatArray

Figure = dict[str, Any]
Trace = dict[str, Any]

RED, BLUE, GREEN, ORANGE, PURPLE, TEAL = "#d1242f", "#1558c0", "#1a7f37", "#c26a00", "#8250df", "#0b7d86"
INK, GREY, GRID = "#1b222b", "#66707c", "#e3e7ec"
RESISTIVITY_COLOURS = [
    "#7e1700",
    "#9d5818",
    "#b68c32",
    "#d0ca72",
    "#c0eac3",
    "#76d1d7",
    "#389cc6",
    "#2269b0",
    "#033198",
]
"""From conductive, which is warm, to resistive."""


def figure(traces: Sequence[Trace], view: str, **layout: Any) -> Figure:
    """Zoom and camera survive redraws for as long as `view` and the axes' own ranges stay the same."""
    ranges = [[float(end) for end in each.get("range", ())] for key, each in layout.items() if key[1:5] == "axis"]
    defaults = {
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "margin": {"l": 66, "r": 18, "t": 30, "b": 48},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": "rgba(0, 0, 0, 0)"},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "hovermode": "closest",
        "uirevision": f"{view} {ranges}",
    }
    return {"data": list(traces), "layout": defaults | layout}


def axis(title: str, **more: Any) -> dict[str, Any]:
    frame = {"showline": True, "mirror": True, "linecolor": GREY, "ticks": "outside", "ticklen": 3}
    return {"title": {"text": title, "standoff": 6}, "gridcolor": GRID, "zeroline": False, **frame, **more}


def log_axis(title: str, values: Sequence[FloatArray], least_decades: float = 1, **more: Any) -> dict[str, Any]:
    """Spanning the values, rounded out to half decades, whatever their error bars do."""
    shown = np.concatenate([np.empty(0), *values])
    shown = np.log10(shown[np.isfinite(shown) & (shown > 0)])
    low, high = (shown.min(), shown.max()) if len(shown) else (0, 1)
    spare = max(0.1, (least_decades - 0.5 - (high - low)) / 2)
    span = [np.floor(2 * (low - spare)) / 2, np.ceil(2 * (high + spare)) / 2]
    return axis(title, **{"type": "log", "range": span, "dtick": 1, "exponentformat": "power", "tickangle": 0, **more})


# For a log axis of few decades, where Plotly would label 0.2 and 20 alike as "2".
_ROUND_NUMBERS = [step * 10.0**power for power in range(-4, 5) for step in (1, 2, 5)]
ROUND_TICKS: dict[str, Any] = {
    "tickmode": "array",
    "tickvals": _ROUND_NUMBERS,
    "ticktext": [f"{each:g}" for each in _ROUND_NUMBERS],
}

# Plotly would otherwise widen a range to keep the aspect, and then forget the user's zoom at each redraw.
EQUAL_X: dict[str, Any] = {"constrain": "domain"}
EQUAL_Y: dict[str, Any] = {"constrain": "domain", "scaleanchor": "x"}


def packed(values: ArrayLike, dtype: str = "f8") -> dict[str, str]:
    """An array in Plotly's binary form: smaller and quicker than JSON numbers, and it keeps NaN."""
    array = np.ascontiguousarray(values, dtype="<" + dtype)
    shape = {"shape": ", ".join(map(str, array.shape))} if array.ndim > 1 else {}
    return {"dtype": dtype, "bdata": base64.b64encode(array.tobytes()).decode(), **shape}


def unpacked(array: dict[str, str]) -> FloatArray:
    return np.frombuffer(base64.b64decode(array["bdata"]), dtype="<" + array["dtype"])


def band_shapes(band: tuple[float, float] | None, axes: Sequence[str]) -> list[dict[str, Any]]:
    """A band of x, shaded behind each of the y axes."""
    shade = {"type": "rect", "y0": 0, "y1": 1, "fillcolor": "#f5c542", "opacity": 0.18, "line": {"width": 0}}
    return (
        [shade | {"x0": band[0], "x1": band[1], "yref": f"{y} domain", "layer": "below"} for y in axes] if band else []
    )


def vertical_line(x: float, layer: str = "below") -> dict[str, Any]:
    """Through all panels, to mark what is chosen."""
    ends = {"x0": float(x), "x1": float(x), "y0": 0, "y1": 1, "yref": "paper"}
    return {"type": "line", "line": {"color": RED, "width": 1}, "layer": layer, **ends}


def level_line(y: float, axis: str) -> dict[str, Any]:
    ends = {"x0": 0, "x1": 1, "xref": "x domain", "y0": float(y), "y1": float(y), "yref": axis}
    return {"type": "line", "line": {"color": GREY, "width": 1, "dash": "dash"}, "layer": "below", **ends}


def scatter(x: ArrayLike, y: ArrayLike, mode: str, **more: Any) -> Trace:
    return {"type": "scatter", "x": packed(x), "y": packed(y), "mode": mode, **more}


def error_bars(error: FloatArray, colour: str, below: FloatArray | None = None) -> dict[str, Any]:
    """A missing error draws no bar."""
    bars = {"type": "data", "array": packed(np.nan_to_num(error)), "color": colour, "thickness": 1, "width": 0}
    return bars if below is None else {**bars, "symmetric": False, "arrayminus": packed(np.nan_to_num(below))}


def log_error_bars(value: FloatArray, error: FloatArray, colour: str) -> dict[str, Any]:
    """Equally long above and below on a log axis, where a linear bar could reach below zero."""
    factor = np.exp(np.minimum(error / value, 10))
    return error_bars(value * (factor - 1), colour, value * (1 - 1 / factor))


def colour_bar(title: str, side: str = "right", **more: Any) -> dict[str, Any]:
    return {"title": {"text": title, "side": side}, "thickness": 12, "outlinewidth": 0, **more}


def as_text(text: str) -> str:
    """Users' text, which Plotly would otherwise read as markup."""
    return html.escape(text, quote=False)
