"""Sections and depth slices of the normalized full gradient, in kilometres."""

import math
from collections.abc import Sequence

import numpy as np

from core.potential.cautions import LENGTH_IN_DEPTHS
from core.potential.fields import Profile
from core.potential.nfg import Section, Volume
from dashboard.figures import style
from dashboard.figures.field_maps import heatmap, plan_figure
from dashboard.figures.field_marks import Marks, plan_marks, section_marks
from dashboard.figures.side_by_side import side_by_side
from dashboard.figures.style import Figure, Trace

_MOST_SECTION_COLUMNS = 700
_GALLERY_NODES_A_SIDE = 100
_SHARED_COLOURS = {"colorscale": "Viridis", "colorbar": style.colour_bar("NFG")}


def section_figure(profile: Profile, section: Section, marks: Marks, along: str = "Distance") -> Figure:
    """The field above its section."""
    distance, depth = profile.distance_m / 1e3, section.depth_m / 1e3
    field = style.scatter(
        distance,
        profile.value,
        "lines",
        name="Field",
        yaxis="y2",
        showlegend=False,
        line={"color": style.INK, "width": 1.5},
    )
    bar = style.colour_bar("NFG (depth's mean = 1)", y=0, yanchor="bottom", len=0.75)
    trusted = float(np.ptp(distance)) / LENGTH_IN_DEPTHS
    limit = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": trusted,
        "y1": trusted,
        "line": {"color": "white", "width": 1, "dash": "dash"},
        "label": {
            "text": " Less sure below",
            "textposition": "start",
            "yanchor": "top",
            "font": {"color": "white", "size": 11},
        },
    }
    return style.figure(
        [field, _contours(section) | {"colorbar": bar}, *section_marks(marks, section.depth_m[-1])],
        f"{profile.name} {np.nanmax(profile.value)}",
        showlegend=True,
        shapes=[limit],
        xaxis=style.axis(f"{along} (km)", range=[distance[0], distance[-1]], mirror="all"),
        yaxis=style.axis("Depth (km)", domain=[0, 0.73], range=[depth[-1], depth[0]]),
        yaxis2=style.axis(f"Field ({style.as_text(profile.unit) or 'no unit'})", domain=[0.79, 1], nticks=4),
    )


def sections_figure(name: str, sections: Sequence[Section], marks: Sequence[Marks]) -> Figure:
    """Sections for several N, on one colour scale."""
    distance, depth = sections[0].distance_m, sections[0].depth_m
    step = float(f"{max(np.nanmax(each.nfg) for each in sections) / 16:.2g}")
    shared = {"coloraxis": "coloraxis", "contours": {"start": step, "end": 16.5 * step, "size": step}}
    panels = [
        (f"N = {section.harmonics}", [_contours(section) | shared, *section_marks(own, depth[-1])])
        for section, own in zip(sections, marks, strict=True)
    ]
    x = style.axis("Distance (km)", range=list(distance[[0, -1]] / 1e3))
    y = style.axis("Depth (km)", range=list(depth[[-1, 0]] / 1e3))
    return side_by_side(name, panels, min(len(panels), 2), x, y, coloraxis=_SHARED_COLOURS)


def slice_figure(name: str, volume: Volume, level: int, marks: Marks, over: Sequence[Trace] = ()) -> Figure:
    shown = heatmap(volume.easting_m, volume.northing_m, volume.nfg[level], f"NFG at {volume.depth_m[level]:,.0f} m")
    return plan_figure([shown, *over, *plan_marks(marks)], name, volume.easting_m, volume.northing_m)


def gallery_figure(name: str, volume: Volume, levels: Sequence[int]) -> Figure:
    """Depth slices on one colour scale."""
    keep = slice(None, None, math.ceil(max(volume.nfg.shape[1:]) / _GALLERY_NODES_A_SIDE))
    panels = []
    for level in levels:
        shown = heatmap(volume.easting_m[keep], volume.northing_m[keep], volume.nfg[level, keep, keep], "")
        panels.append((f"{volume.depth_m[level]:,.0f} m", [shown | {"coloraxis": "coloraxis"}]))
    x = style.axis("Easting (km)", range=list(volume.easting_m[[0, -1]] / 1e3), nticks=4, tickangle=0, **style.EQUAL_X)
    y = style.axis("Northing (km)", range=list(volume.northing_m[[0, -1]] / 1e3), nticks=4, **style.EQUAL_Y)
    return side_by_side(name, panels, 3, x, y, coloraxis=_SHARED_COLOURS)


def _contours(section: Section) -> Trace:
    keep = slice(None, None, math.ceil(len(section.distance_m) / _MOST_SECTION_COLUMNS))
    return {
        "type": "contour",
        "name": "NFG",
        "x": style.packed(section.distance_m[keep] / 1e3),
        "y": style.packed(section.depth_m / 1e3),
        "z": style.packed(section.nfg[:, keep], "f4"),
        "colorscale": "Viridis",
        "ncontours": 18,
        "connectgaps": False,
        "line": {"width": 0.4, "color": "rgba(255, 255, 255, 0.5)"},
        "hovertemplate": "%{x:.4g} km, %{y:.4g} km deep: %{z:.2f}<extra></extra>",
    }
