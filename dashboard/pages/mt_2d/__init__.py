"""2D inversion of an MT profile."""

from dashboard.page import Page
from dashboard.pages.mt_2d.actions import ACTIONS, DOWNLOADS
from dashboard.pages.mt_2d.view import draw, layout

PAGE = Page(
    "mt-2d",
    "MT 2D",
    "A smooth resistivity section that fits a profile's corrected data. Runs are kept with the survey.",
    layout,
    draw,
    ACTIONS,
    DOWNLOADS,
)
