"""Layered-earth inversion of EM soundings."""

from dashboard.pages.em import airborne, tem

PAGES = (tem.PAGE, airborne.PAGE)
