"""Layered-earth inversion of EM soundings."""

from dashboard.pages.em import airborne, mt_1d, tem

PAGES = (mt_1d.PAGE, tem.PAGE, airborne.PAGE)
