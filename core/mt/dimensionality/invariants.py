"""The phase tensor, the parameters of Swift and Bahr, and the WAL invariants, with propagated errors.

With S1 = Zxx + Zyy, S2 = Zxy + Zyx, D1 = Zxx - Zyy, D2 = Zxy - Zyx and [a, b] = Re a Im b - Im a Re b.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from core.mt.stack import Stack

STRIKES = {
    "pt_alpha": 180,
    "pt_azimuth": 180,
    "swift_strike": 90,
    "bahr_strike": 90,
    "wal_strike_re": 90,
    "wal_strike_im": 90,
}
"""Directions, with the angle after which each repeats."""

_ROOTS = "bahr_mu", "bahr_eta"
_STEP = 1e-7
_TENSORS_AT_ONCE = 4096
# Rows are S1, S2, D1 and D2; columns are xx, xy, yx and yy.
_SUMS = np.array([[1, 0, 0, 1], [0, 1, 1, 0], [1, 0, 0, -1], [0, 1, -1, 0]], dtype=float)


@dataclass(frozen=True, eq=False)
class Invariants:
    """Arrays of station × period by name, such as "pt_beta". Angles are in degrees, directions from north."""

    value: dict[str, FloatArray]
    error: dict[str, FloatArray]
    """One standard deviation, to first order, with the stated error on each real and imaginary part."""


def invariants_of(stack: Stack, with_errors: bool = True) -> Invariants:
    """NaN wherever an element of Z is missing; errors are NaN wherever one of its errors is."""
    impedance, error = stack.impedance.reshape(-1, 4), stack.impedance_error.reshape(-1, 4)
    starts = range(0, max(len(impedance), 1), _TENSORS_AT_ONCE)
    # Blocks that stay in the processor's cache keep the time linear in the size of the survey.
    with np.errstate(all="ignore"):
        blocks = [
            _block(impedance[rows], error[rows] if with_errors else None)
            for rows in (slice(at, at + _TENSORS_AT_ONCE) for at in starts)
        ]
    value, spread = (
        {name: np.concatenate([block[name] for block in side]).reshape(stack.period_s.shape) for name in side[0]}
        for side in zip(*blocks, strict=True)
    )
    for name, repeat in STRIKES.items():
        value[name] = (value[name] + stack.azimuth_deg[:, None]) % repeat
    return Invariants(value, spread)


def _block(impedance: np.ndarray, error: FloatArray | None) -> tuple[dict[str, FloatArray], dict[str, FloatArray]]:
    impedance = np.where(np.isfinite(impedance).all(axis=1, keepdims=True), impedance, complex(np.nan, np.nan))
    parts = np.array([_SUMS @ impedance.real.T, _SUMS @ impedance.imag.T])
    value = _formulas(*parts)
    spread = (
        {name: np.full(len(impedance), np.nan) for name in value} if error is None else _spread(parts, error, value)
    )
    for name in _ROOTS:
        # A root's slope is infinite at zero, so the interval is carried through instead.
        square, width = np.abs(value[name]), spread[name]
        value[name] = np.sqrt(square)
        spread[name] = (np.sqrt(square + width) - np.sqrt(np.maximum(square - width, 0))) / 2
    for numbers in (*value.values(), *spread.values()):
        numbers[np.isinf(numbers)] = np.nan
    return value, spread


def _spread(parts: FloatArray, error: FloatArray, value: dict[str, FloatArray]) -> dict[str, FloatArray]:
    """Each of the eight numbers of Z is moved in turn."""
    step = _STEP * np.abs(parts).max(axis=(0, 1))
    variance = {name: np.zeros(len(step)) for name in value}
    for part, element in np.ndindex(2, 4):
        moved = parts.copy()
        moved[part] += _SUMS[:, element, None] * step
        gain = error[:, element] / step
        for name, changed in _formulas(*moved).items():
            change = changed - value[name]
            if name in STRIKES or name == "pt_beta":
                change -= 90 * np.rint(change / 90)
            variance[name] += (change * gain) ** 2
    return {name: np.sqrt(each) for name, each in variance.items()}


def _formulas(real: FloatArray, imaginary: FloatArray) -> dict[str, FloatArray]:
    """From S1, S2, D1 and D2. Bahr's μ and η come squared."""

    def bracket(first: int, second: int) -> FloatArray:
        return np.asarray(real[first] * imaginary[second] - imaginary[first] * real[second])

    def length(a: FloatArray, b: FloatArray) -> FloatArray:
        return np.sqrt(a * a + b * b)

    def angle(rise: FloatArray, run: FloatArray) -> FloatArray:
        return np.asarray(np.arctan2(rise, run) * (180 / np.pi))

    (x1, x2, x3, x4), (e1, e2, e3, e4) = real, imaginary
    s1, s2, d1, d2 = real**2 + imaginary**2
    s1_d2, d1_s2 = bracket(0, 3), bracket(2, 1)
    turn_sin, turn_cos = bracket(0, 1) - bracket(2, 3), bracket(0, 2) + bracket(1, 3)
    mixed, apart = 2 * (x3 * x2 + e3 * e2), d1 - s2
    swing = length(mixed, apart)

    # The sums and differences of Φ = (Re Z)⁻¹ Im Z are these brackets over det(Re Z).
    scale = 2 / (x1**2 - x2**2 - x3**2 + x4**2)
    trace, skew = scale * (x1 * e1 - x2 * e2 - x3 * e3 + x4 * e4), scale * (s1_d2 - d1_s2)
    split, mean = np.abs(scale) * length(turn_sin, turn_cos) / 2, length(trace, skew) / 2
    alpha, beta = angle(scale * turn_sin, scale * turn_cos) / 2, angle(skew, trace) / 2

    i1, i2, q = length(x1, x4), length(e1, e4), length(turn_sin, turn_cos)
    return {
        "pt_phimin": np.arctan(mean - split) * (180 / np.pi),
        "pt_phimax": np.arctan(mean + split) * (180 / np.pi),
        "pt_alpha": alpha,
        "pt_beta": beta,
        "pt_azimuth": alpha - beta,
        "swift_ellipticity": np.sqrt(np.maximum(d1 + s2 - swing, 0) / (d1 + s2 + swing)),
        "swift_strike": angle(-mixed, -apart) / 4,
        "bahr_kappa": np.sqrt(s1 / d2),
        "bahr_sigma": (d1 + s2) / d2,
        "bahr_mu": (np.abs(d1_s2) + np.abs(s1_d2)) / d2,
        "bahr_eta": (d1_s2 - s1_d2) / d2,
        "bahr_strike": angle(turn_sin, turn_cos) / 2,
        "wal_i1": i1 / 2,
        "wal_i2": i2 / 2,
        "wal_i3": length(x2, x3) / i1,
        "wal_i4": length(e2, e3) / i2,
        "wal_i5": (x4 * e1 + x1 * e4) / (i1 * i2),
        "wal_i6": -s1_d2 / (i1 * i2),
        "wal_i7": (d1_s2 - s1_d2) / q,
        "wal_q": q / (i1 * i2),
        "wal_strike_re": angle(-x3, x2) / 2,
        "wal_strike_im": angle(-e3, e2) / 2,
        "wal_off_diagonal": np.maximum(np.abs(x4) / i1, np.abs(e4) / i2),
    }
