"""Gravity and magnetics."""

from dashboard.pages.potential import nfg_section, nfg_volume

PAGES = nfg_section.PAGE, nfg_volume.PAGE
