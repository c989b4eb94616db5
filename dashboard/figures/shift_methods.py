"""Static-shift factors of several methods along a profile, and the evidence for Faraday's."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.mt.shift_methods.factors import Factors
from core.mt.shift_methods.faraday import Link
from dashboard.figures import style
from dashboard.figures.maps import site_handles
from dashboard.figures.sections import along_axis, selected_line
from dashboard.figures.style import Figure

_LOOKS = {
    "TEM": (style.GREEN, "circle", 7),
    "Faraday": (style.PURPLE, "diamond", 7),
    "Spatial": (style.ORANGE, "triangle-up", 7),
    "Saved": (style.INK, "square-open", 12),
}
_OTHER = style.TEAL, "cross", 7


def factors_figure(
    keys: Sequence[str], distance_m: FloatArray, methods: Mapping[str, Mapping[str, Factors]], selected: str
) -> Figure:
    """xy above yx. Bars are one standard deviation."""
    x, title = along_axis(distance_m)
    sites = site_handles(keys, "%{text}: %{y:.3g}")
    traces, shown = [], [np.ones(1)]
    for name, factors in methods.items():
        colour, symbol, size = _LOOKS.get(name, _OTHER)
        values = np.array(
            [(factors[key].shift.xy, factors[key].shift.yx) if key in factors else (np.nan,) * 2 for key in keys]
        )
        errors = values * [factors[key].log_error if key in factors else (np.nan,) * 2 for key in keys]
        for mode, axis in enumerate(("y", "y2") if np.isfinite(values).any() else ()):
            look = {
                "marker": {"color": colour, "symbol": symbol, "size": size},
                "error_y": style.log_error_bars(values[:, mode], errors[:, mode], colour),
                "showlegend": mode == 0,
            }
            traces.append(
                style.scatter(x, values[:, mode], "markers", name=name, legendgroup=name, yaxis=axis, **look, **sites)
            )
            shown.append(values[:, mode])
    return style.figure(
        traces,
        "factors",
        showlegend=True,
        shapes=[*selected_line(keys, x, selected), style.level_line(1, "y"), style.level_line(1, "y2")],
        xaxis=style.axis(title, anchor="y2", mirror="all"),
        yaxis=style.log_axis("Factor xy", shown, domain=[0.53, 1], **style.ROUND_TICKS),
        yaxis2=style.log_axis("Factor yx", shown, domain=[0, 0.47], **style.ROUND_TICKS),
    )


def link_figure(link: Link) -> Figure:
    """ζ against ψ. The real parts should lie on the line, and the imaginary ones on its parallel through zero."""
    traces = []
    for name, take, colour, intercept in (
        ("Real", np.real, style.INK, link.intercept),
        ("Imaginary", np.imag, style.ORANGE, 0),
    ):
        psi, look = take(link.psi), dict[str, Any](name=name, legendgroup=name)
        hover = {"text": [f"{each:.4g} s" for each in link.period_s], "hovertemplate": "%{text}: %{x:.3g}, %{y:.3g}"}
        ends = np.array([np.fmin.reduce(psi), np.fmax.reduce(psi)])
        traces += [
            style.scatter(psi, take(link.zeta), "markers", marker={"color": colour}, **hover, **look),
            style.scatter(
                ends,
                link.slope * ends + intercept,
                "lines",
                line={"color": colour, "width": 1},
                showlegend=False,
                **look,
            ),
        ]
    first, second = (style.as_text(each) for each in (link.first, link.second))
    return style.figure(
        traces, f"{first} {second}", xaxis=style.axis(f"ψ, of {first}"), yaxis=style.axis(f"ζ, of {second}")
    )
