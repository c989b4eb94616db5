"""Finding and removing galvanic distortion."""

from dashboard.page import Page
from dashboard.pages.mt.decomposition.actions import ACTIONS, DOWNLOADS
from dashboard.pages.mt.decomposition.fitting import study_job
from dashboard.pages.mt.decomposition.view import draw, layout

PAGE = Page(
    "decomposition",
    "Decomposition",
    "Finds the strike, and each station's twist and shear, that turn the data into regional TE and TM curves.",
    layout,
    draw,
    ACTIONS,
    DOWNLOADS,
    study_job,
)
