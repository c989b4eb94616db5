"""A station's findings with their remedies, and the user's verdict on it, for the Quality and Edit pages."""

from collections.abc import Iterable, Sequence

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.mt.fixes import FIXES
from core.mt.masks import Mask
from core.mt.quality.findings import Finding
from core.survey import mt_edits
from core.survey.triage import Standing, standings_of
from dashboard.components import controls
from dashboard.components.picker import station_acted_on
from dashboard.gate import Visit
from dashboard.page import Action, Control, Drawing, Outcome, Payload, save

FINDING = "finding"
"""The key in the URL of the finding whose points are marked."""

_MARK = Control("mark", "edit")
_NOTE = Control("note", "edit", typed=True)
_MARKS = {"open": "Open", mt_edits.ACCEPTED: "Accepted", mt_edits.REDO: "Redo"}
_LONGEST_NOTE = 2000


def finding_id(finding: Finding) -> str:
    return f"{finding.check}:{finding.band[0]:.4g}" if finding.band else finding.check


def verdict_controls() -> list[Component]:
    return [
        controls.segments(_MARK, "Your verdict", _MARKS),
        controls.text(_NOTE, "Note", placeholder="For the redo list"),
        html.Div(id="exclusion"),
    ]


def draw_verdict(visit: Visit, drawing: Drawing, standing: Standing) -> None:
    locked = not visit.can_edit
    drawing.set(_MARK, value=standing.mark or "open", disabled=locked)
    drawing.set(_NOTE, value=standing.note, disabled=locked)
    label = "Include this station" if standing.is_excluded else "Exclude this station"
    drawing.set(
        "exclusion", children=controls.button(label, "exclude", {"value": not standing.is_excluded}, hidden=locked)
    )


def finding_cards(visit: Visit, key: str, findings: Sequence[Finding], page: str) -> list[Component]:
    """`page` is where a finding's points are shown, or empty for this one."""
    cards: list[Component] = []
    for finding in findings:
        name = finding_id(finding)
        buttons = [controls.link("Show on the curve", page, station=key, finding=name)] if finding.band else []
        if visit.can_edit:
            buttons += [
                controls.button(
                    ", ".join(FIXES[fix] for fix in fixes),
                    "apply-fix",
                    {FINDING: name, "fixes": fixes},
                    className="" if at else "primary",
                )
                for at, fixes in enumerate(finding.fixes)
            ]
            if finding.points and not finding.fixes and finding.check not in ("static_shift", "missing_errors"):
                buttons.append(controls.button("Mask these points", "mask-finding", {FINDING: name}))
        is_chosen = not page and visit.query.text(FINDING) == name
        kind = f"finding {finding.severity}{' chosen' * is_chosen}"
        cards.append(html.Div([html.P(finding.message), controls.row(*buttons)], className=kind))
    return cards


def suggested_masks(findings: Iterable[Finding]) -> list[Mask]:
    return [mask for each in findings if each.suggests_mask for mask in each.points]


def _finding_acted_on(visit: Visit, payload: Payload) -> tuple[str, Finding]:
    key = station_acted_on(visit, payload)
    for finding in standings_of(visit.survey)[key].findings:
        if finding_id(finding) == payload[FINDING]:
            return key, finding
    # A second click, or a colleague's first, must not reverse a channel back again.
    raise SondageError(f"That finding no longer applies to {key}.")


def _apply_fix(visit: Visit, payload: Payload) -> Outcome:
    key, finding = _finding_acted_on(visit, payload)
    if tuple(payload["fixes"]) not in finding.fixes:
        raise SondageError(f"That fix no longer applies to {key}.")
    edit = mt_edits.add_fixes({key: payload["fixes"]})
    return save(visit, edit, f"{edit.summary}.")


def _mask_finding(visit: Visit, payload: Payload) -> Outcome:
    key, finding = _finding_acted_on(visit, payload)
    if not finding.points:
        raise SondageError("That finding has no points to mask.")
    edit = mt_edits.add_masks({key: finding.points})
    return save(visit, edit, f"{edit.summary}.")


def _accept_masks(visit: Visit, payload: Payload) -> Outcome:
    standings = standings_of(visit.survey)
    keys = [station_acted_on(visit, payload)]
    if payload.get("everywhere"):
        keys = [key for key, each in standings.items() if each.mark != mt_edits.ACCEPTED]
    masks = {key: suggested for key in keys if (suggested := suggested_masks(standings[key].findings))}
    if not masks:
        raise SondageError("No masks are suggested.")
    edit = mt_edits.add_masks(masks)
    return save(visit, edit, f"{edit.summary}.")


def _mark(visit: Visit, payload: Payload) -> Outcome:
    mark = payload["value"] if payload["value"] in (mt_edits.ACCEPTED, mt_edits.REDO) else None
    return save(visit, mt_edits.set_mark(station_acted_on(visit, payload), mark))


def _note(visit: Visit, payload: Payload) -> Outcome:
    note = str(payload["value"]).encode(errors="replace").decode()
    if len(note) > _LONGEST_NOTE:
        raise SondageError(f"A note can have up to {_LONGEST_NOTE:,} characters; this one has {len(note):,}.")
    return save(visit, mt_edits.set_note(station_acted_on(visit, payload), note))


def _exclude(visit: Visit, payload: Payload) -> Outcome:
    return save(visit, mt_edits.set_excluded(station_acted_on(visit, payload), bool(payload["value"])))


FINDING_ACTIONS = {
    "apply-fix": Action(_apply_fix),
    "mask-finding": Action(_mask_finding),
    "accept-masks": Action(_accept_masks),
    "mark": Action(_mark),
    "note": Action(_note),
    "exclude": Action(_exclude),
}
