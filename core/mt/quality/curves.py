"""Faults that show in one station's own impedance curves."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import BoolArray, ComplexArray, FloatArray
from core.mt.dplus import dplus_fit
from core.mt.masks import masks_over, runs_of
from core.mt.median import median_of
from core.mt.quality.findings import (
    Finding,
    QualityThresholds,
    Severity,
    band_of,
    clusters,
    in_words,
    listed,
)
from core.mt.responses import Band
from core.mt.station import Station

DEAD_BANDS: tuple[Band, ...] = (2e-4, 1e-3), (0.2, 10.0)
"""Where the natural signal is weakest."""

_MODES = "xy", "yx"
_FEWEST_POINTS = 3
_SPIKE_REACH = 3
_NEIGHBOUR_PAIRS = np.triu_indices(2 * _SPIKE_REACH, 1)
_NEAR_FIELD_PHASE_DEG = 10.0
_SAME_PHASE_DEG = 5.0
_RAGGED_DECADES = 0.4


@dataclass(frozen=True, eq=False)
class _Curves:
    """Zxy and -Zyx as two rows, which a sound station has in the first quadrant."""

    period_s: FloatArray
    impedance: ComplexArray
    error: FloatArray
    """Relative to |Z|; zero where none is stated."""
    limits: QualityThresholds

    @property
    def present(self) -> BoolArray:
        return np.asarray(np.isfinite(self.impedance))

    def findings(
        self, check: str, bad: BoolArray, words: Callable[[str, Band], str], mask: bool, ragged_decades: float = 0
    ) -> Iterator[Finding]:
        """One for each cluster of bad points: an error if they are most of a curve, minor if close to an end."""
        for cluster in clusters(self.period_s, bad[0] | bad[1]) if bad.any() else ():
            modes = {mode: row for mode, row in zip(_MODES, bad & cluster, strict=True) if row.any()}
            points = tuple(each for mode, row in modes.items() for each in masks_over(self.period_s, row, [mode]))
            share = ((bad & cluster).sum(axis=1) / np.maximum(self.present.sum(axis=1), 1)).max()
            band, span = band_of(self.period_s, cluster), band_of(self.period_s, np.any(self.present, axis=0))
            severity: Severity = "warning"
            if 100 * share >= self.limits.redo_percent:
                severity = "error"
            elif np.log10(min(band[1] / span[0], span[1] / band[0])) < ragged_decades:
                severity = "minor"
            yield Finding(check, severity, words(listed(list(modes)), band), band, points, mask)

    def lasting(self, bad: BoolArray) -> BoolArray:
        """The bad points that lie in stretches long enough to matter."""
        rows = zip(bad, self.present, strict=True)
        return np.array([lasting(self.period_s, *row, self.limits.bad_decades) for row in rows])


def lasting(period_s: FloatArray, bad: BoolArray, present: BoolArray, decades: float) -> BoolArray:
    """Of the bad points, those in runs of at least three that span so many decades. One good point breaks no run."""
    kept = np.zeros(len(bad), dtype=bool)
    if np.count_nonzero(bad) < _FEWEST_POINTS:
        return kept
    at = np.flatnonzero(present)
    for run in runs_of(bad[at], bridge=1):
        rows = at[run][bad[at[run]]]
        if len(rows) >= _FEWEST_POINTS and np.log10(period_s[rows[-1]] / period_s[rows[0]]) >= decades - 0.01:
            kept[rows] = True
    return kept


def is_dead_band(band: Band) -> bool:
    return any(
        band[0] > low / 4 and band[1] < high * 4 and band[0] < high and band[1] > low for low, high in DEAD_BANDS
    )


def curve_findings(station: Station, limits: QualityThresholds) -> list[Finding]:
    """Each bad point is reported once, by the most specific check."""
    impedance = station.impedance.value[:, [0, 1], [1, 0]].T * [[1], [-1]]
    impedance = np.where(impedance == 0, np.nan, impedance)
    stated = station.impedance.error[:, [0, 1], [1, 0]].T / np.abs(impedance)
    curves = _Curves(station.period_s, impedance, np.nan_to_num(stated), limits)
    is_noisy = 100 * curves.error > limits.error_percent
    near_field, is_cut_off = _near_field(curves, curves.present & ~is_noisy)
    beyond_deg = _beyond_quadrant_deg(curves) - np.degrees(2 * curves.error)
    outside = curves.lasting(beyond_deg > limits.quadrant_margin) & ~near_field
    noisy = curves.lasting(is_noisy) & ~outside
    spikes = _spikes(curves) & ~(near_field | outside | noisy)
    sound = curves.present & ~(is_noisy | near_field | spikes | (beyond_deg > 0))
    unfitted = _unfitted(curves, sound)
    # Current channelling takes phases out of their quadrant in faultless data, so that is no reason to go back.
    quadrant = curves.findings("phase_quadrant", outside, _quadrant_words, mask=False)
    return [
        *curves.findings("near_field", near_field, _near_field_words, mask=is_cut_off),
        *(replace(each, severity="warning") for each in quadrant),
        *curves.findings("dplus", curves.lasting(unfitted), _dplus_words, False, 2 * _RAGGED_DECADES),
        *curves.findings("spike", spikes, _spike_words, True, _RAGGED_DECADES),
        *_large_errors(curves, noisy),
        *_missing_errors(curves, curves.present & ~(stated > 0)),
        *_split(curves, np.all(sound & ~unfitted, axis=0)),
    ]


def _near_field_words(modes: str, band: Band) -> str:
    return (
        f"The resistivity of {modes} rises with a slope of 1 {in_words(band)}: the near field of a man-made source, "
        "such as a railway or a pipeline, unless the ground below is very resistive."
    )


def _quadrant_words(modes: str, band: Band) -> str:
    return (
        f"The phase of {modes} is out of its quadrant {in_words(band)}: coherent noise, or strong current channelling."
    )


def _dplus_words(modes: str, band: Band) -> str:
    return (
        f"Resistivity and phase of {modes} disagree {in_words(band)}: no layered earth gives both (D+). "
        "Suspect bias from noise, or a wrong calibration."
    )


def _spike_words(modes: str, band: Band) -> str:
    return (
        f"There {'is a spike' if band[0] == band[1] else 'are spikes'} in {modes} {in_words(band)}: narrow-band noise."
    )


def _beyond_quadrant_deg(curves: _Curves) -> FloatArray:
    return np.asarray(np.abs(np.angle(curves.impedance * (1 - 1j), deg=True)) - 45)


def _near_field(curves: _Curves, usable: BoolArray) -> tuple[BoolArray, bool]:
    """The points, and whether the curve falls back right after them, as no earth makes it do.

    In the near field |Z| is constant and E and H are in phase. So they are over a conductive cover on a resistive
    basement, but there the rise levels off gently; such a rise is passed over.
    """
    found, is_cut_off = np.zeros(usable.shape, dtype=bool), False
    for row, used in enumerate(usable):
        at = np.flatnonzero(used)
        decade, size = np.log10(curves.period_s[at]), np.log10(np.abs(curves.impedance[row, at]))
        in_phase = np.abs(np.angle(curves.impedance[row, at], deg=True)) < _NEAR_FIELD_PHASE_DEG
        runs = [(run, curves.limits.bad_decades) for run in runs_of(in_phase, bridge=1)]
        runs += [(run, 1.0) for run in runs_of(np.abs(size - size[-1:]) < 0.04)[-1:]]
        for run, shortest in runs:
            if run.stop - run.start < _FEWEST_POINTS or np.ptp(decade[run]) < max(shortest, 0.1):
                continue
            level = 2 * size + decade
            after = level[run.stop :][decade[run.stop :] < decade[run.stop - 1] + 0.6]
            falls_back = len(after) > 1 and bool(median_of(after) < level[run.stop - 1] - 0.1)
            never_levels = falls_back or decade[-1] - decade[run.stop - 1] < _RAGGED_DECADES
            if never_levels and np.polyfit(decade[run], level[run], 1)[0] >= curves.limits.near_field_slope:
                found[row, at[run]] = True
                is_cut_off |= falls_back
    return found, is_cut_off


def _spikes(curves: _Curves) -> BoolArray:
    """Points off the line through their neighbours by far more than their error and the neighbours' own scatter."""
    found = np.zeros(curves.impedance.shape, dtype=bool)
    for row, present in enumerate(curves.present):
        at = np.flatnonzero(present)
        if len(at) <= 2 * _SPIKE_REACH:
            continue
        period, index = curves.period_s[at], np.arange(len(at))
        first = np.clip(index - _SPIKE_REACH, 0, len(at) - 2 * _SPIKE_REACH - 1)
        others = first[:, None] + np.arange(2 * _SPIKE_REACH)
        others += others >= index[:, None]
        offset = np.log(period[others] / period[:, None])
        logarithm = np.log(curves.impedance[row, at] * (1 - 1j))
        parts = np.array([logarithm.real, logarithm.imag])
        # Theil and Sen's line, which one more spike among the neighbours does not move.
        early, late = _NEIGHBOUR_PAIRS
        near, run = parts[:, others], offset[:, late] - offset[:, early]
        slope = median_of((near[..., late] - near[..., early]) / np.where(run > 0, run, np.nan))
        levelled = near - slope[..., None] * offset
        expected = median_of(levelled)
        away, scatter = np.hypot(*(parts - expected)), median_of(np.hypot(*(levelled - expected[..., None])))
        # A curve may bend away at its ends and over wide steps, where the line is only a guess.
        allowance = np.where((index == 0) | (index == len(at) - 1), 2, 1) * np.maximum(1, np.ptp(offset, axis=1) / 2.5)
        limit = allowance * np.log1p(curves.limits.spike_percent / 100)
        found[row, at] = (away > limit) & (away > 3 * curves.error[row, at]) & (away > 5 * scatter)
    return found


def _unfitted(curves: _Curves, sound: BoolArray) -> BoolArray:
    tolerance = curves.limits.dplus_percent / 100
    misfit = np.zeros(sound.shape)
    for row, (impedance, used) in enumerate(zip(curves.impedance, sound, strict=True)):
        if used.sum() >= 2 * _FEWEST_POINTS:
            period, data = curves.period_s[used], impedance[used]
            error = weighted = np.hypot(curves.error[row, used], tolerance / 3)
            # Points that miss are given less weight, or a fault in one band would be blamed on the whole curve.
            for _ in range(5):
                misfit[row, used] = np.abs(np.log(dplus_fit(period, data, weighted * np.abs(data), 3) / data + 1e-30))
                if (misfit[row] > tolerance).sum() < 2:
                    break
                weighted = np.maximum(error, misfit[row, used])
    return (misfit > tolerance) & (misfit > 2.5 * curves.error)


def _large_errors(curves: _Curves, noisy: BoolArray) -> Iterator[Finding]:
    def words(modes: str, band: Band) -> str:
        cause = "noise or too short a recording"
        if is_dead_band(band):
            cause = "the dead band, where the natural signal is weak"
        elif band[0] > np.sqrt(curves.period_s[0] * curves.period_s[-1]) and band[1] == curves.period_s[-1]:
            cause = "the recording is too short for these periods"
        return f"Errors of {modes} exceed {curves.limits.error_percent:g} % {in_words(band)}: {cause}."

    return curves.findings("large_errors", noisy, words, True, 2 * _RAGGED_DECADES)


def _missing_errors(curves: _Curves, unstated: BoolArray) -> Iterator[Finding]:
    unstated = curves.lasting(unstated) | (unstated & (unstated == curves.present).all(axis=1, keepdims=True))
    if unstated.any():
        band = band_of(curves.period_s, np.any(unstated, axis=0))
        modes = [mode for mode, row in zip(_MODES, unstated, strict=True) if row.any()]
        message = f"Errors of {listed(modes)} are missing or zero {in_words(band)}: export the station with variances."
        points = tuple(masks_over(curves.period_s, np.any(unstated, axis=0), modes))
        yield Finding("missing_errors", "warning", message, band, points)


def _split(curves: _Curves, sound: BoolArray) -> Iterator[Finding]:
    """Apart but parallel, and with one phase, over the first decade and a half of sound data."""
    if not sound.any():
        return
    start = sound & (curves.period_s <= 30 * curves.period_s[sound][0])
    ratio = np.log(curves.impedance[0, start] / curves.impedance[1, start])
    level = float(median_of(2 * ratio.real))
    if len(ratio) < _FEWEST_POINTS or abs(level) < np.log(curves.limits.split_factor):
        return
    if median_of(np.abs(ratio.imag)) < np.radians(_SAME_PHASE_DEG) and median_of(np.abs(2 * ratio.real - level)) < 0.2:
        band = band_of(curves.period_s, start)
        message = (
            f"xy lies {np.exp(abs(level)):,.1f} times {'above' if level > 0 else 'below'} yx {in_words(band)}, "
            "parallel and with the same phase: static shift, or a wrong dipole length."
        )
        yield Finding("static_shift", "warning", message, band, tuple(masks_over(curves.period_s, start, _MODES)))
