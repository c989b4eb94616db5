"""Choosing a period or a band of periods. The choice is in the URL, so it follows from page to page."""

import math

import numpy as np
from dash.development.base_component import Component

from core.arrays import FloatArray
from core.mt.responses import Band
from dashboard.components import controls
from dashboard.gate import Visit
from dashboard.page import Control, Drawing

_PERIOD = Control("period", slider="log")
_BAND = Control("band", slider="log")


def period_slider() -> Component:
    return controls.slider(_PERIOD, "Period")


def chosen_period(visit: Visit, periods: FloatArray) -> float:
    """Within the range of the ascending periods; by default their middle one."""
    middle = periods[np.abs(np.log(periods) - np.log(periods[[0, -1]]).mean()).argmin()]
    return visit.query.number(_PERIOD.key, float(middle), float(periods[0]), float(periods[-1]))


def draw_period(visit: Visit, drawing: Drawing, periods: FloatArray) -> float:
    period = chosen_period(visit, periods)
    drawing.set(_PERIOD, value=math.log10(period), **controls.log_scale(periods[0], periods[-1], 0.05))
    drawing.set(controls.readout(_PERIOD), children=f"{period:.4g} s")
    return period


def band_slider(control: Control = _BAND, label: str = "Periods") -> Component:
    return controls.slider(control, label, is_range=True, minRange=0.1)


def asked_band(visit: Visit, span: Band, control: Control = _BAND) -> Band | None:
    """The part of the span that the URL asks for, if it asks for any."""
    low, high = visit.query.numbers(control.key, 2) or (math.inf, 0.0)
    # The URL holds four figures, which must not cut off a period at either end.
    low, high = max(span[0], 0.9995 * low), min(span[1], 1.0005 * high)
    return (low, high) if low < high else None


def chosen_band(visit: Visit, span: Band) -> Band:
    return asked_band(visit, span) or span


def draw_band(
    visit: Visit, drawing: Drawing, span: Band, control: Control = _BAND, default: Band | None = None
) -> Band:
    asked = asked_band(visit, span, control)
    band = asked or default or span
    drawing.set(control, value=[math.log10(each) for each in band], **controls.log_scale(*span, 0.05))
    drawing.set(controls.readout(control), children=band_text(band))
    # Written into a link, an automatic band would be fixed, and so give other numbers.
    drawing.implicit += [control.key] * (asked is None)
    return band


def band_text(band: Band) -> str:
    return f"{float(f'{band[0]:.3g}'):g} to {float(f'{band[1]:.3g}'):g} s"
