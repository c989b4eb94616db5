"""Everything in a survey on one map."""

from collections.abc import Mapping

import numpy as np

from core.geography import Position, flat_map, projected_position
from core.hem.lines import LineData
from core.potential.fields import Field, Profile
from dashboard.figures import style
from dashboard.figures.maps import map_axes, site_markers
from dashboard.figures.style import Figure

_LOOKS = {
    "MT": (style.RED, "circle", 7),
    "TEM": (style.BLUE, "square-open", 11),
    "Wells": (style.INK, "x-thin-open", 9),
}
_OUTLINE = {"line": {"color": style.GREEN, "width": 1.5, "dash": "dash"}, "marker": {"color": style.TEAL, "size": 3}}


def overview_map(
    sites: Mapping[str, Mapping[str, Position]], fields: Mapping[str, Field], lines: Mapping[str, LineData]
) -> Figure:
    """`sites` holds positions by kind ("MT", "TEM", "Wells") and key. Fields are outlines, lines a track."""
    outlines = {key: corners for key, field in fields.items() if (corners := _outline(field))}
    outlines |= {key: list(each.track) for key, each in lines.items()}
    groups = [list(each.values()) for each in sites.values()] + list(outlines.values())
    points = flat_map([position for group in groups for position in group])
    bounds = np.cumsum([len(group) for group in groups])[:-1]
    placed = list(zip(np.split(points.x_m, bounds), np.split(points.y_m, bounds), strict=True))
    traces: list[style.Trace] = []
    left_off = [name for name, (x, _) in zip(outlines, placed[len(sites) :], strict=True) if np.isnan(x).all()]
    for name, (x, y) in zip(outlines, placed[len(sites) :], strict=True):
        kind, mode = ("Flight lines", "markers") if name in lines else ("Fields", "lines")
        if name not in left_off:
            shown = {"name": kind, "legendgroup": kind, "showlegend": all(each["name"] != kind for each in traces)}
            hover = {"hovertemplate": "%{meta}<extra></extra>", "meta": style.as_text(name)}
            traces.append(style.scatter(x / 1e3, y / 1e3, mode, **_OUTLINE, **shown, **hover))
    for (kind, positions), (x, y) in zip(sites.items(), placed, strict=False):
        colour, symbol, size = _LOOKS[kind]
        look = {"name": kind, "showlegend": True, "marker": {"color": colour, "symbol": symbol, "size": size}}
        left_off += [key for key, at in zip(positions, x, strict=True) if np.isnan(at)]
        if np.isfinite(x).any():
            key = {"MT": "station", "TEM": "sounding"}.get(kind, "well")
            traces.append(site_markers(list(positions), x, y, key) | look)
    note = {"text": _left_off_note(left_off), "side": "top", "font": {"size": 11}}
    legend = {"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top", "title": note}
    legend |= {"bgcolor": "rgba(0, 0, 0, 0)"}
    margin = {"l": 66, "r": 18, "t": 66 if left_off else 52, "b": 48}
    return style.figure(traces, "overview", legend=legend, margin=margin, **map_axes(points))


def _left_off_note(names: list[str]) -> str:
    if not names:
        return ""
    others = f" and {len(names) - 1} more" * (len(names) > 1)
    return f"Not on the map: {style.as_text(names[0][:20])}{others}.<br>No position, or no coordinate system."


def _outline(field: Field) -> list[Position]:
    if isinstance(field, Profile):
        return []
    (west, east), (south, north) = ((each.min(), each.max()) for each in (field.easting_m, field.northing_m))
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return [projected_position(float(x), float(y), np.nan, field.system) for x, y in corners]
