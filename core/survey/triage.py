"""Where each MT station stands: its findings, and what the user has said of it."""

from dataclasses import dataclass
from functools import lru_cache

from core.mt.dimensionality.classes import ClassThresholds
from core.mt.quality.findings import Finding, QualityThresholds
from core.mt.quality.survey import check_survey
from core.mt.station import Station
from core.survey.edits import Kind
from core.survey.mt_edits import ACCEPTED
from core.survey.view import Survey

STATUSES = "redo", "error", "warning", "good", "accepted", "excluded"
"""Worst first."""


@dataclass(frozen=True)
class Standing:
    findings: tuple[Finding, ...]
    mark: str
    """Empty if there is none, or if it was given to an earlier version of the station."""
    note: str
    is_excluded: bool
    news: str
    """Either "new" or "replaced", if it came with the latest of several deliveries."""

    @property
    def listed(self) -> list[Finding]:
        return [each for each in self.findings if each.severity != "minor"]

    @property
    def status(self) -> str:
        if self.is_excluded and self.mark in ("", ACCEPTED):
            return "excluded"
        return self.mark or next((each.severity for each in self.listed), "good")


def class_thresholds(survey: Survey) -> ClassThresholds:
    return ClassThresholds.stored(survey.entries(Kind.THRESHOLDS))


def standings_of(survey: Survey) -> dict[str, Standing]:
    """Of every station, worst first. They are checked with their fixes and masks, so what is mended drops out."""
    stations = tuple((key, survey.masked(key), survey.fixed[key]) for key in survey.included)
    findings = _checked(stations, QualityThresholds.stored(survey.entries(Kind.THRESHOLDS)))
    delivered = {key: survey.inventory.origins["station", key].delivery for key in survey.inventory.stations}
    deliveries = {each for key in delivered for each in survey.inventory.deliveries[key]}
    marks, notes, included = survey.keyed.get(Kind.MARKS, {}), survey.entries(Kind.NOTES), set(survey.included)
    standings = {}
    for key, delivery in delivered.items():
        is_levelled = survey.shift(key).is_set
        is_new = len(deliveries) > 1 and delivery == max(deliveries)
        standings[key] = Standing(
            tuple(each for each in findings.get(key, ()) if not (is_levelled and each.check == "static_shift")),
            marks[key].value if key in marks and marks[key].revision > delivery else "",
            notes.get(key, ""),
            key not in included,
            ("replaced" if len(survey.inventory.deliveries[key]) > 1 else "new") if is_new else "",
        )
    return dict(sorted(standings.items(), key=lambda each: (STATUSES.index(each[1].status), -len(each[1].listed))))


@lru_cache(maxsize=8)
def _checked(stations: tuple[tuple[str, Station, Station], ...], limits: QualityThresholds) -> dict[str, list[Finding]]:
    return check_survey({key: each for key, each, _ in stations}, limits, {key: each for key, _, each in stations})
