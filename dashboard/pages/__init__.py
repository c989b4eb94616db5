"""A survey's pages, in the order of the work."""

from dashboard.page import Download, Page
from dashboard.pages import em, files, history, mt, mt_2d, potential, report
from dashboard.pages.files.downloads import bundle

SECTIONS: dict[str, tuple[Page, ...]] = {
    "": (files.PAGE, history.PAGE),
    "MT": mt.PAGES,
    "Inversion": (*em.PAGES, mt_2d.PAGE),
    "Potential fields": potential.PAGES,
}
"""By their heading in the list of pages."""

PAGES = {page.slug: page for section in SECTIONS.values() for page in section}

SURVEY_DOWNLOADS: dict[str, Download] = {"report.html": report.report_html, "bundle.zip": bundle}
"""By file name: what can be downloaded from every page."""
