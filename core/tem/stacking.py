"""From an instrument's sweeps to one decay."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from core.arrays import BoolArray, FloatArray
from core.tem.sounding import Gates


@dataclass(frozen=True, eq=False)
class Sweep:
    """One recorded decay, already in V/(A m²)."""

    gates: Gates
    voltage: FloatArray
    error: FloatArray
    rejected: BoolArray
    channel: str = ""

    @classmethod
    def plain(cls, time_s: FloatArray, ramp_s: float, voltage: FloatArray, error: FloatArray) -> "Sweep":
        """One pulse, with no gate rejected, and gates in any order."""
        order = np.argsort(time_s, kind="stable")
        return cls(
            Gates.after_one_pulse(time_s[order], ramp_s), voltage[order], error[order], np.zeros(len(order), dtype=bool)
        )


def stack_sweeps(sweeps: Sequence[Sweep]) -> Sweep:
    """Average the sweeps that share a channel and gates, and set those moments one after another.

    A gate's error is the larger of the mean's standard error and what the stated errors give.
    """
    moments: dict[tuple[str, bytes, bytes], list[Sweep]] = {}
    for sweep in sweeps:
        moments.setdefault((sweep.channel, sweep.gates.time_s.tobytes(), sweep.gates.ramp_s.tobytes()), []).append(
            sweep
        )
    stacks = sorted(map(_stack, moments.values()), key=lambda each: each.gates.time_s.max())
    gates = Gates(*(np.concatenate([getattr(each.gates, field.name) for each in stacks]) for field in fields(Gates)))
    return Sweep(
        gates,
        np.concatenate([each.voltage for each in stacks]),
        np.concatenate([each.error for each in stacks]),
        np.concatenate([each.rejected for each in stacks]),
    )


def _stack(sweeps: list[Sweep]) -> Sweep:
    voltage = np.array([each.voltage for each in sweeps])
    good = np.isfinite(voltage) & ~np.array([each.rejected for each in sweeps])
    rejected = ~good.any(axis=0)
    # A gate that every sweep rejects is still averaged, so that it can be shown as masked.
    counted = np.where(rejected, np.isfinite(voltage), good)
    count = np.where(counted.any(axis=0), counted.sum(axis=0), math.nan)
    mean = np.where(counted, voltage, 0).sum(axis=0) / count
    freedom = np.where(count > 1, count - 1, math.nan)
    scatter = np.sqrt(np.where(counted, (voltage - mean) ** 2, 0).sum(axis=0) / (count * freedom))
    stated = np.sqrt(np.where(counted, np.array([each.error for each in sweeps]) ** 2, 0).sum(axis=0)) / count
    error = np.fmax(scatter, stated)
    return Sweep(sweeps[0].gates, mean, np.where(error > 0, error, math.nan), rejected)
