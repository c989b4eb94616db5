"""The report: a survey at a revision, as one HTML file that needs nothing else."""

import time
from dataclasses import replace
from importlib.metadata import version

from dash import html

from core.jobs.restricted import FinishedOnly
from dashboard.components.runs import keep_finished
from dashboard.gate import Visit
from dashboard.pages.report import sections, stations, survey
from dashboard.pages.report.document import document


def report_html(visit: Visit) -> bytes:
    """Starts no job, and makes no revision."""
    visit = replace(visit, runner=FinishedOnly(visit.runner))
    keep_finished(visit)
    listing, revision = visit.survey.listing, visit.survey.revision
    chapters = {
        "Redo list": stations.redo_list(visit),
        "Map": survey.maps(visit),
        "Quality": stations.quality(visit),
        "Dimensionality and strike": stations.strikes(visit),
        "Corrections": stations.corrections(visit),
        "Potential fields": survey.fields(visit),
        "Sections": sections.computed_sections(visit),
        "MT curves": stations.curves(visit),
        "TEM decays": survey.decays(visit),
        "Files and decisions": survey.record(visit),
    }
    made = f"Report made {time.strftime('%Y-%m-%d %H:%M UTC', time.gmtime())} by Sondage {version('sondage')}."
    opening = [
        html.P([html.B(f"Revision {revision}. "), "The data are synthetic. " * bool(listing.synthetic_earth), made]),
        *survey.summary(visit),
    ]
    return document(
        listing.name, f"revision {revision}", opening, {key: each for key, each in chapters.items() if each}
    )
