"""The chapters on the survey as a whole, its potential fields and its TEM soundings."""

import time
from collections import Counter
from contextlib import suppress
from typing import Any

from dash import html

from core.errors import SondageError
from core.geography import flat_map
from core.survey.edits import Kind, in_force
from core.survey.triage import standings_of
from core.tem.details import lacks_of
from core.tem.invert import TemModel
from dashboard.components import controls
from dashboard.components.tem_models import Models, tem_models
from dashboard.figures.station_maps import status_map
from dashboard.figures.tem import decay_figure
from dashboard.gate import Visit
from dashboard.pages import files
from dashboard.pages.potential import preparation
from dashboard.pages.report.document import plot, table
from dashboard.pages.report.viewing import View


def summary(visit: Visit) -> list[Any]:
    statuses = Counter(each.status for each in standings_of(visit.survey).values())
    counts = [html.Span(f"{count} {status}", className=f"status {status}") for status, count in statuses.items()]
    return [
        html.Div(View(files.PAGE, visit, {}).content("holdings"), className="holdings"),
        html.P(["MT stations by status: ", *counts]) if counts else None,
    ]


def maps(visit: Visit) -> list[Any]:
    survey, held, parts = visit.survey, visit.survey.inventory, list[Any]()
    if held.stations:
        standings, points = standings_of(survey), flat_map([each.position for each in survey.fixed.values()])
        figure = status_map({key: standings[key].status for key in survey.fixed}, points, (), "")
        parts.append(plot(figure, "MT stations by status. Names are shown where there is room.", "tall"))
    overview = View(files.PAGE, visit, {}).figure("overview")
    if overview and (held.soundings or held.fields or held.lines or held.wells):
        parts.append(plot(overview, "Everything in the survey", "tall"))
    return parts


def fields(visit: Visit) -> list[Any]:
    parts: list[Any] = []
    for key in visit.survey.inventory.fields:
        try:
            view = View(preparation.PAGE, visit, {"field": key})
        except SondageError as error:
            parts.append(controls.note(f"{key} cannot be shown. {error}", "warning"))
            continue
        if not view.figure("whole"):
            parts.append(
                controls.note(
                    f"{key} is not shown: it is large, and the app's Prepare page has not drawn it yet.", "warning"
                )
            )
        titles = {"whole": key, "residual": f"{key}, less its regional"}
        parts += [plot(shown, title, "wide") for name, title in titles.items() if (shown := view.figure(name))]
        parts.append(view.content("field-notes"))
    return parts


def decays(visit: Visit) -> list[Any]:
    models: Models = {}
    with suppress(SondageError):
        models = tem_models(visit)
    plots = []
    for key, sounding in visit.survey.soundings.items():
        model, loop = models.get(key), sounding.loop
        failure = f"It cannot be inverted: {model}." * isinstance(model, str)
        title = [html.B(key), f", {loop.side_x_m:g} × {loop.side_y_m:g} m {loop.array} loop"]
        notes = controls.notes([], [*sounding.notes, *lacks_of(sounding), failure])
        plots.append(plot(decay_figure(sounding, model if isinstance(model, TemModel) else None), title, "half", notes))
    return [html.Div(plots, className="grid")] if plots else []


def record(visit: Visit) -> list[Any]:
    survey = visit.survey
    remarks = [
        (each.origin.name, f"Not read: {each.problem}." if each.problem else " ".join(each.notes))
        for each in survey.files
        if each.problem or each.notes
    ]
    decisions = [
        (each.revision, time.strftime("%Y-%m-%d %H:%M", time.gmtime(each.time)), each.summary)
        for each in in_force(survey.log)
        if each.kind != Kind.UNDO
    ]
    parts = [html.H3("Files with remarks"), table(("File", "Remark"), remarks)] if remarks else []
    if decisions:
        parts += [html.H3("What was done, and not undone"), table(("Revision", "Time (UTC)", "What"), decisions)]
    return parts
