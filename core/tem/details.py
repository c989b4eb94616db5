"""A position or a ramp time that the user gives for a sounding whose file has none."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from core.geography import Position
from core.tem.sounding import Sounding


@dataclass(frozen=True)
class Details:
    position: Position = field(default_factory=Position)
    ramp_s: float = math.nan

    def over(self, earlier: "Details") -> "Details":
        """These details, with the earlier ones where these say nothing."""
        position = self.position if self.position.is_known else earlier.position
        return Details(position, earlier.ramp_s if math.isnan(self.ramp_s) else self.ramp_s)


def completed(sounding: Sounding, details: Details) -> Sounding:
    """What the file itself states always stands."""
    if details.position.is_known and not sounding.position.is_known:
        sounding = replace(sounding, position=details.position)
    if details.ramp_s > 0 and not sounding.gates.ramp_s.any():
        gates = sounding.gates
        # An instrument that states its waveform counts time from the start of the ramp.
        time = gates.time_s - np.where(np.isfinite(gates.on_time_s), details.ramp_s, 0)
        sounding = replace(sounding, gates=replace(gates, time_s=time, ramp_s=np.full(len(time), details.ramp_s)))
    return sounding


def lacks_of(sounding: Sounding) -> list[str]:
    lacks = {
        "No position: it stays off the map.": not sounding.position.is_known,
        "No ramp time: an instant turn-off is modelled.": not sounding.gates.ramp_s.any(),
    }
    return [text for text, applies in lacks.items() if applies]
