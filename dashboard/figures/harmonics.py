"""The evidence for a choice of N, and for the NFG itself: the curve against N, and the NFG at wells."""

from collections.abc import Sequence

import numpy as np

from core.potential.harmonics import Sweep
from core.potential.wells import PlacedWell
from dashboard.figures import style
from dashboard.figures.field_marks import wells_by_outcome
from dashboard.figures.style import Figure


def curve_figure(sweep: Sweep, chosen: int, key: str) -> Figure:
    """The largest NFG above its depth. A click sets `key` in the URL. Pale points are no closed highs."""
    clicks = [[key, each] for each in sweep.harmonics.tolist()]
    marker = {"size": 5, "color": [style.BLUE if each else "#c3cad3" for each in sweep.is_closed]}
    look = {
        "customdata": clicks,
        "marker": marker,
        "showlegend": False,
        "hovertemplate": "N = %{x}: %{y:.4g}<extra></extra>",
    }
    at = np.flatnonzero(sweep.is_relative_maximum)
    ring = {"size": 11, "symbol": "circle-open", "color": style.RED, "line": {"width": 2}}
    traces = [
        style.scatter(
            sweep.harmonics,
            sweep.nfg,
            "lines+markers",
            name="Largest NFG",
            line={"color": style.BLUE, "width": 1},
            **look,
        ),
        style.scatter(sweep.harmonics, sweep.depth_m / 1e3, "markers", name="Depth", yaxis="y2", **look),
        style.scatter(
            sweep.harmonics[at],
            sweep.nfg[at],
            "markers",
            name="Relative maximum",
            marker=ring,
            showlegend=True,
            hoverinfo="skip",
        ),
    ]
    return style.figure(
        traces,
        f"curve {sweep.nfg[0]}",
        shapes=[style.vertical_line(chosen)],
        hovermode="x",
        margin={"l": 56, "r": 14, "t": 24, "b": 46},
        xaxis=style.axis("Harmonics N", anchor="y2", range=[0, 1.02 * max(sweep.harmonics[-1], chosen)], mirror="all"),
        yaxis=style.axis("Max. NFG", domain=[0.53, 1], rangemode="tozero"),
        yaxis2=style.axis("Depth (km)", domain=[0, 0.45], range=[1.05 * max(sweep.depth_m.max(), 1e-3) / 1e3, 0]),
    )


def wells_histogram(wells: Sequence[PlacedWell]) -> Figure:
    known = [each for each in wells if np.isfinite(each.nfg)]
    edges = np.histogram_bin_edges([each.nfg for each in known], min(max(len(known) // 2, 4), 12))
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": style.packed((edges[1:] + edges[:-1]) / 2),
            "y": style.packed(np.histogram([each.nfg for each in own], edges)[0]),
            "marker": {"color": colour},
        }
        for (name, colour, _), own in wells_by_outcome(known)
    ]
    axes = {
        "xaxis": style.axis("NFG at the foot of the well", range=edges[[0, -1]].tolist()),
        "yaxis": style.axis("Wells", tickformat=",d", dtick=max(len(known) // 8, 1)),
    }
    return style.figure(traces, "wells", showlegend=True, barmode="stack", bargap=0.03, **axes)
