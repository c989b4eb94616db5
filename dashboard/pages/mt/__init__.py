"""Checking and correcting MT data."""

from dashboard.pages.mt import (
    arrows,
    decomposition,
    dimensionality,
    editing,
    maps,
    profiles,
    quality,
    sections,
    shift_methods,
    soundings,
    static_shift,
    strike,
)

PAGES = tuple(
    each.PAGE
    for each in (
        quality,
        editing,
        soundings,
        arrows,
        profiles,
        sections,
        maps,
        dimensionality,
        strike,
        decomposition,
        static_shift,
        shift_methods,
    )
)
