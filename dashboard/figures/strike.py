"""Strike roses and histograms of a band."""

from typing import Any

import numpy as np

from core.mt.dimensionality.classes import ClassThresholds
from core.mt.dimensionality.strike import mean_direction
from core.mt.dimensionality.verdict import Verdict
from dashboard.figures import style
from dashboard.figures.style import Figure

_PETAL_DEG = 10
_HISTOGRAMS = {"mu": ("μ", 0.8), "eta": ("η", 0.8), "beta": ("|β| (°)", 16.0)}


def rose_figure(verdict: Verdict) -> Figure:
    """The direction 90° on, which impedance cannot rule out, is drawn paler rather than passed off as more data."""
    traces, layout = [], dict[str, Any](annotations=[], margin={"l": 6, "r": 6, "t": 24, "b": 6})
    for at, (method, angles) in enumerate(verdict.strikes.items()):
        repeat, polar = 180 if method == "Tipper" else 90, f"polar{at + 1 if at else ''}"
        middles = np.arange(_PETAL_DEG / 2, repeat, _PETAL_DEG)
        counts = np.histogram(angles, np.arange(0, repeat + 1, _PETAL_DEG))[0]
        petals = [(0, "Strike", style.BLUE), (90, "The same data, 90° on", "#a9c3ec")][: 180 // repeat]
        for turn, name, colour in petals:
            bars = {"theta": np.append(middles + turn, middles + turn + 180).tolist(), "r": np.tile(counts, 2).tolist()}
            look = {"name": name, "marker": {"color": colour}, "showlegend": at == 0, "legendgroup": name}
            traces.append({"type": "barpolar", "subplot": polar, "width": _PETAL_DEG, **bars, **look})
        compass = {
            "direction": "clockwise",
            "rotation": 90,
            "tickvals": [0, 90, 180, 270],
            "ticktext": ["N", "", "", ""],
        }
        layout[polar] = {
            "domain": {"x": [at / 4 + 0.01, at / 4 + 0.24], "y": [0.27, 0.9]},
            "angularaxis": {**compass, "ticks": "", "gridcolor": style.GRID, "linecolor": style.GREY},
            "radialaxis": {"visible": False},
        }
        mean = mean_direction(angles, repeat)
        found = (
            f"{mean.mean_deg:.0f}° ± {mean.spread_deg:.0f}°<br>of {mean.count}" if mean.count else "none<br>determined"
        )
        place = {"x": at / 4 + 0.125, "y": 0, "xref": "paper", "yref": "paper", "xanchor": "center", "showarrow": False}
        layout["annotations"].append({"text": f"<b>{method}</b><br>{found}", **place})
    return style.figure(traces, "roses", **layout)


def histogram_figure(verdict: Verdict, limits: ClassThresholds) -> Figure:
    """The last bar holds all that lies beyond it."""
    traces, layout = [], dict[str, Any](shapes=[], annotations=[], margin={"l": 54, "r": 8, "t": 38, "b": 40})
    for at, (name, (label, usual_end)) in enumerate(_HISTOGRAMS.items()):
        number, limit, share = at + 1 if at else "", getattr(limits, name), verdict.shares_under[name]
        edges = np.linspace(0, max(usual_end, 1.5 * limit), 17)
        counts = np.histogram(np.minimum(verdict.values[name], edges[-1]), edges)[0]
        bars = {"x": (edges[:-1] + edges[1] / 2).tolist(), "y": counts.tolist(), "marker": {"color": style.GREY}}
        traces.append({"type": "bar", "name": label, "xaxis": f"x{number}", **bars})
        layout[f"xaxis{number}"] = style.axis(
            label, domain=[at * 0.345, at * 0.345 + 0.31], range=[0, edges[-1]], nticks=3
        )
        line = {
            "type": "line",
            "x0": limit,
            "x1": limit,
            "y0": 0,
            "y1": 1,
            "line": {"color": style.RED, "dash": "dash"},
        }
        layout["shapes"].append({**line, "xref": f"x{number}", "yref": "paper"})
        place = {
            "x": 0.5,
            "y": 1,
            "xref": f"x{number} domain",
            "yref": "paper",
            "yanchor": "bottom",
            "showarrow": False,
        }
        layout["annotations"].append({"text": f"<b>{share:.0%}</b><br>under {limit:g}" if share >= 0 else "", **place})
    return style.figure(
        traces, "histograms", showlegend=False, bargap=0.08, yaxis=style.axis("Count", mirror="all"), **layout
    )
