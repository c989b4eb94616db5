"""What is drawn over maps and sections of a potential field: sources, enclosed lows, wells, stations and bodies."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from core.arrays import ComplexArray
from core.potential.depths import Source
from core.potential.isosurface import low_outlines
from core.potential.lows import Low
from core.potential.wells import PlacedWell
from dashboard.figures import style
from dashboard.figures.style import Trace

LOW_COLOUR = "#ff5fd2"
WELL_LOOKS = {
    "producing": ("Producing", style.GREEN, "circle"),
    "dry": ("Dry", style.INK, "x"),
    "": ("Well", style.GREY, "diamond"),
}
_RIM = {"color": "white", "width": 1}
_Placed = TypeVar("_Placed", Source, PlacedWell)


@dataclass(frozen=True)
class Marks:
    sources: Sequence[Source] = ()
    lows: Sequence[Low] = ()
    wells: Sequence[PlacedWell] = ()
    bodies: Sequence[ComplexArray] = ()
    """Outlines in metres, as x + iy of the plot that they are for."""
    stations: Sequence[tuple[str, complex]] = ()
    """Of MT, by name and easting + i northing. Only maps show them."""


def section_marks(marks: Marks, bottom_m: float) -> list[Trace]:
    """Distance is the marks' easting. A well of unknown depth is a dotted line to the foot of the section."""
    traces = _outlines(marks)
    for (name, colour, symbol), wells in wells_by_outcome(marks.wells):
        for dash, own in (
            ("solid", [each for each in wells if each.depth_m >= 0]),
            ("dot", [each for each in wells if not each.depth_m >= 0]),
        ):
            holes = [each.easting_m + 1j * np.array([0, each.depth_m if dash == "solid" else bottom_m]) for each in own]
            traces += paths(holes, name, {"color": "white", "width": 1.5, "dash": dash}, showlegend=False)
        feet = [complex(each.easting_m, np.nan_to_num(each.depth_m)) for each in wells]
        traces.append(_markers(feet, name, [each.name for each in wells], {"color": colour, "symbol": symbol}))
    if settled := [(number, each) for number, each in enumerate(marks.sources, 1) if each.depth_m > 0]:
        depth, low, high = np.array([(each.depth_m, each.depth_low_m, each.depth_high_m) for _, each in settled]).T
        places = [complex(each.easting_m, each.depth_m) for _, each in settled]
        bars = style.error_bars((high - depth) / 1e3, style.RED, (depth - low) / 1e3) | {"thickness": 2, "width": 4}
        traces.append(_numbered(places, [number for number, _ in settled], "Refined depth") | {"error_y": bars})
    return traces


def plan_marks(marks: Marks) -> list[Trace]:
    traces = _outlines(marks)
    if marks.stations:
        names, places = zip(*marks.stations, strict=True)
        triangle = {"color": "white", "symbol": "triangle-down", "size": 7, "line": {"color": style.INK, "width": 1}}
        traces.append(_markers(places, "MT", names, triangle))
    for (name, colour, symbol), wells in wells_by_outcome(marks.wells):
        look = {"color": colour, "symbol": symbol}
        traces.append(_markers([each.place for each in wells], name, [each.name for each in wells], look))
    if marks.sources:
        traces.append(_numbered([each.place for each in marks.sources], range(1, len(marks.sources) + 1), "Source"))
    return traces


def wells_by_outcome(wells: Sequence[PlacedWell]) -> list[tuple[tuple[str, str, str], list[PlacedWell]]]:
    """The name, colour and symbol of each outcome that has wells, and its wells."""
    groups = [(look, [each for each in wells if each.outcome == outcome]) for outcome, look in WELL_LOOKS.items()]
    return [(look, own) for look, own in groups if own]


def paths(parts_m: Sequence[np.ndarray], name: str, line: dict[str, Any], **more: Any) -> list[Trace]:
    """One trace, broken by NaN; none if there is nothing to draw."""
    if not parts_m:
        return []
    path = np.concatenate([np.append(each, complex(np.nan, np.nan)) for each in parts_m]) / 1e3
    return [style.scatter(path.real, path.imag, "lines", name=name, line=line, hoverinfo="skip", **more)]


def _outlines(marks: Marks) -> list[Trace]:
    lows = [path[:, 1] + 1j * path[:, 0] for low in marks.lows for path in low_outlines(low)]
    return [
        *paths(marks.bodies, "", {"color": style.INK, "width": 3.5}, showlegend=False),
        *paths(marks.bodies, "True body", {"color": "#ffb000", "width": 1.8}),
        *paths(lows, "Enclosed low", {"color": LOW_COLOUR, "width": 2}),
    ]


def _markers(places_m: Sequence[complex], name: str, labels: Iterable[str], look: dict[str, Any]) -> Trace:
    at, text = np.array(places_m) / 1e3, [style.as_text(each) for each in labels]
    marker = {"size": 9, "line": _RIM, **look}
    return style.scatter(
        at.real, at.imag, "markers", name=name, text=text, marker=marker, hovertemplate="%{text}<extra></extra>"
    )


def _numbered(places_m: Sequence[complex], numbers: Iterable[int], name: str) -> Trace:
    label = {
        "mode": "markers+text",
        "textposition": "top right",
        "textfont": {"color": "white", "shadow": "auto", "size": 13},
    }
    return _markers(places_m, name, map(str, numbers), {"color": style.RED, "size": 8}) | label


def marks_on_cut(marks: Marks, axis: int, at_m: float, corridor_m: float) -> Marks:
    """Those that lie beside a vertical section at a northing (axis 0) or an easting (axis 1), by distance along it."""

    def moved(mark: _Placed) -> tuple[_Placed, float]:
        along, across = (mark.easting_m, mark.northing_m)[:: 1 - 2 * axis]
        return replace(mark, easting_m=along), abs(across - at_m)

    # A source that is left out keeps its place in the list, so that the others keep their numbers.
    sources = [
        each if away <= each.reach_m else replace(each, depth_m=np.nan) for each, away in map(moved, marks.sources)
    ]
    lows = []
    for low in marks.lows:
        across = low.box_m[1 + axis]
        if across[0] <= at_m <= across[-1]:
            ratio = low.ratio.swapaxes(1, axis + 1)[:, np.abs(across - at_m).argmin()]
            lows.append(replace(low, box_m=(low.box_m[0], low.box_m[2 - axis]), ratio=ratio))
    return Marks(sources, lows, [each for each, away in map(moved, marks.wells) if away <= corridor_m], marks.bodies)
