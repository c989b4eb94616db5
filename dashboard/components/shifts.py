"""Saving static-shift factors."""

from collections.abc import Mapping

from core.mt.static_shift import Shift
from core.survey import edits
from dashboard.gate import Visit
from dashboard.page import Outcome, save


def save_shifts(visit: Visit, shifts: Mapping[str, Shift], method: str, message: str = "") -> Outcome:
    """Says so if a factor for one component displaces the other's, which was picked in other axes."""
    displaced = [
        key
        for key, new in shifts.items()
        if new.is_set and not (old := visit.survey.shift(key)).shares_axes(new.azimuth_deg)
        if (old.xy > 0 and not new.xy > 0) or (old.yx > 0 and not new.yx > 0)
    ]
    if displaced:
        message += f" The other factor of {edits.naming(displaced)} was picked in other axes, and is dropped."
    return save(visit, edits.set_shifts(shifts, method), message.strip())
