"""Faults of the whole station that a fix undoes exactly: channels, the sign of time, and units."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.mt.masks import masks_over
from core.mt.median import median_of
from core.mt.quality.findings import Finding, QualityThresholds, band_of, in_words, rounded
from core.mt.station import Station

Fixes = tuple[str, ...]

_MOST = 0.7
_CLEARLY_BETTER = 0.08


@dataclass(frozen=True)
class Symptom:
    check: str
    seen: str
    causes: dict[Fixes, str]
    """Each fix that would cure it, with the mistake that it undoes. Impedance alone cannot tell them apart."""


# By the places and signs that Zxy and -Zyx of a sound station have come to take.
_MISWIRINGS: dict[tuple[tuple[int, int], tuple[int, int]], Symptom] = {
    ((0, -1), (-1, 0)): Symptom(
        "reversed_channel",
        "Phase xy is off by 180°",
        {("ex",): "the Ex dipole is reversed", ("hy",): "the Hy coil is reversed"},
    ),
    ((0, 1), (1, 0)): Symptom(
        "reversed_channel",
        "Phase yx is off by 180°",
        {("ey",): "the Ey dipole is reversed", ("hx",): "the Hx coil is reversed"},
    ),
    ((0, -1), (1, 0)): Symptom(
        "reversed_channel",
        "Both phases are off by 180°",
        {
            ("ex", "ey"): "both dipoles are reversed",
            ("hx", "hy"): "both horizontal coils are reversed",
            ("ex", "hx"): "Ex and Hx are reversed",
            ("ey", "hy"): "Ey and Hy are reversed",
            ("swap_e", "swap_h"): "x and y are swapped in both E and H",
        },
    ),
    ((-1, 0), (0, 1)): Symptom(
        "swapped_channels", "The curves lie in Zxx and Zyy", {("swap_e",): "Ex and Ey are swapped"}
    ),
    ((1, 0), (0, -1)): Symptom(
        "swapped_channels", "The curves lie in Zxx and Zyy", {("swap_h",): "Hx and Hy are swapped"}
    ),
    ((1, 0), (0, 1)): Symptom(
        "swapped_channels",
        "The curves lie in Zxx and Zyy",
        {
            ("swap_e", "ey"): "the dipoles are swapped and one is reversed",
            ("swap_h", "hx"): "the coils are swapped and one is reversed",
        },
    ),
    ((-1, 0), (0, -1)): Symptom(
        "swapped_channels",
        "The curves lie in Zxx and Zyy",
        {
            ("swap_e", "ex"): "the dipoles are swapped and one is reversed",
            ("swap_h", "hy"): "the coils are swapped and one is reversed",
        },
    ),
}
_SOUND = (0, 1), (-1, 0)
_TIME = Symptom(
    "time_sign",
    "Phases have the wrong sign",
    {("time",): "the sign of time is exp(-iωt), and the file does not say so"},
)
_TOO_LOW: dict[Fixes, str] = {("from_ohms",): "the units of Z are ohms", ("to_si",): "Z is 1000 times too small"}
_TOO_HIGH: dict[Fixes, str] = {
    ("from_si",): "the units of Z are V/m/T",
    ("to_ohms",): "Z was converted from ohms twice",
}


def symptoms_of(station: Station, limits: QualityThresholds) -> Iterator[Symptom]:
    impedance = np.nan_to_num(station.impedance.value)
    size = np.linalg.norm(impedance, axis=2, keepdims=True)
    has_data = size.any(axis=(1, 2))
    if not has_data.any():
        return
    # Rows of unit size, so that static shift has no say.
    rows = (impedance / np.where(size > 0, size, 1))[has_data]
    relative_error = np.nansum(station.impedance.error, axis=(1, 2))[has_data] / size.sum(axis=(1, 2))[has_data]
    weight = 1 / np.maximum(relative_error, 0.1)
    weight /= weight.sum()
    if weight @ ((rows.real * rows.imag).sum(axis=(1, 2)) < 0) > _MOST:
        rows = rows.conj()
        yield _TIME
    if miswiring := _miswiring(rows, weight):
        yield miswiring
    resistivity = 0.2 * station.period_s[:, None] * np.where(size > 0, size, np.nan)[..., 0] ** 2
    typical = median_of(resistivity, axis=0)
    level = float(np.exp(np.nanmean(np.log(typical))))
    if not limits.lowest_resistivity <= level <= limits.highest_resistivity:
        causes = _TOO_LOW if level < limits.lowest_resistivity else _TOO_HIGH
        yield Symptom("units", f"Resistivity is about {rounded(level, 1)} Ω·m", causes)


def _miswiring(rows: ComplexArray, weight: FloatArray) -> Symptom | None:
    """The pattern that most periods fit far better than the sound one."""
    patterns = [_SOUND, *_MISWIRINGS]
    in_quadrant = (rows * (1 - 1j) / np.sqrt(2)).real
    fit = np.einsum("pij,kij->kp", in_quadrant, patterns) / np.maximum((rows != 0).any(axis=2).sum(axis=1), 1)
    score = fit @ weight
    best = int(np.argmax(score > score.max() - 1e-9))
    # Distortion turns the fields but does not mirror them, so a mirrored tensor is proof by itself.
    is_mirrored = weight @ (np.linalg.det(in_quadrant) < -0.1) > _MOST
    if is_mirrored:
        mirrors = np.flatnonzero(np.linalg.det(patterns) < 0)
        return _MISWIRINGS[patterns[mirrors[score[mirrors].argmax()]]]
    is_clear = score[best] > 0.6 and weight @ (fit[0] < 0.25) > _MOST
    return _MISWIRINGS[patterns[best]] if best and is_clear else None


def wiring_finding(station: Station, symptom: Symptom, unlikeness: Sequence[float]) -> Finding:
    """`unlikeness` says for each cause how unlike its neighbours the station would be once that is undone."""
    ranked = sorted(zip(unlikeness, symptom.causes, strict=True), key=lambda each: round(each[0], 6))
    causes = [symptom.causes[fixes] for _, fixes in ranked]
    if len(causes) == 1:
        cause = causes[0]
    elif symptom.check == "units":
        cause = f"probably {causes[0]}, or else {causes[1]}"
    elif ranked[1][0] - ranked[0][0] > _CLEARLY_BETTER:
        cause = f"judging by its neighbours, probably {causes[0]}, or else {causes[1]}"
    else:
        cause = f"{causes[0]}, or {causes[1]}; only the field notes can tell which"
    present = np.any(np.isfinite(station.impedance.value), axis=(1, 2))
    band = band_of(station.period_s, present)
    modes = [mode for mode in ("xy", "yx") if f"Phase {mode}" in symptom.seen] or ["xy", "yx"]
    return Finding(
        symptom.check,
        "error",
        f"{symptom.seen} {in_words(band)}: {cause}.",
        band,
        tuple(masks_over(station.period_s, present, modes)),
        fixes=tuple(fixes for _, fixes in ranked),
    )
