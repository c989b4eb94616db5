"""One station's invariants against period, and its polar diagrams."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.mt.dimensionality.classes import BAHR_CLASSES, WAL_CLASSES, ClassThresholds, bahr_class, wal_class
from core.mt.dimensionality.invariants import Invariants
from core.mt.dimensionality.quantities import polar_diagram
from core.mt.stack import Stack
from dashboard.figures import style
from dashboard.figures.quantities import CLASS_COLOURS
from dashboard.figures.style import Figure, Trace

_SERIES = (style.RED, "circle"), (style.BLUE, "square"), (style.GREEN, "diamond")
_POLAR_COLUMNS, _POLAR_ROWS = 3, 5


@dataclass(frozen=True)
class _Panel:
    series: Mapping[str, str]
    """Labels by invariant."""
    span: tuple[float, float]
    limits: Sequence[float] = ()
    """A threshold for each series in turn; mirrored if the span is."""


def invariants_figure(period_s: FloatArray, invariants: Invariants, limits: ClassThresholds) -> Figure:
    """For a stack of one station. Dashed lines are thresholds."""
    panels = [
        _Panel({"pt_phimax": "φmax (°)", "pt_phimin": "φmin (°)"}, (0, 90)),
        _Panel({"pt_azimuth": "Strike (°): Φ", "bahr_strike": "Bahr", "swift_strike": "Swift"}, (0, 90)),
        _Panel({"pt_beta": "β (°)"}, (-15, 15), [limits.beta]),
        _Panel({"wal_i3": "I3", "wal_i4": "I4"}, (0, 1.2), [limits.tau]),
        _Panel(
            {"bahr_kappa": "κ", "bahr_sigma": "Σ", "swift_ellipticity": "ellipticity"},
            (0, 1),
            [limits.kappa, limits.sigma],
        ),
        _Panel({"wal_i5": "I5", "wal_i6": "I6"}, (-1, 1), [limits.tau]),
        _Panel({"bahr_mu": "μ", "bahr_eta": "η"}, (0, 0.8), [limits.mu, limits.eta]),
        _Panel({"wal_i7": "I7", "wal_q": "Q"}, (-1.2, 1.2), [limits.tau, limits.tau_q]),
    ]
    classes = (
        ("Bahr", bahr_class(invariants, limits), BAHR_CLASSES),
        ("WAL", wal_class(invariants, limits), WAL_CLASSES),
    )
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": [], "shapes": [], "margin": {"l": 40, "r": 14, "t": 46, "b": 44}}
    for column, (name, index, names) in enumerate(classes):
        x, y = _axis_name("x", column), _axis_name("y", len(panels) + column)
        period = style.log_axis(
            "Period (s)",
            [period_s],
            domain=[0.54 * column, 0.54 * column + 0.46],
            anchor=f"y{7 + column}",
            mirror="all",
            dtick=1 + int(period_s[-1] > 1e5 * period_s[0]),
        )
        layout[x.replace("x", "xaxis")] = period | ({"matches": "x"} if column else {})
        layout[y.replace("y", "yaxis")] = {"domain": [0.95, 0.975], "anchor": x, "visible": False}
        layout["annotations"].append(_heading(f"{name} class", x, y))
        seen = {each["name"] for each in traces}
        traces += _class_strip(period_s, index[0], names, seen, xaxis=x, yaxis=y)
    for at, panel in enumerate(panels):
        x, y, top = _axis_name("x", at % 2), _axis_name("y", at), 0.905 - 0.2365 * (at // 2)
        values = [invariants.value[name][0] % 90 if at == 1 else invariants.value[name][0] for name in panel.series]
        layout[y.replace("y", "yaxis")] = style.axis(
            "", domain=[top - 0.195, top], range=_widened(panel, values), anchor=x
        )
        words = []
        for (name, label), value, (colour, symbol) in zip(panel.series.items(), values, _SERIES, strict=False):
            marker, bars = (
                {"color": colour, "symbol": symbol, "size": 4},
                style.error_bars(invariants.error[name][0], colour),
            )
            look = {"marker": marker, "error_y": bars | {"thickness": 0.5}, "hovertemplate": "%{x:.4g} s: %{y:.3g}"}
            traces.append(
                style.scatter(period_s, value, "markers", name=label, xaxis=x, yaxis=y, showlegend=False, **look)
            )
            words.append(f'<span style="color:{colour}">{label}</span>')
        layout["annotations"].append(_heading(", ".join(words), x, y))
        for (name, _), limit, (colour, _) in zip(panel.series.items(), panel.limits, _SERIES, strict=False):
            for level in (limit, -limit) if panel.span[0] < 0 and name != "wal_q" else (limit,):
                line = {"color": colour if len(panel.limits) > 1 else style.INK, "width": 1, "dash": "dash"}
                ends = {"x0": 0, "x1": 1, "y0": level, "y1": level}
                layout["shapes"].append({"type": "line", "xref": f"{x} domain", "yref": y, "line": line, **ends})
    legend = {
        "orientation": "h",
        "x": 0,
        "y": 1,
        "yref": "container",
        "yanchor": "top",
        "font": {"size": 10},
        "tracegroupgap": 0,
    }
    return style.figure(traces, "invariants", legend=legend, **layout)


def polar_figure(stack: Stack) -> Figure:
    """For a stack of one station, at periods spread over its range. Each diagram has its own scale; north is up."""
    whole = np.flatnonzero(np.isfinite(stack.impedance[0]).all(axis=(1, 2)))
    chosen = whole[np.unique(np.linspace(0, len(whole) - 1, _POLAR_COLUMNS * _POLAR_ROWS).round().astype(int))]
    angles = np.arange(0, 361, 5.0)
    paths, labels = [], []
    for at, row in enumerate(chosen):
        centre = complex(at % _POLAR_COLUMNS, -1.1 * (at // _POLAR_COLUMNS))
        sizes = np.array(polar_diagram(stack.impedance[0, row], stack.azimuth_deg[0], angles))
        outlines = centre + 0.42 * sizes / sizes.max() * np.exp(1j * np.radians(90 - angles))
        paths.append(np.column_stack([outlines, np.full(2, complex(np.nan, np.nan))]))
        text = f"{float(f'{stack.period_s[0, row]:.2g}'):g} s"
        labels.append({"x": centre.real, "y": centre.imag - 0.53, "text": text, "showarrow": False})
    traces = [
        style.scatter(path.real, path.imag, "lines", name=name, line={"color": colour, "width": 1.5}, hoverinfo="skip")
        for path, name, colour in zip(np.hstack(paths), ("|Zxy|", "|Zxx|"), (style.RED, style.TEAL), strict=True)
    ]
    return style.figure(
        traces,
        "polar",
        annotations=labels,
        margin={"l": 8, "r": 8, "t": 30, "b": 8},
        xaxis={"visible": False, "range": [-0.5, _POLAR_COLUMNS - 0.5], **style.EQUAL_X},
        yaxis={"visible": False, "range": [0.4 - 1.1 * _POLAR_ROWS, 0.5], **style.EQUAL_Y},
    )


def _axis_name(letter: str, at: int) -> str:
    return f"{letter}{at + 1 if at else ''}"


def _heading(text: str, x: str, y: str) -> dict[str, Any]:
    corner = {"x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom"}
    return {"text": text, "xref": f"{x} domain", "yref": f"{y} domain", "showarrow": False, **corner}


def _widened(panel: _Panel, values: Sequence[FloatArray]) -> list[float]:
    """The usual span, stretched to hold all but stray points."""
    shown = np.concatenate([panel.span, *values])
    low, high = np.nanpercentile(shown, [1, 99])
    return [min(panel.span[0], 1.1 * low), max(panel.span[1], high + 0.1 * abs(high) * (high > panel.span[1]))]


def _class_strip(
    period_s: FloatArray, index: FloatArray, names: Sequence[str], seen: set[str], **axes: str
) -> list[Trace]:
    return [
        style.scatter(
            period_s[index == at],
            np.zeros((index == at).sum()),
            "markers",
            name=name,
            legendgroup=name,
            showlegend=name not in seen,
            marker={"color": CLASS_COLOURS[name], "symbol": "square", "size": 9},
            hovertemplate="%{x:.4g} s",
            **axes,
        )
        for at, name in enumerate(names)
        if (index == at).any()
    ]
