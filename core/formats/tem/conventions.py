"""What every TEM reader does last."""

from collections.abc import Sequence

import numpy as np

from core.errors import FormatError
from core.geography import Position
from core.tem.sounding import Loop, Sounding
from core.tem.stacking import Sweep, stack_sweeps


def finished_sounding(
    name: str, position: Position, loop: Loop, sweeps: Sequence[Sweep], notes: Sequence[str] = ()
) -> Sounding:
    if not (0 < loop.side_x_m < 1e5 and 0 < loop.side_y_m < 1e5):
        raise FormatError(f"sounding {name} gives no size for its loop")
    if not sweeps or not all(len(each.voltage) and np.isfinite(each.gates.time_s).all() for each in sweeps):
        raise FormatError(f"sounding {name} has no gates, or a gate without a time")
    decay = stack_sweeps(sweeps)
    return Sounding(name, position, loop, decay.gates, decay.voltage, decay.error, decay.rejected, tuple(notes))
