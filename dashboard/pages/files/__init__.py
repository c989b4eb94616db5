"""What was read and what was skipped; adding files, saying how to read them, and exporting."""

from dashboard.page import Page
from dashboard.pages.files import settings, view
from dashboard.pages.files.downloads import DOWNLOADS

PAGE = Page(
    "files",
    "Files",
    "What was read, what was skipped and why. Click a file to change how it is read.",
    view.layout,
    view.draw,
    {**view.ACTIONS, **settings.ACTIONS},
    DOWNLOADS,
)
