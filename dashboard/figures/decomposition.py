"""What a decomposition found, and how well it fits."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.mt.distortion.decompose import Decomposition
from core.mt.responses import Band, response
from core.mt.station import Station
from dashboard.figures import style
from dashboard.figures.maps import site_handles
from dashboard.figures.sections import along_axis, selected_line
from dashboard.figures.soundings import curve_axes, curve_traces, faint_traces
from dashboard.figures.style import Figure, Trace

_PANELS = ("Strike (°)", style.INK), ("Twist (°)", style.PURPLE), ("Shear (°)", style.TEAL), ("RMS", style.ORANGE)
_EXPECTED_RMS = np.sqrt(0.5)


def angles_along(keys: Sequence[str], distance_m: FloatArray, result: Decomposition, selected: str) -> Figure:
    x, title = along_axis(distance_m)
    sites = site_handles(keys, "%{text}: %{y:.3g}<extra></extra>")
    return _panels(x, result, sites, style.axis(title), selected_line(keys, x, selected))


def angles_by_period(
    period_s: FloatArray, each_period: Decomposition, over_band: FloatArray, band: Band | None
) -> Figure:
    """Dashed lines are the angles of the fit over the band."""
    hover = {"hovertemplate": "%{x:.4g} s: %{y:.3g}<extra></extra>"}
    lines = [
        style.level_line(angle, f"y{at + 1 if at else ''}") for at, angle in enumerate(over_band) if np.isfinite(angle)
    ]
    shaded = style.band_shapes(band, ("y", "y2", "y3", "y4"))
    return _panels(period_s, each_period, hover, style.log_axis("Period (s)", [period_s], dtick=2), lines + shaded)


def scan_figure(result: Decomposition, site: int, name: str, strike_deg: float) -> Figure:
    """RMS against strike, for all sites and for one, over the 180° in which it repeats."""
    repeat = len(result.scan_deg) * (result.scan_deg[1] - result.scan_deg[0])
    rows = np.arange(round(180 / repeat) * len(result.scan_deg) + 1)
    strikes, misfit = rows * repeat / len(result.scan_deg), result.scan_misfit[rows % len(result.scan_deg)]
    traces = [
        style.scatter(
            strikes,
            np.sqrt(chi_squared / (8 * periods)),
            "lines",
            name=label,
            line={"color": colour, "shape": "spline"},
        )
        for label, chi_squared, periods, colour in (
            ("All stations", misfit.sum(axis=1), result.periods.sum(), style.INK),
            (style.as_text(name), misfit[:, site], result.periods[site], style.RED),
        )
        if periods
    ]
    return style.figure(
        traces,
        "scan",
        shapes=[style.vertical_line(strike_deg % 180)] if np.isfinite(strike_deg) else [],
        xaxis=style.axis("Strike from north (°)", range=[0, 180], dtick=30),
        yaxis=style.axis("RMS", rangemode="tozero"),
    )


def regional_figure(measured: Station, regional: Station, band: Band | None) -> Figure:
    """`measured` is in the same axes, so that what differs is the distortion alone."""
    traces: list[Trace] = []
    shown = []
    for component, mode in (("xy", "TE"), ("yx", "TM")):
        before, after = response(measured, component), response(regional, component)
        traces += [*faint_traces(before, component, f"{component} measured"), *curve_traces(after, component, mode)]
        shown += [(before, component), (after, component)]
    return style.figure(
        traces, "regional", shapes=style.band_shapes(band, ("y", "y2")), **curve_axes(shown, [measured.period_s])
    )


def _panels(
    x: FloatArray,
    result: Decomposition,
    points: Mapping[str, Any],
    x_axis: dict[str, Any],
    shapes: list[dict[str, Any]],
) -> Figure:
    values, bars = [*result.angles_deg.T, result.rms], [*result.intervals_deg.T, np.zeros(len(x))]
    traces, layout = [], dict[str, Any]()
    for at, (title, colour) in enumerate(_PANELS):
        number = at + 1 if at else ""
        look = {"marker": {"color": colour, "size": 6}, "error_y": style.error_bars(bars[at], colour), **points}
        traces.append(style.scatter(x, values[at], "markers", name=title, yaxis=f"y{number}", **look))
        known = values[at][np.isfinite(values[at])]
        low, high = (known.min(), known.max()) if len(known) else (0, 90 * (at == 0))
        span = [0, 1.15 * max(high, 1)] if at == 3 else [low - 8, high + 8]
        layout[f"yaxis{number}"] = style.axis(title, domain=[0.765 - 0.255 * at, 1 - 0.255 * at], range=span)
    shapes = [*shapes, style.level_line(_EXPECTED_RMS, "y4")]
    x_axis |= {"anchor": "y4", "mirror": "all"}
    return style.figure(
        traces,
        "angles",
        showlegend=False,
        shapes=shapes,
        xaxis=x_axis,
        margin={"l": 60, "r": 14, "t": 8, "b": 44},
        **layout,
    )
