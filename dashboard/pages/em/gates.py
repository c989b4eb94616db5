"""Masking TEM gates and using them again. The user sees them numbered from 1."""

import re
from collections.abc import Mapping

import numpy as np

from core.arrays import BoolArray
from core.errors import SondageError
from core.mt.masks import runs_of
from core.survey import edits
from core.survey.gates import gate_entries
from core.tem.masking import possible_gates
from core.tem.sounding import Sounding
from dashboard.components.picker import SOUNDING
from dashboard.gate import Visit
from dashboard.page import Action, Control, Outcome, Payload, save

MASKED = Control("masked-gates", "edit", typed=True)
TOGGLE, RESET = "toggle-gate", "reset-gates"


def as_ranges(gates: BoolArray) -> str:
    """Such as "1-3, 25"."""
    return ", ".join(f"{run.start + 1}" + f"-{run.stop}" * (run.stop > run.start + 1) for run in runs_of(gates))


def _from_ranges(text: str, count: int) -> BoolArray:
    gates = np.zeros(count, dtype=bool)
    for word in re.sub(r"\s*[-–]\s*", "-", text).replace(",", " ").replace(";", " ").split():
        found = re.fullmatch(r"(\d{1,6})(?:-(\d{1,6}))?", word)
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]) <= count:
            raise SondageError(f"{word[:20]!r} is no gate or range of gates. Write them like 1-3, {count}.")
        gates[int(found[1]) - 1 : int(found[2] or found[1])] = True
    return gates


def _sounding(visit: Visit, payload: Payload) -> tuple[str, Sounding]:
    key = SOUNDING.acted_on(payload, visit.survey.soundings)
    return key, visit.survey.soundings[key]


def _save(visit: Visit, key: str, use: Mapping[int, bool | None], change: str) -> Outcome:
    entries = gate_entries(key, visit.survey.soundings[key], use)
    return save(visit, edits.set_entries(edits.Kind.GATES, entries, f"Gates of {key}: {change}"))


def _toggle(visit: Visit, payload: Payload) -> Outcome:
    (key, sounding), ((number, is_used),) = _sounding(visit, payload), payload["value"]
    chosen, use = _from_ranges(str(number), len(sounding.voltage)), not is_used
    if use and not possible_gates(sounding)[chosen].all():
        raise SondageError("A gate that is negative or inside the ramp cannot be fitted.")
    change = f"{as_ranges(chosen)} {'used' if use else 'masked'}"
    return _save(visit, key, dict.fromkeys(np.flatnonzero(chosen).tolist(), use), change)


def _set_masked(visit: Visit, payload: Payload) -> Outcome:
    """Every gate becomes the user's choice, so that exactly these are masked."""
    key, sounding = _sounding(visit, payload)
    masked = _from_ranges(str(payload.get("value")), len(sounding.voltage)) | ~possible_gates(sounding)
    return _save(visit, key, dict(enumerate((~masked).tolist())), f"{as_ranges(masked) or 'none'} masked")


def _reset(visit: Visit, payload: Payload) -> Outcome:
    key, sounding = _sounding(visit, payload)
    return _save(visit, key, dict.fromkeys((*sounding.used_by_hand, *sounding.masked_by_hand)), "masked by the rules")


ACTIONS = {TOGGLE: Action(_toggle), MASKED.key: Action(_set_masked), RESET: Action(_reset)}
