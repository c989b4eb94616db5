"""MT curves beside what the TEM says they should be."""

import numpy as np

from core.mt.responses import Band, response
from core.mt.station import Station
from core.mt.tem_shift import equivalent_curve, resolved_band
from core.tem.invert import TemModel
from core.tem.sounding import Sounding, late_time_resistivity
from dashboard.figures import style
from dashboard.figures.soundings import curve_axes, curve_traces, faint_traces, paired_traces
from dashboard.figures.style import Figure

# Sternberg et al. (1988): a TEM time of t ms senses the depth of an MT period of t/194 s.
_PERIOD_PER_TEM_TIME = 1e3 / 194


def shift_figure(
    measured: Station, corrected: Station, tem: tuple[Sounding, TemModel] | None, band: Band | None
) -> Figure:
    traces, shown, periods = [], [], [measured.period_s]
    for component in ("xy", "yx"):
        before, after = response(measured, component), response(corrected, component)
        moved = not np.allclose(before.resistivity, after.resistivity, equal_nan=True)
        if moved:
            traces.append(faint_traces(before, component, f"{component} measured")[0])
        traces += curve_traces(after, component, f"{component} corrected" if moved else component)
        shown += [(before, component), (after, component)]
    if tem is not None:
        sounding, model = tem
        time = sounding.gates.time_s[model.used]
        apparent = late_time_resistivity(sounding.loop, time, sounding.voltage[model.used])
        marker = {"color": style.GREY, "symbol": "x-thin-open", "size": 5}
        traces.append(
            style.scatter(time * _PERIOD_PER_TEM_TIME, apparent, "markers", name="TEM late-time", marker=marker)
        )
        if resolved := resolved_band(model):
            curve = equivalent_curve(model, np.geomspace(*resolved, 40))
            traces += paired_traces(
                curve, curve.phase_deg, "lines", "TEM model", {"line": {"color": style.INK, "width": 2}}
            )
            shown.append((curve, "xy"))
            periods.append(curve.period_s)
    shapes = style.band_shapes(band, ("y", "y2"))
    return style.figure(traces, "shift", shapes=shapes, **curve_axes(shown, periods))
