"""Phase-tensor ellipses, for maps and sections alike."""

from collections.abc import Mapping

import numpy as np

from core.arrays import ComplexArray, FloatArray
from dashboard.figures import style
from dashboard.figures.quantities import Scale
from dashboard.figures.style import Trace

_SHADES = 17
_ROUND = np.linspace(0, 2 * np.pi, 21)
_THINNEST = 0.06


def ellipse_traces(
    centres: ComplexArray, tensor: Mapping[str, FloatArray], colour: FloatArray, scale: Scale, length: float
) -> list[Trace]:
    """Centres are x + iy with north up; `tensor` holds pt_phimin, pt_phimax and pt_azimuth.

    All have one major axis, and their minor axis is tan φmin / tan φmax of it. There is a trace for each shade,
    since one for each ellipse draws ten times slower.
    """
    drawn = np.isfinite(centres) & np.isfinite(colour) & np.isfinite(tensor["pt_azimuth"])
    low, high = (np.abs(np.tan(np.radians(tensor[name][drawn]))) for name in ("pt_phimin", "pt_phimax"))
    ratio = np.clip(low / np.maximum(high, 1e-9), _THINNEST, 1)
    heading = np.exp(1j * np.radians(90 - tensor["pt_azimuth"][drawn]))
    outline = centres[drawn, None] + length / 2 * heading[:, None] * (
        np.cos(_ROUND) + 1j * ratio[:, None] * np.sin(_ROUND)
    )
    outline = np.column_stack([outline, np.full(len(outline), complex(np.nan, np.nan))])
    shade = np.clip((colour[drawn] - scale.low) / (scale.high - scale.low) * _SHADES, 0, _SHADES - 1).astype(int)
    look = {"name": "Ellipses", "fill": "toself", "line": {"color": style.INK, "width": 0.5}, "showlegend": False}
    traces = []
    for each in np.unique(shade).tolist():
        path, fill = outline[shade == each].ravel(), scale.colour_at((each + 0.5) / _SHADES)
        traces.append(style.scatter(path.real, path.imag, "lines", fillcolor=fill, hoverinfo="skip", **look))
    # Filled lines have no colour bar of their own.
    marker = {"color": [scale.low], "coloraxis": "coloraxis"}
    return [*traces, style.scatter([np.nan], [np.nan], "markers", name="Scale", marker=marker, showlegend=False)]
