"""The channels and the bird's height along a line, and one sounding with its model."""

from typing import Any

import numpy as np

from core.arrays import FloatArray, IntArray
from core.hem.flight import Flight
from core.hem.slices import thinned
from core.hem.sounding import SoundingFit
from dashboard.figures import style
from dashboard.figures.resistivity import resistivity_axis, small_legend, steps_trace, veil_below
from dashboard.figures.style import Figure, Trace

_MOST_POINTS = 1200
_COLOURS = style.RED, style.ORANGE, style.GREEN, style.TEAL, style.BLUE, style.PURPLE, style.INK, style.GREY
_SYMBOLS = {"HCP": "circle", "CX": "diamond", "VCP": "square"}


def profile_figure(flight: Flight, rows: IntArray, selected: int, key: str) -> Figure:
    """Clicking sets `key` in the URL to the row's number."""
    readings, distance = flight.readings, flight.lines.distance_m / 1e3
    traces = []
    for index, pair in enumerate(readings.pairs):
        line = {"color": _COLOURS[index % len(_COLOURS)], "width": 1.2}
        for part, axis in enumerate(("y3", "y2")):
            values = readings.ppm[:, 2 * index + part]
            shown = _extremes(values, rows)
            look = {"name": pair.label, "legendgroup": pair.label, "showlegend": not part, "line": line}
            traces.append(style.scatter(distance[shown], values[shown], "lines", yaxis=axis, hoverinfo="skip", **look))
    shown = _extremes(readings.height_m, rows)
    height = {"line": {"color": style.INK, "width": 1.2}, "showlegend": False, **_choices(shown, key)}
    traces.append(style.scatter(distance[shown], readings.height_m[shown], "lines", name="Height", **height))
    flagged = thinned(rows[np.any([each[rows] for each in flight.flags.values()], axis=0)], _MOST_POINTS)
    cross = {"marker": {"color": style.RED, "symbol": "x-thin-open", "size": 6}, **_choices(flagged, key)}
    cross["hovertemplate"] = "Row %{customdata[1]} is flagged<extra></extra>"
    traces.append(style.scatter(distance[flagged], np.zeros(len(flagged)), "markers", name="Flagged", **cross))
    return style.figure(
        traces,
        f"profile {flight.lines.name} {rows[0]}",
        hovermode="x",
        hoversubplots="axis",
        margin={"l": 66, "r": 14, "t": 44, "b": 44},
        legend=small_legend(0),
        xaxis=style.axis("Distance (km)", mirror="all", hoverformat=".3f"),
        yaxis=style.axis("Bird (m)", domain=[0, 0.18], rangemode="tozero", nticks=3),
        yaxis2=style.axis("Quad. (ppm)", domain=[0.23, 0.59], rangemode="tozero"),
        yaxis3=style.axis("In-phase (ppm)", domain=[0.64, 1], rangemode="tozero"),
        shapes=[style.vertical_line(distance[selected])],
    )


def sounding_figure(fit: SoundingFit) -> Figure:
    """The model, the data with the model's response, and the misfit at each iteration."""
    readings, pairs = fit.reading, fit.reading.pairs
    frequency = np.array([pair.frequency_hz for pair in pairs])
    symbols = [_SYMBOLS[pair.orientation] for pair in pairs]
    traces: list[Trace] = []
    for part, (name, colour) in enumerate((("In-phase", style.RED), ("Quadrature", style.BLUE))):
        observed, error = readings.ppm[0, part::2], readings.error()[0, part::2]
        on_fit = {"xaxis": "x2", "yaxis": "y2", "text": [pair.label for pair in pairs]}
        on_fit |= {"hovertemplate": "%{text}: %{y:.4~r} ppm"}
        marker = {"color": colour, "symbol": [each + "-open" * part for each in symbols]}
        look = {"marker": marker, "error_y": style.error_bars(error, colour)}
        traces.append(style.scatter(frequency, observed, "markers", name=name, **on_fit, **look))
        dash = {"symbol": "line-ew-open", "size": 13, "color": colour, "line": {"width": 1.5}}
        model = {"name": "Model", "legendgroup": "model", "showlegend": bool(part), "marker": dash}
        traces.append(style.scatter(frequency, fit.predicted[part::2], "markers", **on_fit, **model))
    ink = {"line": {"color": style.INK, "width": 1.5}, "showlegend": False}
    bottom = float(np.fmin(1.1 * fit.top_m[-1], 2 * fit.doi_m or np.nan))
    traces.append(steps_trace(fit.top_m, fit.resistivity, (0, bottom), name="Resistivity", **ink))
    steps = {"xaxis": "x3", "yaxis": "y3", "marker": {"size": 4}, "hovertemplate": "RMS %{y:.2f}", **ink}
    traces.append(style.scatter(np.arange(len(fit.history)), fit.history, "lines+markers", name="Misfit", **steps))
    return style.figure(
        traces,
        "sounding",
        margin={"l": 52, "r": 10, "t": 24, "b": 52},
        legend=small_legend(),
        xaxis=resistivity_axis([fit.resistivity], domain=[0, 0.25]),
        yaxis=style.axis("Depth (m)", range=[bottom, 0]),
        xaxis2=style.log_axis("Frequency (Hz)", [frequency], domain=[0.37, 0.72], anchor="y2"),
        yaxis2=style.log_axis("ppm", [readings.ppm[0], fit.predicted], anchor="x2"),
        xaxis3=style.axis("Iteration", domain=[0.82, 1], anchor="y3", dtick=1 + len(fit.history) // 5),
        yaxis3=style.log_axis("RMS", [fit.history, np.ones(1)], anchor="x3"),
        **({} if fit.reason else veil_below(fit.doi_m, bottom, words="Not resolved")),
    )


def _choices(rows: IntArray, key: str) -> dict[str, Any]:
    hover = "Row %{customdata[1]}: %{y:.1f} m<extra></extra>"
    return {"customdata": [[key, row + 1] for row in rows.tolist()], "hovertemplate": hover}


def _extremes(values: FloatArray, rows: IntArray) -> IntArray:
    """The least and the greatest of each stretch, so that thinning hides no spike."""
    if len(rows) <= _MOST_POINTS:
        return rows
    size = -(-2 * len(rows) // _MOST_POINTS)
    stretches = np.pad(rows, (0, -len(rows) % size), mode="edge").reshape(-1, size)
    least = np.nan_to_num(values[stretches], nan=np.inf).argmin(axis=1)
    greatest = np.nan_to_num(values[stretches], nan=-np.inf).argmax(axis=1)
    return np.unique(np.take_along_axis(stretches, np.column_stack([least, greatest]), axis=1))
