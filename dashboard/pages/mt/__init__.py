"""Checking and correcting MT data."""

from dashboard.pages.mt import (
    arrows,
    dimensionality,
    editing,
    maps,
    profiles,
    quality,
    sections,
    soundings,
    static_shift,
    strike,
)

PAGES = tuple(
    each.PAGE
    for each in (quality, editing, soundings, arrows, profiles, sections, maps, dimensionality, strike, static_shift)
)
