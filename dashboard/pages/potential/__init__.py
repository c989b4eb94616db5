"""Gravity and magnetics."""

from dashboard.pages.potential import model_builder, nfg_section, nfg_volume, preparation

PAGES = preparation.PAGE, nfg_section.PAGE, nfg_volume.PAGE, model_builder.PAGE
