"""Maps that say something of each station: its status, a value, its phase tensor, or its profile."""

from collections.abc import Collection, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.geography import MapPoints
from core.mt.arrows import Arrows
from core.mt.profiles import ALL_STATIONS, Layout, MtProfile
from dashboard.figures import style
from dashboard.figures.ellipses import ellipse_traces
from dashboard.figures.maps import arrow_layer, map_axes, pointers_to, site_markers, spacing_km
from dashboard.figures.quantities import CLASS_COLOURS, Scale
from dashboard.figures.style import Figure, Trace

_STATUS_LOOKS = {
    "excluded": ("#9aa5b1", "x", 8),
    "good": (style.GREEN, "circle", 8),
    "accepted": (style.BLUE, "circle", 8),
    "warning": ("#e69f00", "triangle-up", 11),
    "error": (style.RED, "diamond", 11),
    "redo": (style.PURPLE, "square", 10),
}
_LEGEND_ON_TOP: dict[str, Any] = {
    "showlegend": True,
    "legend": {"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top"},
    "margin": {"l": 60, "r": 14, "t": 62, "b": 48},
}


def status_map(statuses: Mapping[str, str], points: MapPoints, new: Collection[str], selected: str) -> Figure:
    keys, traces = list(statuses), []
    for status, (colour, symbol, size) in _STATUS_LOOKS.items():
        if some := [key for key in keys if statuses[key] == status]:
            marker = {"color": colour, "symbol": symbol, "size": size if len(keys) < 150 else 0.7 * size}
            traces.append(_sites(keys, points, some, f"{status.capitalize()} {len(some)}") | {"marker": marker})
    if new:
        ring = {"color": style.INK, "symbol": "circle-open", "size": 16}
        traces.append(_sites(keys, points, new, f"New {len(new)}") | {"marker": ring})
    pointers = pointers_to(keys, points, (selected, style.INK))
    return style.figure(traces, "status", meta=pointers, **_LEGEND_ON_TOP, **map_axes(points))


def value_map(
    keys: Sequence[str], points: MapPoints, values: FloatArray, scale: Scale, selected: str, size: float = 1
) -> Figure:
    """A dot a station, with nothing made up between them. Those without a value are small and hollow."""
    has_value, classes = np.isfinite(scale.positions(values)), scale.look.classes
    some, lacking = (
        [key for key, has in zip(keys, has_value, strict=True) if has == wanted] for wanted in (True, False)
    )
    hollow = _sites(keys, points, lacking, "No value") | {"marker": {"color": style.GREY, "symbol": "circle-open"}}
    layout = {"meta": pointers_to(keys, points, (selected, style.INK)), **map_axes(points)}
    marker = {
        "size": size * float(np.clip(190 / np.sqrt(len(keys)), 7, 16)),
        "line": {"color": style.INK, "width": 0.5},
    }
    if classes:
        traces = [
            _sites(keys, points, list(compress(keys, values == number)), name)
            | {"marker": marker | {"color": CLASS_COLOURS[name]}}
            for number, name in enumerate(classes)
            if number in values
        ]
        return style.figure([hollow, *traces], "values", **_LEGEND_ON_TOP, **layout)
    marker |= {"color": style.packed(scale.positions(values)[has_value]), "coloraxis": "coloraxis"}
    dots = _sites(keys, points, some, scale.look.label) | {"marker": marker, "showlegend": False}
    dots["text"] = [
        f"{style.as_text(key)}: {text}" for key, text in zip(some, scale.readings(values[has_value]), strict=True)
    ]
    return style.figure([hollow, dots], "values", coloraxis=scale.colour_axis(), **layout)


def ellipse_map(
    keys: Sequence[str],
    points: MapPoints,
    tensor: Mapping[str, FloatArray],
    colour: FloatArray,
    scale: Scale,
    arrows: Arrows,
    parts: Sequence[str],
    selected: str,
) -> Figure:
    on_map = {**tensor, "pt_azimuth": tensor["pt_azimuth"] + points.north_deg}
    traces = ellipse_traces(points.sites / 1e3, on_map, colour, scale, spacing_km(points))
    lines, label = arrow_layer(points, arrows, parts, 1.0) if parts and np.isfinite(arrows.north).any() else ([], None)
    return style.figure(
        [*traces, site_markers(keys, points.x_m, points.y_m, "station", size=3), *lines],
        "ellipses",
        coloraxis=scale.colour_axis(),
        annotations=[label] if label else [],
        meta=pointers_to(keys, points, (selected, style.RED)),
        **map_axes(points, margin_km=1.6 * spacing_km(points)),
    )


def profile_map(layout: Layout, profiles: Mapping[str, MtProfile], chosen: MtProfile, is_drawing: bool) -> Figure:
    """The chosen profile has its corridor shaded. With `is_drawing`, dragging draws a line."""
    traces, labels = [], []
    for name, profile in profiles.items():
        if name == ALL_STATIONS and profile is not chosen:
            continue
        colour, ends = style.RED if profile is chosen else style.GREY, np.array(profile.ends_m) / 1e3
        look = {"name": style.as_text(name), "showlegend": False, "hoverinfo": "skip"}
        traces.append(style.scatter(ends.real, ends.imag, "lines", line={"color": colour, "width": 1.5}, **look))
        label = {"text": style.as_text(name), "xanchor": "right", "xshift": -8, "font": {"color": colour}}
        labels += [{"x": ends[0].real, "y": ends[0].imag, "showarrow": False, **label}] * bool(np.isfinite(ends[0]))
    start, end = np.array(chosen.ends_m) / 1e3
    half_width_km = chosen.half_width_m / 1e3 * (chosen.name != ALL_STATIONS)
    half_round = half_width_km * np.exp(1j * (np.angle(end - start) + np.linspace(-0.5, 0.5, 13) * np.pi))
    corridor = np.concatenate([end + half_round, start - half_round])
    shade = {"fill": "toself", "fillcolor": "rgba(209, 36, 47, 0.1)", "hoverinfo": "skip", "showlegend": False}
    members = set(chosen.keys)
    sites = site_markers(layout.keys, layout.points.x_m, layout.points.y_m, "station", size=9)
    sites["marker"]["color"] = [style.RED if key in members else style.GREY for key in layout.keys]
    return style.figure(
        [style.scatter(corridor.real, corridor.imag, "none", name="Corridor", **shade), *traces, sites],
        "profiles",
        annotations=labels,
        dragmode="drawline" if is_drawing else "zoom",
        newshape={"line": {"color": style.RED, "width": 2}},
        shapes=[],
        **map_axes(layout.points, margin_km=3 * spacing_km(layout.points) if np.isfinite(layout.sites).any() else None),
    )


def _sites(keys: Sequence[str], points: MapPoints, some: Collection[str], name: str) -> Trace:
    wanted = set(some)
    at = [index for index, key in enumerate(keys) if key in wanted]
    markers = site_markers([keys[index] for index in at], points.x_m[at], points.y_m[at], "station")
    return markers | {"name": name, "showlegend": bool(at)}
