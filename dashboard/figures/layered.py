"""Layered models of one MT response, and how each fits."""

from collections.abc import Mapping

import numpy as np

from core.mt.layered_models.data import MtData
from core.mt.layered_models.smooth import MtModel
from dashboard.figures import style
from dashboard.figures.resistivity import log_depth_view, resistivity_axis, small_legend, steps_trace
from dashboard.figures.soundings import LOOKS, curve_axes, paired_traces
from dashboard.figures.style import Figure

_LINES = {
    "Occam": {"color": style.INK, "width": 2},
    "Joint": {"color": style.INK, "width": 2},
    "Bostick": {"color": style.TEAL, "width": 1.2, "dash": "dot"},
    "Layers": {"color": style.ORANGE, "width": 1.8},
}


def fit_figure(data: MtData, component: str, models: Mapping[str, MtModel], smoothed: MtData | None) -> Figure:
    """The data, with the errors that were used, under each model's response."""
    curve, (colour, symbol) = data.curve, LOOKS[component]
    look = {"marker": {"color": colour, "symbol": symbol, "size": 6}}
    traces = paired_traces(curve, curve.phase_deg, "markers", component, look)
    traces[0]["error_y"] = style.log_error_bars(curve.resistivity, curve.resistivity_error, colour)
    traces[1]["error_y"] = style.error_bars(curve.phase_error_deg, colour)
    if smoothed is not None:
        line = {"line": {"color": colour, "width": 1, "dash": "dash"}}
        traces += paired_traces(smoothed.curve, smoothed.curve.phase_deg, "lines", "D+", line)
    period = np.geomspace(data.period_s[0], data.period_s[-1], 150)
    for name, model in models.items():
        fit = model.curve(period)
        traces += paired_traces(fit, fit.phase_deg, "lines", f"{name}, RMS {model.rms:.2f}", {"line": _LINES[name]})
    axes = curve_axes([(curve, "xy")], [data.period_s])
    axes["yaxis"]["range"] = style.log_axis("", [curve.resistivity], 3)["range"]
    axes["yaxis2"]["dtick"] = 45
    return style.figure(traces, "layered", legend=small_legend(), margin={"l": 66, "r": 14, "t": 42, "b": 48}, **axes)


def models_figure(models: Mapping[str, MtModel]) -> Figure:
    """Against log depth. The first is the smooth one, whose depth of investigation holds for all."""
    smooth = next(iter(models.values()))
    span, layout = log_depth_view(smooth.top_m, smooth.doi_m)
    traces = [
        steps_trace(each.top_m, each.resistivity, span, name=name, line=_LINES[name]) for name, each in models.items()
    ]
    shown = [each.resistivity for name, each in models.items() if name != "Bostick"]
    return style.figure(traces, "models", legend=small_legend(), xaxis=resistivity_axis(shown), **layout)
