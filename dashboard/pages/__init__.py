"""A survey's pages, in the order of the work."""

from collections.abc import Callable

from dashboard.gate import Visit
from dashboard.page import Page
from dashboard.pages import em, files, history, mt, mt_2d, potential, report

SECTIONS: dict[str, tuple[Page, ...]] = {
    "": (files.PAGE, history.PAGE),
    "MT": mt.PAGES,
    "Inversion": (*em.PAGES, mt_2d.PAGE),
    "Potential fields": potential.PAGES,
}
"""By their heading in the list of pages."""

PAGES = {page.slug: page for section in SECTIONS.values() for page in section}

SURVEY_DOWNLOADS: dict[str, Callable[[Visit], bytes]] = {"report.html": report.report_html}
"""By file name: what can be downloaded from every page."""
