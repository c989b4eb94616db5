"""The chapters on the MT stations."""

from typing import Any

from dash import html

from core.errors import SondageError
from core.mt.dimensionality.classes import ClassThresholds
from core.mt.quality.findings import QualityThresholds
from core.survey.edits import Kind
from core.survey.mt_edits import REDO
from core.survey.triage import Standing, standings_of
from core.survey.view import Survey
from core.thresholds import Thresholds
from dashboard.components import controls, descriptions
from dashboard.figures.soundings import sounding_figure
from dashboard.gate import Visit
from dashboard.pages.mt import strike
from dashboard.pages.report.document import plot, table
from dashboard.pages.report.viewing import View

_CURVES_KEY = (
    "xy is red circles, and yx blue squares, with its phase moved by 180°. Tx is orange and Ty teal, the real parts "
    "filled and the imaginary open. Every correction is applied, and masked points are left out."
)


def redo_list(visit: Visit) -> list[Any]:
    survey = visit.survey
    rows = [
        (_link(survey, key), controls.position_text(survey.fixed[key].position), each.note, _findings(each))
        for key, each in standings_of(survey).items()
        if each.mark == REDO
    ]
    if not rows:
        return controls.notes(["No station is marked Redo." * bool(survey.inventory.stations)])
    return [table(("Station", "Position", "Note", "Findings"), rows)]


def quality(visit: Visit) -> list[Any]:
    survey = visit.survey
    rows = [
        (
            _link(survey, key),
            _status(each),
            [*_findings(each), html.P(html.I(f"Note: {each.note}")) if each.note else ""],
        )
        for key, each in standings_of(survey).items()
    ]
    if not rows:
        return []
    about = "Worst first. Stations are checked with their fixes and masks, so what is mended or masked is not listed."
    return [
        controls.note(f"{about} {_thresholds(survey, QualityThresholds)}"),
        table(("Station", "Status", "Findings"), rows),
    ]


def strikes(visit: Visit) -> list[Any]:
    profiles = [
        html.Article(
            [html.H3(f"{name}: {len(each.keys)} stations, {each.keys[0]} to {each.keys[-1]}"), *_strike(visit, name)]
        )
        for name, each in visit.survey.profiles.items()
        if each.keys
    ]
    return [controls.note(_thresholds(visit.survey, ClassThresholds)), *profiles] if profiles else []


def _strike(visit: Visit, profile: str) -> list[Any]:
    try:
        view = View(strike.PAGE, visit, {"profile": profile, "band": visit.query.text("band")})
    except SondageError as error:
        return [controls.note(str(error))]
    roses, *others = (
        plot(figure, f"{profile}. {view.content(f'{name}-title')}", "low" if name == "roses" else "half")
        for name in ("roses", "classes", "histograms")
        if (figure := view.figure(name))
    )
    return [view.content("verdict"), view.table("verdicts"), roses, html.Div(others, className="grid brief")]


def corrections(visit: Visit) -> list[Any]:
    survey, rows = visit.survey, []
    for key in survey.inventory.stations:
        phrases = [html.P(each) for each in descriptions.correction_phrases(survey, key)]
        warnings = descriptions.edit_warnings(survey, key)
        if phrases or warnings:
            rows.append((_link(survey, key), [*phrases, *controls.notes([], warnings)], survey.mt.edited.get(key)))
    if not rows:
        return controls.notes(["No MT station is corrected." * bool(survey.inventory.stations)])
    about = "They apply in this order: channel fixes and axes, masks, decomposition, static shift."
    others = len(survey.inventory.stations) - len(rows)
    return [
        controls.note(about + f" The other {others} stations have none." * (others > 0)),
        table(("Station", "Corrections and their sources", "Last at revision"), rows),
    ]


def curves(visit: Visit) -> list[Any]:
    survey, standings, plots = visit.survey, standings_of(visit.survey), []
    for number, key in enumerate(survey.inventory.stations):
        station, origin = survey.corrected(key), survey.inventory.origins["station", key]
        title = [html.B(key, id=f"station-{number}"), " ", _status(standings[key]), descriptions.axes_of(station)]
        about = f"From {origin.name.rpartition('/')[2]}. {descriptions.corrections_of(survey, key)}"
        figure = sounding_figure(station, ("xy", "yx"), True, None)
        figure["layout"] |= {"showlegend": False, "margin": figure["layout"]["margin"] | {"t": 10}}
        plots.append(plot(figure, title, "half", controls.note(about)))
    return [controls.note(_CURVES_KEY), html.Div(plots, className="grid")] if plots else []


def _link(survey: Survey, key: str) -> Any:
    return html.A(key, href=f"#station-{list(survey.inventory.stations).index(key)}")


def _status(standing: Standing) -> Any:
    return html.Span(standing.status, className=f"status {standing.status}")


def _findings(standing: Standing) -> list[Any]:
    return [html.P(each.message) for each in standing.listed] or [html.P(descriptions.all_clear(standing))]


def _thresholds(survey: Survey, kind: type[Thresholds]) -> str:
    stored = survey.entries(Kind.THRESHOLDS)
    changed = [f"{each.metadata['label']} {stored[name]:g}" for name, each in kind.by_name().items() if name in stored]
    return f"Thresholds that were changed: {'; '.join(changed)}." if changed else "The thresholds are the usual ones."
