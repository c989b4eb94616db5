"""A station's points, to be masked one by one."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from core.arrays import BoolArray, FloatArray
from core.mt.masks import ELEMENTS
from core.mt.responses import Band, response
from core.mt.station import TIPPER_ELEMENTS, Station
from dashboard.figures import style
from dashboard.figures.soundings import curve_axes, curve_traces, tipper_traces, with_tipper_axis
from dashboard.figures.style import Figure, Trace

_MASKED = {"color": style.GREY, "symbol": "x-thin-open", "size": 6}
_MARKED = {"color": "#c26a00", "symbol": "circle-open", "size": 13, "line": {"width": 1.5}}


def editing_figure(
    station: Station, elements: Sequence[str], hidden: BoolArray, marked: BoolArray, band: Band | None, tool: str
) -> Figure:
    """The station is unmasked; `hidden` and `marked` are period × element. Each point carries [element, period]."""
    shown = [(response(station, each), each) for each in elements if not each.startswith("t")]
    has_tipper = station.tipper.has_data and len(shown) < len(elements)
    traces: list[Trace] = []
    for element in elements:
        if element.startswith("t") and not has_tipper:
            continue
        if element.startswith("t"):
            own = tipper_traces(station, {element[1]: TIPPER_ELEMENTS[element[1]]})
        else:
            own = curve_traces(response(station, element), element, element)
        column = ELEMENTS.index(element)
        for trace in own:
            traces += _parted(trace, element, station.period_s, hidden[:, column], marked[:, column])
    for name in ("Masked", "Finding"):
        for at, trace in enumerate(each for each in traces if each["name"] == name):
            trace |= {"showlegend": at == 0, "legendgroup": name}
    axes = curve_axes(shown, [station.period_s], floor=0.23 if has_tipper else 0.0)
    axes = with_tipper_axis(axes, station) if has_tipper else axes
    return style.figure(traces, "editing", dragmode=tool, shapes=style.band_shapes(band, ("y", "y2")), **axes)


def _parted(trace: Trace, element: str, period_s: FloatArray, hidden: BoolArray, marked: BoolArray) -> Iterator[Trace]:
    """One curve's trace as its points in use, its masked ones, and rings about those of a finding."""
    value = style.unpacked(trace["y"])
    handles: dict[str, Any] = {
        "customdata": [[element, each] for each in period_s.tolist()],
        "unselected": {"marker": {"opacity": 1}},
    }
    yield trace | handles | {"y": style.packed(np.where(hidden, np.nan, value))}
    plain = {"yaxis": trace.get("yaxis", "y"), "hovertemplate": trace["hovertemplate"]}
    if (hidden & np.isfinite(value)).any():
        masked = np.where(hidden, value, np.nan)
        yield style.scatter(period_s, masked, "markers", name="Masked", marker=_MASKED, **plain, **handles)
    if marked.any():
        rings = {"name": "Finding", "marker": _MARKED, "yaxis": plain["yaxis"], "hoverinfo": "skip"}
        yield style.scatter(period_s[marked], value[marked], "markers", **rings)
