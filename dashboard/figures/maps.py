"""Maps of stations and induction arrows: equal scale, north up, in kilometres."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.geography import MapPoints
from core.mt.arrows import Arrows
from core.mt.lines import long_axis
from dashboard.figures import style
from dashboard.figures.style import Figure, Trace

_PENS = {"Real": (style.INK, 1.8), "Imaginary": (style.ORANGE, 1.3), "Scale": (style.BLUE, 2)}


def station_map(keys: Sequence[str], points: MapPoints, selected: str, neighbour: str) -> Figure:
    pointers = pointers_to(keys, points, (neighbour, style.GREY), (selected, style.RED))
    return style.figure(
        [site_markers(keys, points.x_m, points.y_m, "station")], "map", meta=pointers, **map_axes(points)
    )


def arrow_map(
    keys: Sequence[str], points: MapPoints, selected: str, arrows: Arrows, parts: Sequence[str], size: float
) -> Figure:
    lines, label = arrow_layer(points, arrows, parts, size)
    return style.figure(
        [site_markers(keys, points.x_m, points.y_m, "station", size=5), *lines],
        "arrows",
        annotations=[label],
        meta=pointers_to(keys, points, (selected, style.RED)),
        **map_axes(points, margin_km=1.6 * spacing_km(points)),
    )


def arrow_layer(
    points: MapPoints, arrows: Arrows, parts: Sequence[str], size: float
) -> tuple[list[Trace], dict[str, Any]]:
    """Arrows at one scale for all periods, which `size` multiplies, and the scale's label.

    Those shorter than their error are faint.
    """
    spacing, sites = spacing_km(points), points.sites / 1e3
    km_per_unit, traces = size * spacing / 0.3, []
    for part in parts:
        take, name = np.real if part == "real" else np.imag, part.capitalize()
        vector = (take(arrows.east) + 1j * take(arrows.north)) * np.exp(-1j * np.radians(points.north_deg))
        faint = np.abs(vector) < arrows.error
        traces.append(arrow_lines(sites[~faint], vector[~faint] * km_per_unit, name) | {"opacity": 1.0})
        doubtful = {"name": f"{name}, within error", "opacity": 0.25}
        traces.append(arrow_lines(sites[faint], vector[faint] * km_per_unit, name) | doubtful)
    unit = min((0.02, 0.05, 0.1, 0.2, 0.5, 1.0), key=lambda each: abs(np.log(each * km_per_unit / (1.5 * spacing))))
    corner = complex(np.nanmin(sites.real) - spacing, np.nanmin(sites.imag) - 1.3 * spacing)
    bar, label = arrow_scale(corner, unit, unit * km_per_unit)
    return [*traces, bar], label


def arrow_scale(tail: complex, value: float, length: float) -> tuple[Trace, dict[str, Any]]:
    corner = {"x": tail.real, "y": tail.imag, "xanchor": "left", "yanchor": "bottom"}
    label = {"text": f"{value:g}", "showarrow": False, "font": {"color": style.BLUE}, **corner}
    return arrow_lines(np.array([tail]), np.array([length + 0j]), "Scale") | {"showlegend": False}, label


def map_axes(points: MapPoints, margin_km: float | None = None) -> dict[str, Any]:
    titles = "Easting (km)", "Northing (km)"
    if centre := points.centre:
        titles = (
            f"km east of {abs(centre.lon):.3f}°{'E' if centre.lon >= 0 else 'W'}",
            f"km north of {abs(centre.lat):.3f}°{'N' if centre.lat >= 0 else 'S'}",
        )
    if not np.isfinite(points.x_m).any():
        note = {"text": "No positions", "showarrow": False, "xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5}
        return {"xaxis": {"visible": False}, "yaxis": {"visible": False}, "annotations": [note]}
    margin = spacing_km(points) if margin_km is None else margin_km
    low, high = (extreme([points.x_m, points.y_m], axis=1) / 1e3 for extreme in (np.nanmin, np.nanmax))
    # The chosen station's label needs room above it.
    size = high - low + 2 * max(margin, 0.08 * (high - low).max())
    # A single line of stations still gets a map of some breadth.
    x, y = ((low + high) / 2 + np.outer([-0.5, 0.5], np.maximum(size, 0.6 * size.max()))).T.tolist()
    return {
        "xaxis": style.axis(titles[0], range=x, **style.EQUAL_X),
        "yaxis": style.axis(titles[1], range=y, constraintoward="top", **style.EQUAL_Y),
    }


def site_markers(keys: Sequence[str], x_m: FloatArray, y_m: FloatArray, key: str, size: int = 8) -> Trace:
    """Clicking a site sets `key` in the URL."""
    return style.scatter(
        x_m / 1e3,
        y_m / 1e3,
        "markers",
        name="Stations",
        showlegend=False,
        marker={"color": style.GREY, "size": size},
        **site_handles(keys, key=key),
    )


def site_handles(keys: Sequence[str], hover: str = "%{text}<extra></extra>", key: str = "station") -> dict[str, Any]:
    """What makes a trace's points name their sites when hovered, and choose them when clicked."""
    names = [style.as_text(each) for each in keys]
    return {"text": names, "customdata": [[key, each] for each in keys], "hovertemplate": hover}


def pointers_to(keys: Sequence[str], points: MapPoints, *chosen: tuple[str, str]) -> dict[str, Any]:
    """Names and colours of sites to label, for assets/pointers.js."""
    found = [(keys.index(name), name, colour) for name, colour in chosen if name in keys]
    x, y = points.x_m / 1e3, points.y_m / 1e3
    labels = [{"x": x[at], "y": y[at], "text": name, "colour": colour} for at, name, colour in found]
    return {"pointers": [label for label in labels if np.isfinite(label["x"])]}


def spacing_km(points: MapPoints) -> float:
    """About the distance between stations, but a visible share of the map."""
    sites = points.sites[np.isfinite(points.x_m)] / 1e3
    # Along the survey's own axes, or a diagonal line would count as the whole square about it.
    turned = sites / long_axis(sites)
    extent = np.array([np.ptp(turned.real), np.ptp(turned.imag)])
    return max(0.7 * float(np.sqrt(extent.prod() / len(sites))), float(extent.max()) / 30) or 1.0


def arrow_lines(tail: np.ndarray, vector: np.ndarray, name: str) -> Trace:
    """All arrows as one line broken by NaN, which draws ten times faster than a trace each."""
    tip, barb = tail + vector, 0.22 * vector
    gap = np.full(len(tail), complex(np.nan, np.nan))
    path = np.column_stack([tail, tip, gap, tip - barb * np.exp(0.4j), tip, tip - barb * np.exp(-0.4j), gap]).ravel()
    colour, width = _PENS[name]
    return style.scatter(
        path.real, path.imag, "lines", hoverinfo="skip", name=name, line={"color": colour, "width": width}
    )
