"""A potential field and its normalized full gradient, in kilometres."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.potential.fields import Grid, Line, Profile
from core.potential.isosurface import Isosurface
from core.potential.nfg import Section, Volume
from dashboard.figures import style
from dashboard.figures.style import Figure, Trace

_MOST_MAP_NODES_A_SIDE = 260
_MOST_SECTION_COLUMNS = 700
_SURFACE_LOOKS = (("#f0a030", 0.35), (style.RED, 1.0))


def section_figure(profile: Profile, section: Section) -> Figure:
    """The field above its section."""
    keep = slice(None, None, math.ceil(len(section.distance_m) / _MOST_SECTION_COLUMNS))
    distance = profile.distance_m / 1e3
    field = style.scatter(
        distance, profile.value, "lines", name="Field", yaxis="y2", line={"color": style.INK, "width": 1.5}
    )
    contours = {
        "type": "contour",
        "name": "NFG",
        "x": style.packed(distance[keep]),
        "y": style.packed(section.depth_m / 1e3),
        "z": style.packed(section.nfg[:, keep], "f4"),
        "colorscale": "Viridis",
        "ncontours": 18,
        "connectgaps": False,
        "line": {"width": 0.4, "color": "rgba(255, 255, 255, 0.5)"},
        "colorbar": style.colour_bar("NFG (1 = mean at that depth)", y=0, yanchor="bottom", len=0.72),
        "hovertemplate": "%{x:.4g} km, %{y:.4g} km deep: %{z:.2f}<extra></extra>",
    }
    return style.figure(
        [field, contours],
        f"{profile.name} {distance[0]} {distance[-1]}",
        showlegend=False,
        xaxis=style.axis("Distance (km)", range=[distance[0], distance[-1]], mirror="all"),
        yaxis=style.axis("Depth (km)", domain=[0, 0.72], range=[section.depth_m[-1] / 1e3, section.depth_m[0] / 1e3]),
        yaxis2=style.axis(_field_title(profile), domain=[0.76, 1]),
    )


def grid_map(grid: Grid, line: Line) -> Figure:
    """Dragging on it draws a new line."""
    keep = slice(None, None, math.ceil(max(grid.value.shape) / _MOST_MAP_NODES_A_SIDE))
    field = _heatmap(grid.easting_m[keep], grid.northing_m[keep], grid.value[keep, keep], _field_title(grid), "Cividis")
    look = {"line": {"color": style.RED, "width": 2}, "marker": {"size": [9, 0], "opacity": 1}, "hoverinfo": "skip"}
    drawn = style.scatter(np.array(line[::2]) / 1e3, np.array(line[1::2]) / 1e3, "lines+markers", name="Line", **look)
    return style.figure(
        [field, drawn],
        grid.name,
        showlegend=False,
        dragmode="drawline",
        modebar={"add": ["drawline"]},
        newshape={"line": {"color": style.RED, "width": 2}},
        shapes=[],
        editrevision=str(line),
        **_plan_axes(grid),
    )


def volume_figure(name: str, volume: Volume, surfaces: Sequence[Isosurface | None], level: int) -> Figure:
    """Up to two isosurfaces, the outer one translucent, and the depth slice at index `level`."""
    axes = [each / 1e3 for each in (volume.easting_m, volume.northing_m, volume.depth_m)]
    traces = [_mesh(surface, *look) for surface, look in zip(surfaces, _SURFACE_LOOKS, strict=True) if surface]
    nfg = volume.nfg[level]
    traces.append(
        {
            "type": "surface",
            "name": "Slice",
            "x": style.packed(axes[0]),
            "y": style.packed(axes[1]),
            "z": style.packed(np.where(np.isnan(nfg), np.nan, axes[2][level]), "f4"),
            "surfacecolor": style.packed(np.nan_to_num(nfg), "f4"),
            "colorscale": "Viridis",
            "opacity": 0.75,
            "showscale": False,
            "hoverinfo": "skip",
            "lighting": {"ambient": 1, "diffuse": 0, "specular": 0},
        }
    )
    width, length, height = (float(np.ptp(each)) for each in axes)
    side = max(width, length)
    scene = {
        "xaxis": {"title": {"text": "Easting (km)"}, "range": list(axes[0][[0, -1]])},
        "yaxis": {"title": {"text": "Northing (km)"}, "range": list(axes[1][[0, -1]])},
        "zaxis": {
            "title": {"text": f"Depth (km), ×{0.4 * side / height:.2g}"},
            "range": [axes[2][-1] + height / 100, axes[2][0] - height / 100],
        },
        # Plotly's own memory of the camera undoes the user's first turn; assets/view.js keeps it instead.
        "uirevision": False,
        "aspectmode": "manual",
        "aspectratio": {"x": width / side, "y": length / side, "z": 0.4},
    }
    # As a default rather than a setting, so that a redraw leaves the user's own view alone.
    camera = {"eye": {"x": 0.7, "y": -2.0, "z": 0.9}, "center": {"x": 0, "y": 0, "z": -0.1}}
    template, margin = {"layout": {"scene": {"camera": camera}}}, {"l": 0, "r": 0, "t": 30, "b": 0}
    return style.figure(traces, name, scene=scene, template=template, showlegend=True, margin=margin)


def slice_figure(name: str, volume: Volume, level: int) -> Figure:
    title = f"NFG at {volume.depth_m[level]:,.0f} m"
    heatmap = _heatmap(volume.easting_m, volume.northing_m, volume.nfg[level], title, "Viridis")
    return style.figure([heatmap], name, **_plan_axes(volume))


def _heatmap(easting_m: FloatArray, northing_m: FloatArray, value: FloatArray, title: str, colours: str) -> Trace:
    return {
        "type": "heatmap",
        "x": style.packed(easting_m / 1e3),
        "y": style.packed(northing_m / 1e3),
        "z": style.packed(value, "f4"),
        "colorscale": colours,
        "colorbar": style.colour_bar(title, side="top", orientation="h", y=1, yanchor="bottom"),
        "hovertemplate": "%{x:.6g} km, %{y:.6g} km: %{z:.4g}<extra></extra>",
    }


def _plan_axes(extent: Grid | Volume) -> dict[str, Any]:
    x, y = (list(each[[0, -1]] / 1e3) for each in (extent.easting_m, extent.northing_m))
    return {
        "xaxis": style.axis("Easting (km)", range=x, **style.EQUAL_X),
        "yaxis": style.axis("Northing (km)", range=y, constraintoward="top", **style.EQUAL_Y),
    }


def _mesh(surface: Isosurface, colour: str, opacity: float) -> Trace:
    places = {key: style.packed(each / 1e3, "f4") for key, each in zip("xyz", surface.vertices_m.T, strict=True)}
    index_type = "u2" if len(surface.vertices_m) < 2**16 else "u4"
    corners = {key: style.packed(each, index_type) for key, each in zip("ijk", surface.triangles.T, strict=True)}
    look = {"color": colour, "opacity": opacity, "name": f"NFG = {surface.level:.3g}", "showlegend": True}
    return {
        "type": "mesh3d",
        **places,
        **corners,
        **look,
        "hovertemplate": "%{x:.6g} km, %{y:.6g} km, %{z:.3g} km deep",
    }


def _field_title(field: Profile | Grid) -> str:
    return f"Field ({style.as_text(field.unit) or 'no unit'})"
