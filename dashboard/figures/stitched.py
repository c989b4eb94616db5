"""Layered models stitched into a section, with their misfit above: for airborne lines, TEM and MT."""

from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.inversion.layers import layer_at
from core.inversion.section import Section, colour_limits
from dashboard.figures import style
from dashboard.figures.resistivity import VEIL, Limits, colour_axis, log_depth_axis, resistivity_image
from dashboard.figures.style import Figure

_ROWS = 180
_MOST_MARKED_SITES = 120
_WIDEST_IN_SPACINGS = 1.5


def stitched_figure(
    section: Section, key: str, selected: str = "", limits: Limits | None = None, log_depth: bool = False
) -> Figure:
    """Hung from the ground where its elevation is known, and faded below the depth of investigation.

    Clicking a site sets `key` in the URL. A logarithmic depth, which suits MT, is always from a flat surface.
    """
    x, x_axis = _along(section)
    is_hung = not log_depth and np.isfinite(section.elevation_m).mean() > 0.5
    known = np.isfinite(section.elevation_m)
    ground = np.interp(x, x[known], section.elevation_m[known]) if is_hung else np.zeros(len(x))
    seen = section.doi_m[section.doi_m > 0]
    bottom = 1.15 * float(np.percentile(seen, 90)) if len(seen) else 100.0
    # Levels run from the top of the picture to its foot, and `down` turns a depth into a change of level.
    if log_depth:
        shallowest = min((top[1] for top in section.top_m if len(top) > 1), default=1.0)
        levels, down = np.geomspace(shallowest, max(1.5 * bottom, 10 * shallowest), _ROWS + 1), 1
        y_axis = log_depth_axis(levels[0], levels[-1])
    elif is_hung:
        levels, down = np.linspace(ground.max(), ground.min() - bottom, _ROWS + 1), -1
        y_axis = style.axis("Elevation (m)", range=[levels[-1], levels[0] + 0.04 * (levels[0] - levels[-1])])
    else:
        levels, down = np.linspace(0, bottom, _ROWS + 1), 1
        y_axis = style.axis("Depth (m)", range=[bottom, 0])
    depth = down * ((levels[:-1] + levels[1:])[:, None] / 2 - ground)
    columns = zip(section.top_m, section.resistivity, depth.T, strict=True)
    image = np.where(depth < 0, np.nan, np.array([values[layer_at(top, at)] for top, values, at in columns]).T)
    limits = limits or colour_limits(image[depth <= section.doi_m])

    left, right = _sides(x)
    gaps = np.flatnonzero(left[1:] > right[:-1]) + 1
    edges = np.append(np.insert(left, gaps, right[gaps - 1]), right[-1])
    doi = np.clip(ground + down * np.nan_to_num(section.doi_m), levels.min(), levels.max())
    outline_x = np.concatenate([left[:1], np.column_stack([left, right]).ravel(), right[-1:]])
    outline_y = np.concatenate([levels[-1:], doi.repeat(2), levels[-1:]])
    veil = {"fill": "toself", "fillcolor": VEIL, "line": {"width": 0}, "hoverinfo": "skip"}
    is_sparse = len(x) <= _MOST_MARKED_SITES
    sites = {
        "customdata": [[key, each] for each in section.keys],
        "text": [style.as_text(each) for each in section.keys],
        "marker": {"color": style.INK, "size": 5},
        "line": {"color": style.INK, "width": 1},
        "hovertemplate": "%{text}: RMS %{y:.2f}<extra></extra>",
    }
    traces = [
        resistivity_image(edges, levels, np.insert(image, gaps, np.nan, axis=1), name="Resistivity"),
        style.scatter(outline_x, outline_y, "lines", name="Below the depth of investigation", **veil),
        style.scatter(x, section.rms, "markers" if is_sparse else "lines", name="RMS", yaxis="y2", **sites),
    ]
    if is_hung:
        traces.append(style.scatter(x, ground, "lines", name="Ground", line=sites["line"], hoverinfo="skip"))
    worst = max(2.0, 1.15 * float(np.nan_to_num(section.rms).max()))
    return style.figure(
        traces,
        f"section {section.keys[0]}",
        showlegend=False,
        margin={"l": 66, "r": 14, "t": 12, "b": 44},
        hovermode="x",
        hoverdistance=-1 if is_sparse else 20,
        hoversubplots="axis",
        coloraxis=colour_axis(limits),
        xaxis=x_axis | {"range": [left[0], right[-1]], "showgrid": False, "mirror": "all"},
        yaxis=y_axis | {"domain": [0, 0.75], "showgrid": False},
        yaxis2=style.axis("RMS", domain=[0.83, 1], range=[0, worst], nticks=3),
        shapes=[style.vertical_line(x[section.keys.index(selected)], "above")] if selected in section.keys else [],
    )


def _along(section: Section) -> tuple[FloatArray, dict[str, Any]]:
    """Where each column stands, and the axis for that. Sites at one place are set side by side."""
    order = np.arange(len(section.keys), dtype=float)
    if np.isnan(section.distance_m).any() or not np.ptp(section.distance_m):
        every = 1 + len(order) // 8
        names = {"tickvals": order[::every].tolist(), "ticktext": list(map(style.as_text, section.keys[::every]))}
        return order, style.axis("Sites in order, not to scale", **names)
    apart = 0.1 * np.ptp(section.distance_m) / len(order) * order
    return (np.maximum.accumulate(section.distance_m - apart) + apart) / 1e3, style.axis(
        "Distance (km)", hoverformat=".3f"
    )


def _sides(x: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Halfway to the neighbours, but no model is spread across a wide gap."""
    spacing = float(np.median(np.diff(x))) if len(x) > 1 else 1.0
    halfway = np.concatenate([[x[0] - spacing / 2], (x[:-1] + x[1:]) / 2, [x[-1] + spacing / 2]])
    reach = _WIDEST_IN_SPACINGS * spacing
    return np.maximum(halfway[:-1], x - reach), np.minimum(halfway[1:], x + reach)
