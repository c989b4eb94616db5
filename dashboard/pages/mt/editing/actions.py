"""What the Edit page can change."""

import math

import numpy as np

from core.errors import SondageError
from core.mt.fixes import FIXES
from core.mt.masks import ELEMENTS, Mask, hidden_points, masks_over
from core.mt.responses import within
from core.survey import mt_edits
from dashboard.components.controls import typed_number, typed_position
from dashboard.components.picker import station_acted_on
from dashboard.gate import Visit
from dashboard.page import Action, Outcome, Payload, save

THIS_STATION, WHOLE_SURVEY, PROFILE_PREFIX = "station", "survey", "profile:"


def stations_in_scope(visit: Visit, scope: str, key: str) -> list[str]:
    profile = visit.survey.profiles.get(scope.removeprefix(PROFILE_PREFIX))
    if scope == THIS_STATION:
        return [key]
    if scope == WHOLE_SURVEY:
        return list(visit.survey.inventory.stations)
    if profile is None or not profile.keys:
        raise SondageError("That profile has no stations now.")
    return list(profile.keys)


def _scope(visit: Visit, payload: Payload) -> list[str]:
    return stations_in_scope(visit, str(payload["scope"]), station_acted_on(visit, payload))


def _mask_points(visit: Visit, payload: Payload, hides: bool | None) -> Outcome:
    """With None, the opposite of what the points are now."""
    key = station_acted_on(visit, payload)
    period = visit.survey.fixed[key].period_s
    chosen = np.zeros((len(period), len(ELEMENTS)), dtype=bool)
    for element, at in payload["value"]:
        chosen[within(period, (float(at), float(at))), ELEMENTS.index(element)] = True
    if not chosen.any():
        raise SondageError(f"Those points are no longer in {key}.")
    hidden = hidden_points(period, visit.survey.mt.masks(key))
    hides = not hidden[chosen].all() if hides is None else hides
    if (hidden[chosen] == hides).all():
        return Outcome(f"Those points are already {'masked' if hides else 'in use'}.")
    masks = [
        mask
        for element, column in zip(ELEMENTS, chosen.T, strict=True)
        for mask in masks_over(period, column, [element])
    ]
    return save(visit, mt_edits.add_masks({key: masks}, hides))


def _mask_band(visit: Visit, payload: Payload) -> Outcome:
    keys, elements = _scope(visit, payload), [each for each in ELEMENTS if each in payload["elements"]]
    periods = np.concatenate([visit.survey.fixed[key].period_s for key in keys])
    low, high = (typed_number(payload.get(name) or "") for name in ("shortest", "longest"))
    hides = bool(payload["hides"])
    if hides and low is None and high is None:
        raise SondageError("Give the shortest or the longest period of the band, or both.")
    band = float(periods.min()) if low is None else low, float(periods.max()) if high is None else high
    if not elements or not 0 <= band[0] <= band[1] < math.inf or not within(periods, band).any():
        raise SondageError("No period lies in that band." if elements else "Tick the curves that the band applies to.")
    edit = mt_edits.add_masks({key: [Mask(element, *band) for element in elements] for key in keys}, hides)
    return save(visit, edit, f"{edit.summary}.")


def _fix(visit: Visit, payload: Payload) -> Outcome:
    if payload.get("chosen-fix") not in FIXES:
        raise SondageError("Choose a fix first.")
    edit = mt_edits.add_fixes({key: [payload["chosen-fix"]] for key in _scope(visit, payload)})
    return save(visit, edit, f"{edit.summary}.")


def _angle(payload: Payload, limit: float) -> float | None:
    angle = typed_number(payload["value"])
    if angle is not None and not abs(angle) <= limit:
        raise SondageError(f"The angle must lie between −{limit:g} and {limit:g}°.")
    return angle


def _declination(visit: Visit, payload: Payload) -> Outcome:
    keys = None if payload["scope"] == WHOLE_SURVEY else _scope(visit, payload)
    edit = mt_edits.set_declination(keys, _angle(payload, 180))
    return save(visit, edit, f"{edit.summary}.")


def _azimuth(visit: Visit, payload: Payload) -> Outcome:
    edit = mt_edits.set_azimuth(_scope(visit, payload), _angle(payload, 360))
    return save(visit, edit, f"{edit.summary}.")


def _position(visit: Visit, payload: Payload) -> Outcome:
    position = typed_position(payload["value"]) if str(payload["value"]).strip() else None
    return save(visit, mt_edits.set_position(station_acted_on(visit, payload), position))


ACTIONS = {
    "toggle-point": Action(lambda visit, payload: _mask_points(visit, payload, None)),
    "mask-points": Action(lambda visit, payload: _mask_points(visit, payload, True)),
    "restore-points": Action(lambda visit, payload: _mask_points(visit, payload, False)),
    "mask-band": Action(_mask_band),
    "fix": Action(_fix),
    "declination": Action(_declination),
    "azimuth": Action(_azimuth),
    "position": Action(_position),
}
