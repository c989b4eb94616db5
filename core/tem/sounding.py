"""One TEM sounding."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.arrays import MU_0, BoolArray, FloatArray
from core.geography import Position

ArrayKind = Literal["central", "coincident"]


@dataclass(frozen=True)
class Loop:
    """A rectangular transmitter loop on the ground, and where its receiver is."""

    array: ArrayKind
    side_x_m: float
    side_y_m: float

    @property
    def area_m2(self) -> float:
        return self.side_x_m * self.side_y_m


@dataclass(frozen=True, eq=False)
class Gates:
    """When each gate is read. All times in seconds."""

    time_s: FloatArray
    """From the end of the turn-off ramp."""
    ramp_s: FloatArray
    on_time_s: FloatArray
    """Length of a current pulse; NaN for a current that has been on for ever."""
    half_cycle_s: FloatArray
    """From one turn-off to the next, of opposite sign; NaN for a single pulse."""

    @classmethod
    def after_one_pulse(cls, time_s: FloatArray, ramp_s: FloatArray | float) -> "Gates":
        never = np.full(len(time_s), np.nan)
        return cls(time_s, np.zeros(len(time_s)) + ramp_s, never, never)

    def pick(self, which: BoolArray) -> "Gates":
        return Gates(self.time_s[which], self.ramp_s[which], self.on_time_s[which], self.half_cycle_s[which])


@dataclass(frozen=True, eq=False)
class Sounding:
    """A decay in V/(A m²): per ampere-turn and per square metre of receiver.

    Gates ascend in time within each transmitter moment, and the moments follow one another.
    """

    name: str
    position: Position
    loop: Loop
    gates: Gates
    voltage: FloatArray
    voltage_error: FloatArray
    rejected: BoolArray
    """Gates that the instrument or its operator marked as unusable, or that its turn-off is known to spoil."""
    notes: tuple[str, ...] = ()
    used_by_hand: tuple[int, ...] = ()
    masked_by_hand: tuple[int, ...] = ()


def late_time_resistivity(loop: Loop, time_s: FloatArray, voltage: FloatArray) -> FloatArray:
    """Late-time apparent resistivity (ohm-m): μ0/(4πt) · (2 μ0 A/(5 t v))^(2/3). NaN unless t, v > 0."""
    time_s = np.where((voltage > 0) & (time_s > 0), time_s, np.nan)
    return MU_0 / (4 * np.pi * time_s) * (2 * MU_0 * loop.area_m2 / (5 * time_s * voltage)) ** (2 / 3)
