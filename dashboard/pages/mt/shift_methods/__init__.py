"""Every method's static-shift factors, side by side."""

from dashboard.components.tem_models import tem_job
from dashboard.page import Page
from dashboard.pages.mt.shift_methods.actions import ACTIONS, DOWNLOADS
from dashboard.pages.mt.shift_methods.view import draw, layout

PAGE = Page(
    "shift-methods",
    "Compare shifts",
    "Static shift by TEM, by Faraday's law and by the neighbours, along a profile. Choose one, or give your own.",
    layout,
    draw,
    ACTIONS,
    DOWNLOADS,
    tem_job,
)
