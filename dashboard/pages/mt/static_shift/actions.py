"""What the static-shift page can change."""

import math
from dataclasses import replace
from functools import partial

from core.errors import SondageError
from core.mt.rotation import in_steady_axes
from core.mt.static_shift import Shift
from core.survey import edits
from dashboard.components.controls import typed_factor
from dashboard.components.picker import station_acted_on
from dashboard.components.shifts import save_shifts
from dashboard.components.tem_estimates import estimates_of
from dashboard.components.tem_models import tem_models
from dashboard.gate import Visit
from dashboard.page import Action, Outcome, Payload, save

AUTOMATIC, NO_SOUNDING, SOUNDING_PREFIX = "automatic", "none", "sounding:"


def _accept(visit: Visit, payload: Payload) -> Outcome:
    key = station_acted_on(visit, payload)
    shift = estimates_of(visit.survey, tem_models(visit), visit.survey.bands)[key].confident_shift
    if not shift.is_set:
        raise SondageError(f"There is no confident factor for {key}. Type one if you judge it right.")
    return save_shifts(visit, {key: shift}, "TEM")


def _accept_all(visit: Visit, _payload: Payload) -> Outcome:
    survey = visit.survey
    estimates = estimates_of(survey, tem_models(visit), survey.bands)
    confident = {key: each.confident_shift for key, each in estimates.items() if each.confident_shift.is_set}
    by_hand = {
        key for key, saved in survey.mt.shifts.items() if saved.method != "TEM" and survey.mt.shift(key)
    } & confident.keys()
    shifts = {key: shift for key, shift in confident.items() if key not in by_hand}
    doubtful = sum(bool(each.doubts) for each in estimates.values())
    left = f" {len(by_hand)} set by hand or by another method stay as they are." * bool(
        by_hand
    ) + f" {doubtful} have warnings." * bool(doubtful)
    if not shifts:
        raise SondageError("There is no confident factor to accept." + left)
    return save(visit, edits.set_shifts(shifts, "TEM"), f"Accepted {len(shifts)} of {len(estimates)} stations.{left}")


def _set_factor(component: str, visit: Visit, payload: Payload) -> Outcome:
    key = station_acted_on(visit, payload)
    factor = typed_factor(payload["value"])
    azimuth = in_steady_axes(visit.survey.unshifted(key)).impedance.common_azimuth_deg or 0.0
    return save_shifts(visit, {key: replace(Shift(azimuth_deg=azimuth), **{component: factor})}, "hand")


def _clear(visit: Visit, payload: Payload) -> Outcome:
    return save(visit, edits.set_shifts({station_acted_on(visit, payload): Shift()}, "hand"))


def _pair(visit: Visit, payload: Payload) -> Outcome:
    choice = str(payload["value"])
    sounding = None if choice in (AUTOMATIC, NO_SOUNDING) else choice.removeprefix(SOUNDING_PREFIX)
    if sounding is not None and sounding not in visit.survey.soundings:
        raise SondageError(f"TEM sounding {sounding} is no longer in the survey.")
    return save(visit, edits.set_pair(station_acted_on(visit, payload), sounding, automatic=choice == AUTOMATIC))


def _band(visit: Visit, payload: Payload) -> Outcome:
    shortest, longest = map(float, payload["value"])
    if not 0 < shortest < longest < math.inf:
        raise SondageError("The band must run from a shorter to a longer period.")
    return save(visit, edits.set_band(station_acted_on(visit, payload), (shortest, longest)))


ACTIONS = {
    "accept": Action(_accept),
    "accept-all": Action(_accept_all),
    "clear": Action(_clear),
    "pair": Action(_pair),
    "band": Action(_band),
    "reset-band": Action(lambda visit, payload: save(visit, edits.set_band(station_acted_on(visit, payload), None))),
    **{f"{kind}-{part}": Action(partial(_set_factor, part)) for kind in ("slide", "type") for part in ("xy", "yx")},
}
