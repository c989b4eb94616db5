"""A TEM decay, its fit and its model."""

import numpy as np

from core.arrays import FloatArray
from core.tem.invert import TemModel
from core.tem.masking import usable_gates
from core.tem.sounding import Sounding, late_time_resistivity
from dashboard.figures import style
from dashboard.figures.resistivity import log_depth_view, resistivity_axis, small_legend, steps_trace
from dashboard.figures.style import Figure, Trace

_TIME_TITLE = "Time after turn-off (s)"


def decay_figure(sounding: Sounding, model: TemModel | None) -> Figure:
    """Masked gates are crosses, and negative ones rings at their absolute value."""
    voltage = np.abs(sounding.voltage)
    predicted = None if model is None else model.predicted
    traces = _gate_traces(sounding, model, (voltage, sounding.voltage_error, predicted), "%{y:.3e}")
    axes = {"xaxis": _time_axis(sounding), "yaxis": style.log_axis("Voltage (V/(A·m²))", [voltage], dtick=None)}
    return style.figure(traces, "decay", legend=small_legend(), **axes)


def apparent_figure(sounding: Sounding, model: TemModel | None) -> Figure:
    """The late-time apparent resistivity, which is too high at early times."""
    time, used = sounding.gates.time_s, usable_gates(sounding)
    apparent = late_time_resistivity(sounding.loop, time, sounding.voltage)
    error = 2 / 3 * apparent * sounding.voltage_error / np.where(sounding.voltage > 0, sounding.voltage, np.nan)
    predicted = None if model is None else late_time_resistivity(sounding.loop, time, model.predicted)
    traces = _gate_traces(sounding, model, (apparent, error, predicted), "%{y:.3~r} Ω·m")
    y_axis = style.log_axis("App. resistivity (Ω·m)", [apparent[used] if used.any() else apparent], 2)
    return style.figure(traces, "apparent", showlegend=False, xaxis=_time_axis(sounding), yaxis=y_axis)


def model_figure(model: TemModel | None) -> Figure:
    """Resistivity against log depth, faint below the depth of investigation."""
    if model is None:
        return style.figure([], "model", xaxis=resistivity_axis([]), yaxis=style.axis("Depth (m)"))
    span, layout = log_depth_view(model.top_m, model.doi_m)
    steps = steps_trace(model.top_m, model.resistivity, span, name="Model", line={"color": style.INK, "width": 2})
    return style.figure([steps], "model", showlegend=False, xaxis=resistivity_axis([model.resistivity]), **layout)


def _time_axis(sounding: Sounding) -> dict[str, object]:
    return style.log_axis(_TIME_TITLE, [sounding.gates.time_s])


def _gate_traces(
    sounding: Sounding,
    model: TemModel | None,
    curves: tuple[FloatArray, FloatArray, FloatArray | None],
    hover: str,
) -> list[Trace]:
    """`curves` are the values, their errors and the model's. A click gives a gate's number, and whether it is used."""
    (value, error, predicted), time, negative = curves, sounding.gates.time_s, sounding.voltage < 0
    used = usable_gates(sounding) if model is None else model.used
    groups = {
        "Used": (used, {"color": style.BLUE}),
        "Masked": (~used & ~negative, {"color": style.GREY, "symbol": "x-thin-open", "size": 6}),
        "Negative": (negative, {"color": style.RED, "symbol": "circle-open", "size": 6}),
    }
    traces = [
        style.scatter(
            time[which],
            value[which],
            "markers",
            name=name,
            marker=marker,
            customdata=[[gate + 1, name == "Used"] for gate in np.flatnonzero(which).tolist()],
            hovertemplate="Gate %{customdata[0]}, %{x:.3g} s: " + hover,
        )
        for name, (which, marker) in groups.items()
    ]
    traces[0]["error_y"] = style.log_error_bars(value[used], error[used], style.BLUE)
    if model is not None and predicted is not None:
        breaks = np.flatnonzero(np.diff(time[used]) < 0) + 1
        x, y = np.insert(time[used], breaks, np.nan), np.insert(predicted[used], breaks, np.nan)
        look = {"line": {"color": style.INK, "width": 1.5}, "hoverinfo": "skip"}
        traces.append(style.scatter(x, y, "lines", name=f"Model, RMS {model.rms:.2f}", **look))
    return traces
