"""Strike by four methods, and what a set of stations agrees on."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from core.mt.dimensionality.invariants import Invariants
from core.mt.stack import Stack

_LEAST_PHASE_SPLIT_DEG = 3.0
_LARGEST_STRIKE_ERROR_DEG = 15.0
_SHORTEST_ARROW = 0.05
_LEAST_SUPPORT = 0.3
_FEWEST_ARROWS = 3
_LEAST_SHARE_WITH_STRIKE = 0.25


@dataclass(frozen=True)
class Direction:
    """The mean of directions that repeat after some angle. NaN if there are none."""

    mean_deg: float
    spread_deg: float
    """The circular standard deviation."""
    count: int


def strikes_of(stack: Stack, invariants: Invariants) -> dict[str, FloatArray]:
    """From north, by method; NaN where the data have no direction to speak of.

    Those of the impedance run from 0 to 90°, and could as well be 90° more. The tipper's runs from 0 to 180°.
    """
    value, error = invariants.value, {name: np.nan_to_num(each) for name, each in invariants.error.items()}
    split = value["pt_phimax"] - value["pt_phimin"]
    is_split = split > np.maximum(_LEAST_PHASE_SPLIT_DEG, 2 * np.hypot(error["pt_phimax"], error["pt_phimin"]))
    methods = {
        "Phase tensor": ("pt_azimuth", is_split),
        "Swift": ("swift_strike", value["bahr_sigma"] > np.maximum(0.002, 1.5 * error["bahr_sigma"])),
        "Bahr": ("bahr_strike", is_split),
    }
    strikes = {
        method: np.where(is_clear & (error[name] < _LARGEST_STRIKE_ERROR_DEG), value[name] % 90, np.nan)
        for method, (name, is_clear) in methods.items()
    }
    return {**strikes, "Tipper": tipper_strike(stack)}


def tipper_strike(stack: Stack) -> FloatArray:
    """At right angles to the real arrow, where that is clearly longer than its error."""
    north, east = stack.tipper[..., 0].real, stack.tipper[..., 1].real
    error = np.nan_to_num(np.linalg.norm(stack.tipper_error, axis=-1))
    is_clear = np.hypot(north, east) > np.maximum(_SHORTEST_ARROW, 2 * error)
    return np.where(is_clear, (np.degrees(np.arctan2(east, north)) + 90) % 180, np.nan)


def mean_direction(angles_deg: FloatArray, repeat_deg: float) -> Direction:
    angles = angles_deg[np.isfinite(angles_deg)]
    if len(angles) == 0:
        return Direction(np.nan, np.nan, 0)
    per_degree = 2 * np.pi / repeat_deg
    mean = np.exp(1j * per_degree * angles).mean()
    spread = np.sqrt(-2 * np.log(np.clip(abs(mean), 1e-12, 1))) / per_degree
    return Direction(float(np.angle(mean) / per_degree % repeat_deg), float(abs(spread)), len(angles))


def phase_tensor_strike(strike_deg: FloatArray, tensors: int) -> Direction:
    """The mean of those that are determined; NaN if they are so few of the tensors that noise could have made them."""
    is_enough = np.isfinite(strike_deg).sum() >= _LEAST_SHARE_WITH_STRIKE * tensors
    return mean_direction(strike_deg if is_enough else np.empty(0), 90)


def supported_strike(strike_deg: float, tipper_strike_deg: FloatArray) -> float:
    """Whichever of a strike and the one 90° on lies across the real arrows, from 0 to 180°; NaN if neither does."""
    angles = tipper_strike_deg[np.isfinite(tipper_strike_deg)]
    if len(angles) < _FEWEST_ARROWS:
        return np.nan
    support = np.cos(2 * np.radians(angles - strike_deg)).mean()
    return float((strike_deg + 90 * (support < 0)) % 180) if abs(support) >= _LEAST_SUPPORT else np.nan
