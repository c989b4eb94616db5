"""Apparent resistivity, phase and tipper against period."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.mt.responses import Curve, folded_phase, response
from core.mt.station import TIPPER_ELEMENTS, Station
from dashboard.figures import style
from dashboard.figures.style import Figure, Trace

LOOKS = {
    "xy": (style.RED, "circle"),
    "yx": (style.BLUE, "square"),
    "xx": (style.ORANGE, "triangle-up"),
    "yy": (style.TEAL, "triangle-down"),
    "average": (style.PURPLE, "diamond"),
    "determinant": (style.GREEN, "cross"),
}
_SMALL_TIPPER_ERROR = 0.05


def sounding_figure(station: Station, components: Sequence[str], tipper: bool, neighbour: Station | None) -> Figure:
    traces: list[Trace] = []
    shown: list[tuple[Curve, str]] = []
    for component in components:
        if neighbour is not None:
            shown.append((response(neighbour, component), component))
            traces += faint_traces(*shown[-1], f"{style.as_text(neighbour.name)} {component}")
        shown.append((response(station, component), component))
        traces += curve_traces(*shown[-1], component)
    with_tipper = tipper and station.tipper.has_data
    axes = curve_axes(shown, [station.period_s], floor=0.23 if with_tipper else 0.0)
    if with_tipper:
        traces += tipper_traces(station, TIPPER_ELEMENTS)
        axes = with_tipper_axis(axes, station)
    return style.figure(traces, "sounding", **axes)


def with_tipper_axis(axes: dict[str, Any], station: Station) -> dict[str, Any]:
    """It spans most points, and all whose errors are small."""
    size = np.abs(station.tipper.value)
    surest = size[station.tipper.error < _SMALL_TIPPER_ERROR]
    reach = float(np.clip(max(1.3 * np.nanpercentile(size, 90), 1.1 * np.nanmax(surest, initial=0)), 0.2, 2))
    tipper = style.axis("Tipper", domain=[0, 0.2], range=[-reach, reach], zeroline=True, zerolinecolor=style.GREY)
    return axes | {"yaxis3": tipper, "xaxis": axes["xaxis"] | {"anchor": "y3"}}


def curve_axes(shown: Sequence[tuple[Curve, str]], periods: Sequence[FloatArray], floor: float = 0.0) -> dict[str, Any]:
    """Resistivity in decades as tall as the period's are wide, above a phase axis that hides no point."""
    phase = np.concatenate([[0, 90], *(folded_phase(curve, component) for curve, component in shown)])
    low, high = 45 * np.floor(np.nanmin(phase) / 45), 45 * np.ceil(np.nanmax(phase) / 45)
    step = 15 if high - low <= 90 else 45 if high - low <= 180 else 90
    split = floor + 0.36 * (1 - floor)
    resistivities = [curve.resistivity for curve, _ in shown]
    return {
        "xaxis": style.log_axis(
            "Period (s)", periods, anchor="y2", mirror="all", tickfont={"size": 11}, **style.EQUAL_X
        ),
        "yaxis": style.log_axis(
            "App. resistivity (Ω·m)",
            resistivities,
            3.5 if floor else 4.5,
            domain=[split + 0.03, 1],
            constraintoward="bottom",
            **style.EQUAL_Y,
        ),
        "yaxis2": style.axis("Phase (°)", domain=[floor, split], range=[low, high], dtick=step),
    }


def curve_traces(curve: Curve, component: str, name: str) -> list[Trace]:
    """Markers with error bars, on the resistivity axis and on the phase axis."""
    colour, symbol = LOOKS[component]
    look = {"marker": {"color": colour, "symbol": symbol, "size": 6}}
    upper, lower = paired_traces(curve, folded_phase(curve, component), "markers", name, look)
    upper["error_y"] = style.log_error_bars(curve.resistivity, curve.resistivity_error, colour)
    lower["error_y"] = style.error_bars(curve.phase_error_deg, colour)
    return [upper, lower]


def faint_traces(curve: Curve, component: str, name: str) -> list[Trace]:
    colour, symbol = LOOKS[component]
    look = {"marker": {"color": colour, "symbol": symbol + "-open", "size": 6}, "opacity": 0.45}
    return paired_traces(curve, folded_phase(curve, component), "markers", name, look)


def paired_traces(curve: Curve, phase_deg: FloatArray, mode: str, name: str, look: dict[str, Any]) -> list[Trace]:
    shared = {"name": name, "legendgroup": name, **look}
    return [
        style.scatter(curve.period_s, curve.resistivity, mode, hovertemplate="%{x:.4g} s: %{y:.4g} Ω·m", **shared),
        style.scatter(
            curve.period_s,
            phase_deg,
            mode,
            yaxis="y2",
            showlegend=False,
            hovertemplate="%{x:.4g} s: %{y:.1f}°",
            **shared,
        ),
    ]


def tipper_traces(station: Station, elements: Mapping[str, tuple[int, int]]) -> list[Trace]:
    traces = []
    for key, (_, column) in elements.items():
        colour, symbol = LOOKS[2 * key]
        value, error = station.tipper.value[:, 0, column], station.tipper.error[:, 0, column]
        for part, numbers, fill in (("Re", value.real, ""), ("Im", value.imag, "-open")):
            marker = {"color": colour, "symbol": symbol + fill, "size": 6}
            look = {
                "marker": marker,
                "error_y": style.error_bars(error, colour),
                "hovertemplate": "%{x:.4g} s: %{y:.3f}",
            }
            traces.append(
                style.scatter(station.period_s, numbers, "markers", name=f"{part} T{key}", yaxis="y3", **look)
            )
    return traces
