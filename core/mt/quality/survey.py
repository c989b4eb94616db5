"""All checks of a survey."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from core.mt.fixes import moved_element, with_fixes
from core.mt.profiles import Layout
from core.mt.quality.coverage import coverage_findings
from core.mt.quality.curves import curve_findings
from core.mt.quality.findings import SEVERITIES, Finding, QualityThresholds
from core.mt.quality.neighbours import neighbour_findings, neighbours_of, signatures_of, unlikeness
from core.mt.quality.sites import site_findings
from core.mt.quality.tipper import tipper_findings
from core.mt.quality.wiring import Symptom, symptoms_of, wiring_finding
from core.mt.station import Station


@dataclass(frozen=True)
class _Alone:
    """What a station shows by itself."""

    symptoms: tuple[Symptom, ...]
    mended: Station
    """With the first cure for each symptom, so that one fault is not reported again by every other check."""
    findings: tuple[Finding, ...]


def check_survey(
    stations: Mapping[str, Station], limits: QualityThresholds, unmasked: Mapping[str, Station] | None = None
) -> dict[str, list[Finding]]:
    """Each station's findings, errors first. Gaps are sought in `unmasked`, since a mask is a choice, not a fault."""
    if not stations:
        return {}
    keys, alone = list(stations), [_check_alone(each, limits) for each in stations.values()]
    layout = Layout.of({key: each.position for key, each in stations.items()})
    signatures, neighbours = signatures_of([each.mended for each in alone]), neighbours_of(layout.sites)
    # A station whose own wiring is in doubt cannot vouch for another.
    is_doubtful = np.array([any(each.check.endswith("channel") for each in one.symptoms) for one in alone])
    neighbours = np.where(is_doubtful[neighbours], -1, neighbours)
    coverage = coverage_findings([(unmasked or stations)[key] for key in keys], limits)

    findings: dict[str, list[Finding]] = {}
    for at, (key, own) in enumerate(zip(keys, alone, strict=True)):
        findings[key], station = [], stations[key]
        for symptom in own.symptoms:
            versions = signatures_of([with_fixes(station, fixes) for fixes in symptom.causes], signatures.period_s)
            scores = unlikeness(versions, signatures, neighbours[at]).tolist()
            findings[key].append(wiring_finding(stations[key], symptom, scores))
            station = with_fixes(station, findings[key][-1].fixes[0])
        findings[key] += [*own.findings, *coverage[at]]
    for at, finding in neighbour_findings(signatures, neighbours, limits):
        if not is_doubtful[at]:
            findings[keys[at]].append(finding)
    for key, finding in site_findings(stations, layout, limits):
        findings[key].append(finding)
    return {key: sorted(found, key=lambda each: SEVERITIES.index(each.severity)) for key, found in findings.items()}


@lru_cache(maxsize=8192)
def _check_alone(station: Station, limits: QualityThresholds) -> _Alone:
    symptoms = tuple(symptoms_of(station, limits))
    cures = [fix for symptom in symptoms for fix in next(iter(symptom.causes))]
    mended = with_fixes(station, cures)
    findings = [*curve_findings(mended, limits), *tipper_findings(mended, limits)]
    for fix in cures:
        findings = [_moved(each, fix) for each in findings]
    return _Alone(symptoms, mended, tuple(findings))


def _moved(finding: Finding, fix: str) -> Finding:
    """With its points where they lie while the channels are still swapped."""
    return replace(
        finding, points=tuple(replace(each, element=moved_element(each.element, fix)) for each in finding.points)
    )
