"""Masking points, and fixing channels, axes and positions."""

from dashboard.components.findings import FINDING_ACTIONS
from dashboard.page import Page
from dashboard.pages.mt.editing.actions import ACTIONS
from dashboard.pages.mt.editing.view import curves, draw, layout

PAGE = Page(
    "edit",
    "Edit",
    "Click a point to mask or restore it, or drag round several. The files are never changed, and all can be undone.",
    layout,
    draw,
    {**ACTIONS, **FINDING_ACTIONS},
    {"curves.csv": curves},
)
