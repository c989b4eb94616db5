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


def band_slider() -> Component:
    return controls.slider(_BAND, "Periods", is_range=True, minRange=0.1)


def chosen_band(visit: Visit, span: Band) -> Band:
    """The part of the span that the URL asks for; by default all of it."""
    low, high = visit.query.numbers(_BAND.key, 2) or span
    # The URL holds four figures, which must not cut off the first or the last period.
    low, high = span[0] if low < 1.001 * span[0] else low, span[1] if high > 0.999 * span[1] else high
    return (low, high) if low < high else span


def draw_band(visit: Visit, drawing: Drawing, span: Band) -> Band:
    band = chosen_band(visit, span)
    drawing.set(_BAND, value=[math.log10(each) for each in band], **controls.log_scale(*span, 0.05))
    drawing.set(controls.readout(_BAND), children=band_text(band))
    return band


def band_text(band: Band) -> str:
    return f"{float(f'{band[0]:.3g}'):g} to {float(f'{band[1]:.3g}'):g} s"
