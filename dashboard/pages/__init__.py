"""A survey's pages, in the order of the work."""

from dashboard.page import Page
from dashboard.pages import arrows, files, nfg_section, nfg_volume, soundings, static_shift, tem

PAGES: dict[str, Page] = {
    module.PAGE.slug: module.PAGE for module in (files, soundings, arrows, tem, static_shift, nfg_section, nfg_volume)
}
