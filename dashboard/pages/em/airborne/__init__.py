"""Airborne frequency-domain EM: the data, their checks, and layered models along every line."""

from dashboard.page import Page
from dashboard.pages.em.airborne import choices, downloads, system, view

PAGE = Page(
    "airborne",
    "Airborne EM",
    "Frequency-domain flight lines and their Occam models. Click a map, a profile or a section to see a sounding.",
    view.layout,
    view.draw,
    actions=system.ACTIONS,
    downloads=downloads.DOWNLOADS,
    job=choices.current_job,
)
