"""Which gates of a sounding can be inverted."""

import numpy as np

from core.arrays import BoolArray
from core.tem.sounding import Sounding

_LEAST_SIGNAL_TO_NOISE = 2.0
_LEAST_RELATIVE_DECAY = 1e-4


def usable_gates(sounding: Sounding) -> BoolArray:
    """False for gates that are rejected, missing, inside the ramp, negative, saturated or lost in noise."""
    time, voltage = sounding.gates.time_s, sounding.voltage
    usable = ~sounding.rejected & (time > 0) & (voltage > 0)
    usable &= ~(voltage < _LEAST_SIGNAL_TO_NOISE * sounding.voltage_error)
    for moment in np.split(np.arange(len(time)), np.flatnonzero(np.diff(time) < 0) + 1):
        usable[moment] &= _on_the_decay(sounding, moment, usable[moment])
    return usable


def _on_the_decay(sounding: Sounding, moment: np.ndarray, usable: BoolArray) -> BoolArray:
    """From the receiver's recovery to where the signal first sinks into the noise."""
    voltage = np.where(usable, sounding.voltage[moment], 0)
    keep = np.ones(len(moment), dtype=bool)
    if not usable.any():
        return keep
    # Gates before the peak are nearly always the instrument's recovery; a flat top is its saturation.
    peak = int(voltage.argmax())
    at_peak = voltage >= voltage[peak] * (1 - _LEAST_RELATIVE_DECAY)
    first = int(np.flatnonzero(at_peak)[-1]) + 1 if at_peak.sum() > 1 else peak
    keep[:first] = False
    # Past two lost gates in a row, one that happens to be positive is noise too.
    lost = ~usable & ~sounding.rejected[moment] & np.isfinite(sounding.voltage[moment]) & keep
    twice = np.flatnonzero(lost[:-1] & lost[1:])
    if len(twice):
        keep[twice[0] :] = False
    return keep
