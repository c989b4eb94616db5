"""Picking static shifts from TEM."""

from dashboard.components.tem_models import tem_job
from dashboard.page import Page
from dashboard.pages.mt.static_shift.actions import ACTIONS
from dashboard.pages.mt.static_shift.downloads import DOWNLOADS
from dashboard.pages.mt.static_shift.view import draw, layout

PAGE = Page(
    "static-shift",
    "Static shift",
    "TEM is not shifted, so its curve shows where the MT curves belong. A factor is measured over true resistivity.",
    layout,
    draw,
    ACTIONS,
    DOWNLOADS,
    tem_job,
)
