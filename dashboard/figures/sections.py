"""Pseudo-sections: distance along a profile against period, which increases downward."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from core.arrays import ComplexArray, FloatArray
from dashboard.figures import style
from dashboard.figures.ellipses import ellipse_traces
from dashboard.figures.maps import arrow_lines, arrow_scale, site_handles
from dashboard.figures.quantities import Scale
from dashboard.figures.style import Figure, Trace

_MOST_NAMES = 40
_MARGIN = {"l": 66, "r": 14, "t": 52, "b": 50}


def pseudo_section(
    keys: Sequence[str],
    distance_m: FloatArray,
    period_s: FloatArray,
    values: FloatArray,
    scale: Scale,
    selected: str,
    is_compact: bool = False,
) -> Figure:
    """`values` is station × period. Each value fills its own cell: nothing is smoothed, and gaps stay blank."""
    x, x_title = along_axis(distance_m)
    x_edges, y_edges = _edges(x), _edges(np.log10(period_s))
    cells = {
        "type": "heatmap",
        "name": scale.look.label,
        "x": style.packed(x_edges),
        "y": style.packed(y_edges),
        "z": style.packed(scale.positions(values).T, "f4"),
        "coloraxis": "coloraxis",
        "text": [scale.readings(row) for row in values.T],
        "hovertemplate": "%{text}<extra></extra>",
        "hoverongaps": False,
    }
    top = y_edges[0] - 0.025 * np.ptp(y_edges)
    return style.figure(
        [cells, station_marks(keys, x, top, selected)],
        "section",
        margin=_MARGIN | {"t": 6, "b": 44, "r": 100} if is_compact else _MARGIN,
        coloraxis=scale.colour_axis(),
        xaxis=style.axis(x_title, range=[x_edges[0], x_edges[-1]], showgrid=False),
        yaxis=_period_axis(period_s, 1, range=[y_edges[-1], 2 * top - y_edges[0]]),
        annotations=[] if is_compact else station_names(keys, x, selected),
    )


def ellipse_periods(distance_m: FloatArray, period_s: FloatArray) -> FloatArray:
    """As many of the periods as have room for an ellipse."""
    _, length, height = _ellipse_room(along_axis(distance_m)[0])
    return period_s[:: max(1, int(np.ceil(len(period_s) * length / height)))]


def ellipse_section(
    keys: Sequence[str],
    distance_m: FloatArray,
    period_s: FloatArray,
    tensor: Mapping[str, FloatArray],
    colour: FloatArray,
    scale: Scale,
    arrows: Mapping[str, ComplexArray],
    selected: str,
) -> Figure:
    """Ellipses and arrows are drawn as on a map, north up. Arrows are east + i north, by their name in the legend."""
    x, x_title = along_axis(distance_m)
    _, length, height = _ellipse_room(x)
    per_decade = -height / max(float(np.log10(period_s[-1] / period_s[0])), 1)
    y = per_decade * np.log10(period_s)
    centres = (x[:, None] + 1j * y).ravel()
    flat = {name: each.ravel() for name, each in tensor.items()}
    traces = ellipse_traces(centres, flat, colour.ravel(), scale, 0.92 * length)
    annotations = station_names(keys, x, selected)
    for name, vector in arrows.items():
        traces.append(arrow_lines(centres, vector.ravel() * length / 0.3, name))
    if arrows:
        bar, label = arrow_scale(complex(x[0], y[-1] - 1.6 * length), 0.3, length)
        traces, annotations = [*traces, bar], [*annotations, label]
    return style.figure(
        [*traces, station_marks(keys, x, y[0] + length, selected)],
        "ellipses",
        margin=_MARGIN,
        showlegend=False,
        coloraxis=scale.colour_axis(),
        xaxis=style.axis(x_title, range=[x[0] - length, x[-1] + length], showgrid=False, **style.EQUAL_X),
        yaxis=_period_axis(
            period_s,
            per_decade,
            range=[y[-1] - 2 * length, y[0] + 1.4 * length],
            constraintoward="top",
            **style.EQUAL_Y,
        ),
        annotations=annotations,
    )


def along_axis(distance_m: FloatArray) -> tuple[FloatArray, str]:
    """Kilometres, strictly increasing so that stations in one place each keep a column; or just their order."""
    if not np.ptp(distance_m) > 0:
        return np.arange(1.0, len(distance_m) + 1), "Stations in order (not to scale)"
    least = np.arange(len(distance_m)) * 0.1 * np.ptp(distance_m) / len(distance_m)
    return (np.maximum.accumulate(distance_m - least) + least) / 1e3, "Distance along the profile (km)"


def _ellipse_room(x: FloatArray) -> tuple[float, float, float]:
    """The section's width, an ellipse's length, and the section's height."""
    width = max(float(np.ptp(x)), 1e-3)
    step = float(np.median(np.diff(x))) if len(x) > 1 else width
    return width, float(np.clip(step, width / 45, width / 22)), 0.62 * width


def _edges(centres: FloatArray) -> FloatArray:
    if len(centres) == 1:
        return np.array([centres[0] - 0.5, centres[0] + 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _period_axis(period_s: FloatArray, per_decade: float, **more: Any) -> dict[str, Any]:
    powers = np.arange(np.floor(np.log10(period_s[0])), np.ceil(np.log10(period_s[-1])) + 1)
    ticks = {"tickvals": (per_decade * powers).tolist(), "ticktext": [f"{10**each:g}" for each in powers]}
    return style.axis("Period (s)", showgrid=False, **ticks, **more)


def station_marks(keys: Sequence[str], x: FloatArray, y: FloatArray | float, selected: str) -> Trace:
    marker = {
        "symbol": "triangle-down",
        "size": 9,
        "color": [style.RED if key == selected else style.INK for key in keys],
    }
    return style.scatter(
        x, np.full(len(x), y), "markers", name="Stations", showlegend=False, marker=marker, **site_handles(keys)
    )


def selected_line(keys: Sequence[str], x: FloatArray, selected: str) -> list[dict[str, Any]]:
    return [style.vertical_line(at) for at, key in zip(x, keys, strict=True) if key == selected]


def station_names(keys: Sequence[str], x: FloatArray, selected: str) -> list[dict[str, Any]]:
    """Above the section: the chosen station's, and as many others as have room.

    Each is the farthest from those before it, so that a phone can show just the first few.
    """
    named = [keys.index(selected) if selected in keys else 0]
    while (apart := np.abs(x[:, None] - x[named]).min(axis=1)).max() > np.ptp(x) / _MOST_NAMES:
        named.append(int(apart.argmax()))
    place = {"y": 1, "yref": "y domain", "yanchor": "bottom", "textangle": -90, "showarrow": False}
    colours = {at: style.RED if keys[at] == selected else style.INK for at in named}
    return [
        {"x": x[at], "text": style.as_text(keys[at][-8:]), "font": {"size": 10, "color": colour}, **place}
        for at, colour in colours.items()
    ]
