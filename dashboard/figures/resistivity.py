"""Resistivity as a colour, and as steps against depth."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from core.arrays import FloatArray
from dashboard.figures import style
from dashboard.figures.quantities import Look, Scale
from dashboard.figures.style import Trace

Limits = tuple[float, float]
"""The resistivities (ohm-m) at the ends of a colour scale."""

VEIL = "rgba(255, 255, 255, 0.72)"
_TITLE = "Resistivity (Ω·m)"


def colour_axis(limits: Limits, title: str = _TITLE, **bar: Any) -> dict[str, Any]:
    """For traces that hold log10 of the resistivity."""
    look = Look(title, colours=style.RESISTIVITY_COLOURS, is_log=True)
    return Scale(look, *map(math.log10, limits)).colour_axis(**bar)


def resistivity_image(x: FloatArray, y: FloatArray, resistivity: FloatArray, **more: Any) -> Trace:
    """On the figure's colour axis. `x` and `y` are the cells' centres or their edges."""
    return {
        "type": "heatmap",
        "x": style.packed(x),
        "y": style.packed(y),
        "z": style.packed(np.log10(resistivity), "f4"),
        "text": style.packed(resistivity, "f4"),
        "coloraxis": "coloraxis",
        "hoverongaps": False,
        "hovertemplate": "%{text:.3~r} Ω·m<extra></extra>",
        **more,
    }


def steps_trace(top_m: FloatArray, resistivity: FloatArray, span_m: tuple[float, float], **look: Any) -> Trace:
    """A layered model from one depth to another."""
    edges = np.concatenate([span_m[:1], np.maximum(top_m[1:], span_m[0]), [max(span_m[1], top_m[-1])]])
    hover = "%{x:.3~r} Ω·m at %{y:.3~r} m"
    return style.scatter(np.repeat(resistivity, 2), np.repeat(edges, 2)[1:-1], "lines", hovertemplate=hover, **look)


def resistivity_axis(values: Sequence[FloatArray], **more: Any) -> dict[str, Any]:
    return style.log_axis(_TITLE, values, 2, **more)


def log_depth_axis(top_m: float, bottom_m: float) -> dict[str, Any]:
    """With the unit in each label, where Plotly would write 1000, 10k and 1M."""
    depths = [10.0**power for power in range(-1, 8)]
    labels = [f"{each:g} m" if each < 1e3 else f"{each / 1e3:g} km" for each in depths]
    span = [math.log10(bottom_m), math.log10(top_m)]
    return style.axis("Depth", type="log", range=span, tickvals=depths, ticktext=labels, automargin=True)


def log_depth_view(top_m: FloatArray, doi_m: float) -> tuple[tuple[float, float], dict[str, Any]]:
    """The depths at which to show a smooth model, and the layout of its depth axis and its veil."""
    doi = max(doi_m, float(top_m[2]))
    span = float(top_m[1]) / 1.5, 2.5 * doi
    return span, {"yaxis": log_depth_axis(*span), **veil_below(doi, span[1], is_log=True)}


def small_legend(x: float = 0) -> dict[str, Any]:
    """Hung from the top edge: Plotly misplaces one that stands on the axes if the plot is resized while drawn."""
    place = {"orientation": "h", "x": x, "y": 1, "yref": "container", "yanchor": "top", "tracegroupgap": 0}
    return place | {"font": {"size": 11}, "bgcolor": "rgba(0, 0, 0, 0)"}


def veil_below(doi_m: float, bottom_m: float, is_log: bool = False, words: str = "") -> dict[str, Any]:
    """Layout that fades the first axes below the depth of investigation."""
    veil = {"type": "rect", "xref": "x domain", "x0": 0, "x1": 1, "y0": doi_m, "y1": bottom_m, "line": {"width": 0}}
    label = {
        "text": words or "Below the depth of investigation",
        "xref": "x domain",
        "x": 0.5,
        "y": math.log10(doi_m) if is_log else doi_m,
        "yanchor": "top",
        "showarrow": False,
        "font": {"color": style.GREY},
    }
    return {"shapes": [veil | {"fillcolor": "rgba(240, 242, 245, 0.8)"}], "annotations": [label]}
