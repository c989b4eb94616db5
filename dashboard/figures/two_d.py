"""A 2D model, its mesh, and how it fits."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.mt.responses import Curve, curve_of
from core.mt.two_d.problem import Problem
from core.mt.two_d.result import Inversion
from dashboard.figures import style
from dashboard.figures.maps import site_handles
from dashboard.figures.quantities import Scale
from dashboard.figures.resistivity import VEIL, resistivity_image
from dashboard.figures.sections import selected_line, station_marks, station_names
from dashboard.figures.soundings import LOOKS, curve_axes, curve_traces, paired_traces
from dashboard.figures.style import Figure

ACROSS_STRIKE = "Distance across strike (km)"

_LEVELS = 220
_MOST_COLUMNS = 400
_MARGIN = {"l": 66, "r": 14, "t": 52, "b": 50}


def model_figure(result: Inversion, scale: Scale, bottom_m: float, is_log: bool, selected: str) -> Figure:
    """Hung from any relief, and faded where the data do not sense it. Logarithmic depth is from the ground."""
    mesh, columns = result.mesh, result.core[0]
    edges = mesh.y_m[columns.start : columns.stop + 1]
    pieces = max(1, _MOST_COLUMNS // len(edges))
    x = np.interp(np.arange((len(edges) - 1) * pieces + 1) / pieces, np.arange(len(edges)), edges)
    middles = (x[1:] + x[:-1]) / 2
    has_relief = np.ptp(mesh.elevation_m) > 0 and not is_log
    ground = np.interp(middles, mesh.y_m, mesh.elevation_m) * has_relief
    if is_log:
        levels = np.geomspace(min(mesh.depth_m[1] / 2, bottom_m / 10), bottom_m, _LEVELS + 1)
        depth, y, marks = np.sqrt(levels[1:] * levels[:-1])[:, None] + 0 * ground, levels / 1e3, levels[0] / 1.2e3
        y_axis = style.axis("Depth (km)", type="log", dtick=1, range=np.log10([y[-1], y[0] / 1.5]).tolist())
    else:
        levels = np.linspace(ground.max(), ground.min() - bottom_m, _LEVELS + 1)
        depth, sign = ground - (levels[1:, None] + levels[:-1, None]) / 2, 1 if has_relief else -1
        y, lift = sign * levels / 1e3, 0.015 * np.ptp(levels)
        marks = sign * (np.interp(result.y_m, middles, ground) + lift) / 1e3
        y_axis = style.axis(
            "Elevation (km)" if has_relief else "Depth (km)", range=[y[-1], y[0] + sign * 2.5e-3 * lift]
        )
    at = np.searchsorted(mesh.y_m, middles) - 1, np.clip(np.searchsorted(mesh.depth_m, depth) - 1, 0, mesh.shape[1] - 1)
    is_earth = (depth >= 0) & (depth <= mesh.depth_m[-1])
    cells = resistivity_image(x / 1e3, y, np.where(is_earth, result.resistivity[at], np.nan), name="Model")
    faded = style.packed(is_earth & ~result.is_seen[at], "u1")
    veil = {
        "type": "heatmap",
        "x": cells["x"],
        "y": cells["y"],
        "name": "Not sensed",
        "z": faded,
        "colorscale": [[0, "rgba(255, 255, 255, 0)"], [1, VEIL]],
        "zmin": 0,
        "zmax": 1,
        "showscale": False,
        "hoverinfo": "skip",
    }
    return style.figure(
        [cells, veil, station_marks(result.keys, result.y_m / 1e3, marks, selected)],
        "model",
        margin=_MARGIN,
        coloraxis=scale.colour_axis(),
        xaxis=style.axis(ACROSS_STRIKE, range=[x[0] / 1e3, x[-1] / 1e3], showgrid=False),
        yaxis=y_axis | {"showgrid": False},
        annotations=station_names(result.keys, result.y_m / 1e3, selected),
    )


def mesh_figure(problem: Problem, bottom_m: float, selected: str) -> Figure:
    """The part under the stations; the padding lies beyond the frame."""
    mesh, gap = problem.mesh, complex(np.nan, np.nan)
    nodes = (mesh.y_m[:, None] + 1j * (mesh.elevation_m[:, None] - mesh.depth_m)) / 1e3
    path = np.concatenate(
        [np.column_stack([each, np.full(len(each), gap)]).ravel() for each in (nodes[:, [0, -1]], nodes.T)]
    )
    lines = style.scatter(
        path.real, path.imag, "lines", name="Mesh", line={"color": style.GREY, "width": 0.5}, hoverinfo="skip"
    )
    x, ground = problem.y_m / 1e3, np.interp(problem.y_m, mesh.y_m, mesh.elevation_m) / 1e3
    return style.figure(
        [lines, station_marks(problem.keys, x, ground + 1.5e-5 * bottom_m, selected)],
        "mesh",
        margin=_MARGIN,
        showlegend=False,
        xaxis=style.axis(ACROSS_STRIKE, range=[-0.15 * x[-1], 1.15 * x[-1]], showgrid=False),
        yaxis=style.axis(
            "Elevation (km)", range=[ground.min() - bottom_m / 1e3, ground.max() + 4e-5 * bottom_m], showgrid=False
        ),
        annotations=station_names(problem.keys, x, selected),
    )


def convergence_figure(results: Mapping[str, Inversion], target: float) -> Figure:
    traces = [
        style.scatter(
            np.arange(len(each.history)),
            each.history[:, 0],
            "lines+markers",
            name=style.as_text(name),
            line={"color": colour},
        )
        for (name, each), colour in zip(results.items(), (style.INK, style.ORANGE), strict=False)
    ]
    values = [np.array([target]), *(each.history[:, 0] for each in results.values())]
    x_axis = style.axis("Iteration", range=[-0.5, max(10, *(len(each.history) for each in results.values()))], dtick=2)
    y_axis = style.log_axis("RMS", values) | style.ROUND_TICKS
    return style.figure(
        traces, "convergence", showlegend=True, shapes=[style.level_line(target, "y")], xaxis=x_axis, yaxis=y_axis
    )


def station_misfit_figure(result: Inversion, target: float, selected: str) -> Figure:
    sites = site_handles(result.keys, "%{text}: %{y:.2f}")
    looks = {"TE": LOOKS["xy"], "TM": LOOKS["yx"], "Tipper": LOOKS["yy"]}
    traces = [
        style.scatter(result.y_m / 1e3, rms, "markers", name=name, marker={"color": colour, "symbol": symbol}, **sites)
        for (name, (colour, symbol)), rms in zip(looks.items(), result.rms_over((2,)), strict=True)
        if np.isfinite(rms).any()
    ]
    chosen = selected_line(result.keys, result.y_m / 1e3, selected)
    axes = {"xaxis": style.axis(ACROSS_STRIKE), "yaxis": style.axis("RMS", rangemode="tozero")}
    return style.figure(traces, "stations", showlegend=True, shapes=[*chosen, style.level_line(target, "y")], **axes)


def fit_figure(result: Inversion, station: int) -> Figure:
    """Data with the errors that were fitted to, floors included, and the model's response as lines."""
    traces, shown, period = [], list[tuple[Curve, str]](), result.period_s
    observed, error, predicted = (each[:, station] for each in (result.observed, result.error, result.predicted))
    for mode, (component, name, sign) in enumerate((("xy", "TE", 1), ("yx", "TM", -1))):
        if np.isfinite(observed[mode]).any():
            size = np.exp(observed[mode].real)
            data = curve_of(period, sign * np.exp(observed[mode]), error[mode].real * size)
            data = Curve(period, data.resistivity, data.resistivity_error, data.phase_deg, np.degrees(error[mode].imag))
            model = curve_of(period, np.exp(predicted[mode]), 0 * period)
            line = {"line": {"color": LOOKS[component][0], "width": 1.5}}
            traces += [
                *curve_traces(data, component, name),
                *paired_traces(model, model.phase_deg, "lines", f"{name} model", line),
            ]
            shown += [(data, component), (model, "xy")]
    has_tipper = bool(np.isfinite(observed[2]).any())
    axes = curve_axes(shown, [period], floor=0.23 * has_tipper)
    if has_tipper:
        traces += _tipper_fit(period, observed[2], error[2], predicted[2])
        axes |= {"yaxis3": style.axis("Ty", domain=[0, 0.2]), "xaxis": axes["xaxis"] | {"anchor": "y3"}}
    return style.figure(traces, "fit", **axes)


def _tipper_fit(period_s: FloatArray, *rows: np.ndarray) -> Sequence[dict[str, Any]]:
    traces = []
    for name, take, colour in (("Re Ty", np.real, style.TEAL), ("Im Ty", np.imag, style.ORANGE)):
        observed, error, predicted = np.asarray(take(np.array(rows)))
        look: dict[str, Any] = {"name": name, "legendgroup": name, "yaxis": "y3"}
        traces += [
            style.scatter(
                period_s, observed, "markers", marker={"color": colour}, error_y=style.error_bars(error, colour), **look
            ),
            style.scatter(period_s, predicted, "lines", line={"color": colour, "width": 1.5}, showlegend=False, **look),
        ]
    return traces
