"""Layered models of one MT station, and a section stitched from those of a profile."""

from dashboard.page import Page
from dashboard.pages.em.mt_1d import downloads, layers, models, view

PAGE = Page(
    "mt-1d",
    "MT 1D",
    "Smooth, Bostick and few-layer models of one response. They hold only where the ground is close to layered.",
    view.layout,
    view.draw,
    actions=layers.ACTIONS,
    downloads=downloads.DOWNLOADS,
    job=models.section_job,
)
