"""A TEM decay, its fit and its model."""

import numpy as np

from core.tem.invert import TemModel
from core.tem.masking import usable_gates
from core.tem.sounding import Sounding
from dashboard.figures import style
from dashboard.figures.style import Figure


def decay_figure(sounding: Sounding, model: TemModel | None) -> Figure:
    """Masked gates are crosses, at their absolute value."""
    used = usable_gates(sounding)
    time, voltage = sounding.gates.time_s, np.abs(sounding.voltage)
    hover = {"hovertemplate": "%{x:.3g} s: %{y:.3e}"}
    bars = style.log_error_bars(voltage[used], sounding.voltage_error[used], style.BLUE)
    cross = {"color": style.GREY, "symbol": "x-thin-open", "size": 6}
    traces = [
        style.scatter(
            time[used], voltage[used], "markers", name="Used", marker={"color": style.BLUE}, error_y=bars, **hover
        ),
        style.scatter(time[~used], voltage[~used], "markers", name="Masked", marker=cross, **hover),
    ]
    if model is not None:
        breaks = np.flatnonzero(np.diff(time) < 0) + 1
        x, y = np.insert(time, breaks, np.nan), np.insert(model.predicted, breaks, np.nan)
        line = {"color": style.INK, "width": 1.5}
        traces.append(style.scatter(x, y, "lines", name=f"Model, RMS {model.rms:.2f}", line=line, **hover))
    x_axis, y_axis = (
        style.log_axis("Time after turn-off (s)", [time]),
        style.log_axis("Voltage (V/(A·m²))", [voltage]),
    )
    return style.figure(traces, "decay", xaxis=x_axis, yaxis=y_axis)


def model_figure(model: TemModel | None) -> Figure:
    """Resistivity against depth, faint below the depth of investigation."""
    if model is None:
        return style.figure([], "model", xaxis=style.log_axis("Resistivity (Ω·m)", []), yaxis=style.axis("Depth (m)"))
    bottom = 1.3 * model.doi_m
    edges = np.append(model.top_m, max(bottom, model.top_m[-1]))
    resistivity, depth = np.repeat(model.resistivity, 2), np.repeat(edges, 2)[1:-1]
    look = {"line": {"color": style.INK, "width": 2}, "hovertemplate": "%{x:.3g} Ω·m at %{y:.0f} m<extra></extra>"}
    veil = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": model.doi_m, "y1": bottom, "line": {"width": 0}}
    label = {"text": "Below the depth of investigation", "xref": "paper", "x": 0.5, "y": model.doi_m, "yanchor": "top"}
    return style.figure(
        [style.scatter(resistivity, depth, "lines", name="Model", **look)],
        "model",
        showlegend=False,
        xaxis=style.log_axis("Resistivity (Ω·m)", [model.resistivity], 2),
        yaxis=style.axis("Depth (m)", range=[bottom, 0]),
        shapes=[veil | {"fillcolor": "rgba(240, 242, 245, 0.8)"}],
        annotations=[label | {"showarrow": False, "font": {"color": style.GREY}}],
    )
