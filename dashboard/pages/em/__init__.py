"""Layered-earth inversion of EM soundings."""

from dashboard.pages.em import tem

PAGES = (tem.PAGE,)
