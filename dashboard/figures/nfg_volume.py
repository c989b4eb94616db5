"""The NFG volume in three dimensions, in kilometres."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from core.potential.depths import Source
from core.potential.fields import Grid
from core.potential.isosurface import Isosurface
from core.potential.nfg import Volume
from core.potential.wells import PlacedWell
from dashboard.figures import style
from dashboard.figures.field_marks import LOW_COLOUR, wells_by_outcome
from dashboard.figures.style import Figure, Trace

_SURFACE_LOOKS = (("#f0a030", 0.35), (style.RED, 1.0))
_DRAPE_NODES_A_SIDE = 130
_DRAPE_HEIGHT = 0.25
"""Of the volume's."""


def volume_figure(name: str, volume: Volume, traces: Sequence[Trace], exaggeration: float) -> Figure:
    """The layers that the functions below make, in one scene."""
    east, north, depth = (each / 1e3 for each in (volume.easting_m, volume.northing_m, volume.depth_m))
    width, length, height = (float(np.ptp(each)) for each in (east, north, depth))
    top = depth[0] - height * (0.01 + _DRAPE_HEIGHT * any(each["name"] == "Field" for each in traces))
    side, bottom = max(width, length), depth[-1] + height / 100
    scene = {
        "xaxis": {"title": {"text": "Easting (km)"}, "range": list(east[[0, -1]])},
        "yaxis": {"title": {"text": "Northing (km)"}, "range": list(north[[0, -1]])},
        "zaxis": {"title": {"text": f"Depth (km), ×{exaggeration:.2g}"}, "range": [bottom, top]},
        # Plotly's own memory of the camera undoes the user's first turn; assets/camera.js keeps it instead.
        "uirevision": False,
        "aspectmode": "manual",
        "aspectratio": {"x": width / side, "y": length / side, "z": exaggeration * (bottom - top) / side},
    }
    # As a default rather than a setting, so that a redraw leaves the user's own view alone.
    camera = {"eye": {"x": 0.6, "y": -1.85, "z": 0.5}, "center": {"x": 0, "y": 0, "z": -0.07}}
    template, margin = {"layout": {"scene": {"camera": camera}}}, {"l": 0, "r": 0, "t": 30, "b": 0}
    nothing = {"type": "scatter3d", "x": [], "y": [], "z": [], "showlegend": False}
    return style.figure(traces or [nothing], name, scene=scene, template=template, showlegend=True, margin=margin)


def high_layer(surfaces: Sequence[Isosurface | None]) -> list[Trace]:
    """Up to two isosurfaces, the outer one translucent."""
    looks = zip(surfaces, _SURFACE_LOOKS, strict=True)
    return [_mesh(surface, f"NFG = {surface.level:.3g}", *look) for surface, look in looks if surface]


def low_layer(surface: Isosurface | None) -> list[Trace]:
    return [_mesh(surface, "Enclosed lows", LOW_COLOUR, 1.0)] if surface else []


def slice_layer(volume: Volume, level: int) -> list[Trace]:
    nfg = volume.nfg[level]
    return [_sheet("Slice", volume.easting_m, volume.northing_m, np.full(nfg.shape, volume.depth_m[level]), nfg)]


def cut_layer(volume: Volume, axis: int, index: int) -> list[Trace]:
    """The vertical section at an index of northing (axis 0) or of easting (axis 1)."""
    nodes = np.meshgrid(volume.depth_m, *volume.axes, indexing="ij", copy=False)
    depth, north, east = (each.swapaxes(1, axis + 1)[:, index] for each in nodes)
    nfg = volume.nfg.swapaxes(1, axis + 1)[:, index]
    return [_sheet("Section", east, north, depth, nfg) | {"opacity": 0.9}]


def field_layer(grid: Grid, volume: Volume) -> list[Trace]:
    """The field as a relief on top of the volume."""
    keep = slice(None, None, min(math.ceil(max(grid.value.shape) / _DRAPE_NODES_A_SIDE), min(grid.value.shape) // 2))
    value = grid.value[keep, keep]
    share = (value - np.nanmin(grid.value)) / (np.nanmax(grid.value) - np.nanmin(grid.value))
    depth = volume.depth_m[0] - _DRAPE_HEIGHT * np.ptp(volume.depth_m) * share
    sheet = _sheet("Field", grid.easting_m[keep], grid.northing_m[keep], depth, value)
    bar = style.colour_bar(f"Field ({style.as_text(grid.unit) or 'no unit'})", len=0.6)
    return [
        sheet
        | {"colorscale": "Cividis", "showscale": True, "colorbar": bar, "lighting": {"ambient": 0.8, "diffuse": 0.4}}
    ]


def source_layer(sources: Sequence[Source]) -> list[Trace]:
    """Each at its refined depth, on a line that spans its range."""
    settled = [(str(number), each) for number, each in enumerate(sources, 1) if each.depth_m > 0]
    spans = [(each.place, each.depth_low_m, each.depth_m, each.depth_high_m, label) for label, each in settled]
    return [_uprights(spans, "Refined depth", style.BLUE) | {"mode": "lines+markers+text"}] if spans else []


def well_layer(wells: Sequence[PlacedWell]) -> list[Trace]:
    """A well of unknown depth is a dot at the surface."""
    return [
        _uprights([(each.place, 0, *[np.nan_to_num(each.depth_m)] * 2, each.name) for each in own], name, colour)
        for (name, colour, _), own in wells_by_outcome(wells)
    ]


def _uprights(spans: Sequence[tuple[Any, ...]], name: str, colour: str) -> Trace:
    """Each span is a place, the depths of its top, its dot and its foot, and a label."""
    place = np.array([[each[0]] * 3 + [np.nan] for each in spans], dtype=complex).ravel() / 1e3
    return {
        "type": "scatter3d",
        "name": name,
        "mode": "lines+markers",
        "x": style.packed(place.real),
        "y": style.packed(place.imag),
        "z": style.packed(np.array([[*each[1:4], np.nan] for each in spans]).ravel() / 1e3),
        "text": [text for each in spans for text in ("", style.as_text(each[4]), "", "")],
        "line": {"color": colour, "width": 5},
        "marker": {"color": colour, "size": [0, 8, 0, 0] * len(spans), "opacity": 1},
        "hovertemplate": "%{text} %{z:.3g} km deep<extra></extra>",
    }


def _sheet(name: str, east_m: np.ndarray, north_m: np.ndarray, depth_m: np.ndarray, value: np.ndarray) -> Trace:
    return {
        "type": "surface",
        "name": name,
        "x": style.packed(east_m / 1e3),
        "y": style.packed(north_m / 1e3),
        "z": style.packed(np.where(np.isnan(value), np.nan, depth_m / 1e3), "f4"),
        "surfacecolor": style.packed(np.where(np.isnan(value), np.fmin.reduce(value, axis=None), value), "f4"),
        "colorscale": "Viridis",
        "opacity": 0.75,
        "showscale": False,
        "hoverinfo": "skip",
        "lighting": {"ambient": 1, "diffuse": 0, "specular": 0},
    }


def _mesh(surface: Isosurface, name: str, colour: str, opacity: float) -> Trace:
    places = {key: style.packed(each / 1e3, "f4") for key, each in zip("xyz", surface.vertices_m.T, strict=True)}
    index_type = "u2" if len(surface.vertices_m) < 2**16 else "u4"
    corners = {key: style.packed(each, index_type) for key, each in zip("ijk", surface.triangles.T, strict=True)}
    look = {"color": colour, "opacity": opacity, "name": name, "showlegend": True}
    return {
        "type": "mesh3d",
        **places,
        **corners,
        **look,
        "hovertemplate": "%{x:.6g} km, %{y:.6g} km, %{z:.3g} km deep",
    }
