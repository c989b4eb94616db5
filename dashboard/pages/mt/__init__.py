"""Checking and correcting MT data."""

from dashboard.pages.mt import arrows, soundings, static_shift

PAGES = soundings.PAGE, arrows.PAGE, static_shift.PAGE
