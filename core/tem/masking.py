"""Which gates of a sounding can be inverted."""

import numpy as np

from core.arrays import BoolArray, FloatArray
from core.tem.sounding import Sounding

_LEAST_SIGNAL_TO_NOISE = 2.0
_LEAST_RELATIVE_DECAY = 1e-4
_LEAST_SIGNAL_TO_TAIL = 4.0
_NEARLY_FLAT = 0.7
_CLIFF_SLOPE = -2.3
_STRANDED_GATES = 2
_REVERSAL_GATES = 4
_BENT_BY_REVERSAL = 0.5


def possible_gates(sounding: Sounding) -> BoolArray:
    """Those that have a logarithm to fit: positive, and after the ramp."""
    return (sounding.gates.time_s > 0) & (sounding.voltage > 0)


def usable_gates(sounding: Sounding) -> BoolArray:
    """False for gates that are rejected, missing, inside the ramp, negative, saturated or lost in noise.

    The user's choice stands above these rules, for any gate that is possible.
    """
    usable = ~sounding.rejected & possible_gates(sounding)
    usable &= ~(sounding.voltage < _LEAST_SIGNAL_TO_NOISE * sounding.voltage_error)
    for moment in _moments(sounding):
        usable[moment] &= _on_the_decay(sounding, moment, usable[moment])
    usable[list(sounding.used_by_hand)] = True
    usable[list(sounding.masked_by_hand)] = False
    return usable & possible_gates(sounding)


def _on_the_decay(sounding: Sounding, moment: np.ndarray, usable: BoolArray) -> BoolArray:
    """From the receiver's recovery to where the signal first sinks into the noise."""
    time, measured = sounding.gates.time_s[moment], sounding.voltage[moment]
    voltage = np.where(usable, measured, 0)
    keep = np.ones(len(moment), dtype=bool)
    if not usable.any():
        return keep
    # Gates before the peak are nearly always the instrument's recovery; a flat top is its saturation.
    peak = int(voltage.argmax())
    at_peak = voltage >= voltage[peak] * (1 - _LEAST_RELATIVE_DECAY)
    first = int(np.flatnonzero(at_peak)[-1]) + 1 if at_peak.sum() > 1 else peak
    keep[: max(first, _past_a_knee(time, voltage))] = False
    # Past two lost gates in a row, one that happens to be positive is noise too.
    lost = ~usable & ~sounding.rejected[moment] & np.isfinite(measured) & keep
    twice = np.flatnonzero(lost & np.append(lost[1:], True))
    if len(twice):
        keep[twice[0] :] = False
        keep &= _clear_of_the_tail(time, measured, int(twice[0]))
    return keep


def _past_a_knee(time_s: FloatArray, voltage: FloatArray) -> int:
    """The first gate clear of a top that is nearly flat and ends in a cliff, as no earth's does; 0 if none."""
    top = np.flatnonzero(voltage > _NEARLY_FLAT * voltage.max())
    last = int(top[-1])
    if len(top) < 3 or last + 1 == len(voltage) or not 0 < voltage[last + 1] < _NEARLY_FLAT * voltage[last]:
        return 0
    return last + 2 if voltage[last + 1] / voltage[last] < (time_s[last + 1] / time_s[last]) ** _CLIFF_SLOPE else 0


def with_outlier_masked(sounding: Sounding, used: BoolArray, outlier: int) -> BoolArray:
    """Also masks a gate or two that would be left stranded beyond it, at either end of its moment."""
    kept = used.copy()
    moment = next(each for each in _moments(sounding) if outlier in each)
    gates = moment[used[moment]]
    for beyond in (gates[gates < outlier], gates[gates > outlier]):
        kept[beyond] = len(beyond) > _STRANDED_GATES
    kept[list(sounding.used_by_hand)], kept[outlier] = True, False
    return kept & used


def _moments(sounding: Sounding) -> list[np.ndarray]:
    time = sounding.gates.time_s
    return np.split(np.arange(len(time)), np.flatnonzero(np.diff(time) < 0) + 1)


def _clear_of_the_tail(time_s: FloatArray, voltage: FloatArray, tail: int) -> BoolArray:
    """Negative gates show a noise or a bias that stated errors often miss, and that bends the gates before them."""
    negative = voltage[tail:] < 0
    if not negative.any():
        return np.ones(len(voltage), dtype=bool)
    clear: BoolArray = voltage > _LEAST_SIGNAL_TO_TAIL * np.nanmedian(np.abs(voltage[tail:]))
    if negative[:_REVERSAL_GATES].sum() == _REVERSAL_GATES:
        clear &= time_s < _BENT_BY_REVERSAL * time_s[tail]
    return clear
