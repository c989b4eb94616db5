"""Faults that show in one station's tipper."""

import numpy as np

from core.mt.masks import masks_over
from core.mt.median import median_of
from core.mt.quality.curves import lasting
from core.mt.quality.findings import Finding, QualityThresholds, band_of, clusters, in_words
from core.mt.station import Station

_BOTH = "tx", "ty"
_FEWEST_POINTS = 5


def tipper_findings(station: Station, limits: QualityThresholds) -> list[Finding]:
    period, value = station.period_s, station.tipper.value[:, 0]
    present = np.any(np.isfinite(value), axis=1)
    if copied := _copied_channel(value[np.isfinite(value).all(axis=1)]):
        band = band_of(period, present)
        message = (
            f"The tipper is real and constant {in_words(band)}: Hz is a copy of {copied}. "
            "Check the channel assignment and the vertical coil."
        )
        return [Finding("tipper_copy", "error", message, band, tuple(masks_over(period, present, _BOTH)), True)]

    size = np.sqrt(np.nansum(np.abs(value) ** 2, axis=1))
    large = lasting(period, size > limits.largest_tipper, present, limits.bad_decades)
    findings = []
    for cluster in clusters(period, large):
        band, is_most = band_of(period, cluster), 100 * cluster.sum() >= limits.redo_percent * present.sum()
        cause = (
            "a wrong gain or calibration of Hz, or a loose coil" if is_most else "noise on Hz, or a strong conductor"
        )
        message = f"The tipper is too large {in_words(band)}, at about {median_of(size[cluster]):.2g}: {cause}."
        points = tuple(masks_over(period, cluster, _BOTH))
        findings.append(Finding("tipper_large", "error" if is_most else "warning", message, band, points, True))
    return findings


def _copied_channel(tipper: np.ndarray) -> str:
    """Induction makes a tipper complex and changes it with period. A copy of a channel does neither."""
    if len(tipper) < _FEWEST_POINTS:
        return ""
    level = median_of(tipper.real, axis=0)
    size, stray = np.hypot(*level), np.linalg.norm(tipper - level, axis=1)
    if size < 0.5 or np.mean(stray < 0.12 * size) < 0.7:
        return ""
    return (
        "a horizontal channel" if np.abs(level).min() > 0.2 * size else "Hx" if abs(level[0]) > abs(level[1]) else "Hy"
    )
