"""Periods and components that a station lacks."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.arrays import BoolArray, FloatArray
from core.mt.median import median_of
from core.mt.quality.curves import is_dead_band
from core.mt.quality.findings import Finding, QualityThresholds, band_of, in_words, listed
from core.mt.responses import Band
from core.mt.station import Station

_NEARLY_ALL = 0.9


def coverage_findings(stations: Sequence[Station], limits: QualityThresholds) -> list[list[Finding]]:
    """A list a station. What is usual for the survey is not a fault: some surveys measure only a tipper."""
    present = [np.isfinite(each.impedance.value[:, [0, 1], [1, 0]].T) for each in stations]
    spans = np.array([_span(each.period_s, modes) for each, modes in zip(stations, present, strict=True)])
    usual = median_of(spans, axis=0)
    has = np.array(
        [[*np.any(modes, axis=1), each.tipper.has_data] for each, modes in zip(stations, present, strict=True)]
    )
    share_of_others = (has.sum(axis=0) - has) / max(len(stations) - 1, 1)
    return [
        [
            *(_absent(has[at], share_of_others[at]) if not station.interstation.has_data or has[at].any() else ()),
            *_gaps(station.period_s, present[at], limits),
            *_short(spans[at], usual, limits),
        ]
        for at, station in enumerate(stations)
    ]


def _span(period_s: FloatArray, modes: BoolArray) -> Band:
    """Where both curves have data, if there are two."""
    bands = [band_of(period_s, row) for row in modes if row.any()]
    return (max(low for low, _ in bands), min(high for _, high in bands)) if bands else (np.nan, np.nan)


def _absent(has: BoolArray, share_of_others: FloatArray) -> Iterator[Finding]:
    if has[0] != has[1]:
        mode, channel = ("yx", "Ey") if has[0] else ("xy", "Ex")
        yield Finding("missing_component", "error", f"There is no {mode} curve: {channel} was lost, or not exported.")
    elif not has[0] and share_of_others[0] > 0.5:
        yield Finding("missing_component", "error", "There is no impedance: the electric channels were lost.")
    if not has[2] and share_of_others[2] >= _NEARLY_ALL:
        yield Finding("missing_component", "warning", "There is no tipper, unlike the other stations: Hz was lost.")


def _gaps(period_s: FloatArray, present: BoolArray, limits: QualityThresholds) -> Iterator[Finding]:
    gaps: dict[Band, list[str]] = {}
    for mode, row in zip(("xy", "yx"), present, strict=True):
        period = period_s[row]
        step = np.diff(np.log10(period))
        for at in np.flatnonzero(step > limits.gap_decades):
            if step[at] > 2.5 * median_of(step):
                gaps.setdefault((float(period[at]), float(period[at + 1])), []).append(mode)
    for band, modes in gaps.items():
        cause = "the dead band, where the natural signal is weak" if is_dead_band(band) else "a lost or rejected band"
        yield Finding("gap", "warning", f"There is a gap in {listed(modes)} {in_words(band)}: {cause}.", band)


def _short(span: FloatArray, usual: FloatArray, limits: QualityThresholds) -> Iterator[Finding]:
    ends = (
        ((usual[0], span[0]), "the high-frequency band was not recorded, or was rejected"),
        ((span[1], usual[1]), "the recording stopped early"),
    )
    for (low, high), cause in ends:
        lost = np.log10(high / low)
        if lost > limits.short_decades:
            is_most = 100 * lost >= limits.redo_percent * np.log10(usual[1] / usual[0])
            message = (
                f"The period range is short: it lacks data {in_words((low, high))} that most stations have; {cause}."
            )
            yield Finding("short_range", "error" if is_most else "warning", message, (float(low), float(high)))
