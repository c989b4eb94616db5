"""The survey's front page: which stations are wrong, where, and why."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.gpx import write_gpx
from core.formats.mt_tables import findings_table
from core.formats.result_tables import site_table
from core.geography import flat_map
from core.mt.quality.findings import SEVERITIES, QualityThresholds
from core.survey.mt_edits import ACCEPTED, REDO
from core.survey.triage import Standing, standings_of
from dashboard.components import controls, descriptions, findings, panels
from dashboard.components.picker import STATION
from dashboard.components.thresholds import draw_thresholds, threshold_actions, threshold_boxes
from dashboard.figures.station_maps import status_map
from dashboard.gate import Visit
from dashboard.page import Control, Drawing, Page

_LIST = Control("list")
_LISTS = {"all": "All", "flagged": "Flagged", "new": "New", "redo": "Redo"}
_STATUS_CLASSES = {f"status-{name}": f"params.data.status === '{name}'" for name in ("error", "warning", "redo")}
_COLUMNS: dict[str, dict[str, Any]] = {
    "rank": {"headerName": "#", "width": 48, "headerTooltip": "Worst first"},
    "station": {"headerName": "Station", "width": 92, **panels.WRAPPED},
    "status": {"headerName": "Status", "width": 80, "cellClassRules": _STATUS_CLASSES},
    "finding": {"headerName": "Finding (click for the curve)", "flex": 1, "cellClass": "link", **panels.WRAPPED},
}


def _layout() -> Component:
    exports = [controls.command(f"Redo list {kind.upper()}", "download", f"redo.{kind}") for kind in ("csv", "gpx")]
    settings = [
        controls.segments(_LIST, "List", _LISTS),
        STATION.layout(),
        *findings.verdict_controls(),
        controls.row(controls.button("", "accept-masks", {"everywhere": True}, id="accept-masks")),
        controls.row(*exports),
        threshold_boxes(QualityThresholds),
    ]
    side = [panels.plot("status", "findings.csv"), html.Div(id="findings", className="pane below")]
    return panels.workspace(settings, [panels.table("qc", _COLUMNS)], side)


def _draw(visit: Visit, drawing: Drawing) -> None:
    survey = visit.survey
    STATION.chosen(visit, survey.inventory.stations)
    standings = standings_of(survey)
    # The order of stepping goes by the findings alone, so that it holds still while stations are being marked.
    order = sorted(survey.inventory.stations, key=lambda key: _badness(standings[key]))
    key, shown = STATION.draw(visit, drawing, order), visit.query.choice(_LIST.key, _LISTS)
    drawing.set(_LIST, value=shown)
    drawing.table("qc", list(_rows(standings, shown, key)))
    drawing.gestures["qc"] = {"finding": "edit"}

    points = flat_map([each.position for each in survey.fixed.values()])
    new = [name for name, each in standings.items() if each.news]
    statuses = {name: standings[name].status for name in survey.fixed}
    drawing.plot("status", status_map(statuses, points, new, key), f"{len(statuses)} stations")

    standing = standings[key]
    cards = findings.finding_cards(visit, key, standing.listed, "edit")
    warnings = descriptions.edit_warnings(survey, key)
    quiet = "No findings." * (not cards and not standing.is_excluded)
    drawing.set("findings", children=[html.H2(key), *cards, *controls.notes([quiet], warnings)])
    findings.draw_verdict(visit, drawing, standing)
    count = sum(bool(findings.suggested_masks(each.findings)) for each in standings.values() if each.mark != ACCEPTED)
    label = f"Accept suggested masks at {count} station{'s' * (count != 1)}"
    drawing.set("accept-masks", children=label, hidden=not (count and visit.can_edit))
    draw_thresholds(visit, drawing, QualityThresholds)
    if news := _news(visit, standings):
        drawing.set("banner", children=news)


def _badness(standing: Standing) -> tuple[int, int]:
    return SEVERITIES.index(standing.listed[0].severity if standing.listed else "minor"), -len(standing.listed)


def _rows(standings: Mapping[str, Standing], shown: str, selected: str) -> Iterator[dict[str, Any]]:
    for rank, (key, standing) in enumerate(standings.items(), 1):
        wanted = {
            "flagged": standing.status in ("error", "warning", REDO),
            "new": standing.news,
            "redo": standing.mark == REDO,
        }
        if not wanted.get(shown, True):
            continue
        sentences = [(findings.finding_id(each), each.message) for each in standing.listed]
        sentences += [("", f"Note: {standing.note}")] * bool(standing.note)
        lone = [("", descriptions.all_clear(standing))]
        for at, (name, sentence) in enumerate(sentences or lone):
            yield {
                # The ampersands set nothing; they keep the rows' ids apart.
                "id": "?" + urlencode({"station": key, findings.FINDING: name}) + "&" * at,
                "rank": rank,
                "station": f"{key} ({standing.news})" if standing.news else key,
                "status": standing.status,
                "finding": sentence,
                "selected": key == selected,
            }


def _news(visit: Visit, standings: Mapping[str, Standing]) -> list[Any]:
    """What the latest drop brought, and what it could not."""
    parts: list[Any] = []
    if counts := Counter(each.news for each in standings.values() if each.news):
        brought = " and ".join(f"{count} {kind}" for kind, count in sorted(counts.items()))
        parts += [
            f"The latest MT files brought {brought} station{'s' * (counts.total() > 1)}.",
            controls.link("List them", list="new"),
        ]
    latest = max(each.origin.delivery for each in visit.survey.files)
    if unread := sum(bool(each.problem) for each in visit.survey.files if each.origin.delivery == latest):
        parts += [f"{unread} file{' was' if unread == 1 else 's were'} not read.", controls.link("See why", "files")]
    return parts


def _findings(visit: Visit) -> bytes:
    found = {key: each.findings for key, each in standings_of(visit.survey).items()}
    return write_csv(findings_table(found, visit.survey.fixed))


def _to_redo(visit: Visit) -> dict[str, Standing]:
    marked = {key: each for key, each in standings_of(visit.survey).items() if each.mark == REDO}
    if not marked:
        raise SondageError("No station is marked Redo yet. Choose one, and give it that verdict.")
    return marked


def _reasons(standing: Standing) -> str:
    return " ".join(each.message for each in standing.listed)


def _redo_table(visit: Visit) -> bytes:
    marked = _to_redo(visit)
    sites = site_table(list(marked), [visit.survey.fixed[key].position for key in marked])
    return write_csv(
        {
            **sites,
            "note": [each.note for each in marked.values()],
            "findings": [_reasons(each) for each in marked.values()],
        }
    )


def _redo_waypoints(visit: Visit) -> bytes:
    """A station left out in silence would not be visited, so none is."""
    marked = _to_redo(visit)
    positions = {key: visit.survey.fixed[key].position for key in marked}
    if lacking := [key for key, each in positions.items() if not each.is_geographic]:
        raise SondageError(
            f"GPX needs latitude and longitude, and there are none for {', '.join(lacking[:5])}. Give a position "
            "on the Edit page, or a coordinate system on the Files page; or take the CSV."
        )
    return write_gpx((key, positions[key], f"{each.note} {_reasons(each)}".strip()) for key, each in marked.items())


PAGE = Page(
    "qc",
    "Quality",
    "What is wrong with which MT station, and the likely cause, worst first. Mark those that must be measured again.",
    _layout,
    _draw,
    {**findings.FINDING_ACTIONS, **threshold_actions(QualityThresholds)},
    {"findings.csv": _findings, "redo.csv": _redo_table, "redo.gpx": _redo_waypoints},
)
