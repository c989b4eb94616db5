"""Comparing a station with those around it, by what galvanic distortion leaves alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import ComplexArray, FloatArray, IntArray
from core.mt.lines import nearest_sites
from core.mt.median import median_of
from core.mt.quality.findings import Finding, QualityThresholds, band_of, in_words
from core.mt.rotation import rotation_matrices
from core.mt.stack import stack_of
from core.mt.station import Station

_NEIGHBOURS = 5
_FEWEST_NEIGHBOURS = 3
_FEWEST_PERIODS = 4
_PERIODS_A_DECADE = 4


@dataclass(frozen=True, eq=False)
class Signatures:
    """Station × period, from north."""

    period_s: FloatArray
    determinant: ComplexArray
    """The root of det Z."""
    shape: FloatArray
    """Φxx - Φyy, Φxy + Φyx and Φxy - Φyx of the phase tensor, over its size."""
    tipper: FloatArray
    """Re Tx, Re Ty, Im Tx and Im Ty."""


def signatures_of(stations: Sequence[Station], period_s: FloatArray | None = None) -> Signatures:
    stack = stack_of(stations)
    if period_s is None:
        low, high = np.log10(stack.span)
        period_s = np.logspace(low, high, 1 + int(_PERIODS_A_DECADE * (high - low)))
    stack = stack.at(period_s)
    z = np.where(np.isnan(stack.impedance) & np.eye(2, dtype=bool), 0, stack.impedance)
    determinant = np.sqrt((z[..., 0, 0] * z[..., 1, 1] - z[..., 0, 1] * z[..., 1, 0]) * -1j) * np.sqrt(1j)
    turn = rotation_matrices(-stack.azimuth_deg)[:, None]
    z = turn @ stack.impedance @ turn.swapaxes(2, 3)
    tensor = (z.real[..., ::-1, ::-1].swapaxes(2, 3) * [[1, -1], [-1, 1]]) @ z.imag
    (xx, xy), (yx, yy) = np.moveaxis(tensor, (2, 3), (0, 1))
    size = np.sign(xx + yy) * np.sqrt((tensor**2).sum(axis=(2, 3)))
    shape = np.stack([xx - yy, xy + yx, xy - yx], axis=-1) / np.where(size == 0, np.nan, size)[..., None]
    tipper = np.concatenate([stack.tipper.real, stack.tipper.imag], axis=-1)
    return Signatures(period_s, np.where(determinant == 0, np.nan, determinant), shape, tipper)


def neighbours_of(sites: ComplexArray) -> IntArray:
    """For each site the nearest others, padded with -1. Sites without a position have none."""
    index = np.full((len(sites), _NEIGHBOURS), -1)
    placed = np.flatnonzero(np.isfinite(sites))
    if len(placed) > 1:
        nearest = nearest_sites(sites[placed], _NEIGHBOURS)[1]
        index[placed, : nearest.shape[1]] = placed[nearest]
    return index


def unlikeness(candidates: Signatures, survey: Signatures, neighbours: IntArray) -> FloatArray:
    """How far each version of one station is from its neighbours in phase tensor and tipper; 0 without any."""
    total = np.zeros(len(candidates.shape))
    near = neighbours[neighbours >= 0]
    weight = 1 / np.arange(1, len(near) + 1)
    for own, others in ((candidates.shape, survey.shape[near]), (candidates.tipper, survey.tipper[near])):
        apart = np.linalg.norm(own[:, None] - others, axis=-1)
        # Each neighbour at each period is judged against its mean over the versions, so that noise has little say.
        total += (np.nan_to_num(apart / (apart.mean(axis=0) + 0.03)).sum(axis=2) * weight).sum(axis=1)
    return total / total.mean() if total.any() else total


def neighbour_findings(
    survey: Signatures, neighbours: IntArray, limits: QualityThresholds
) -> Iterator[tuple[int, Finding]]:
    """Pairs of a station's index and a finding. A station is odd only where its neighbours agree among themselves."""
    phase, level = np.angle(survey.determinant, deg=True), 2 * np.log10(np.abs(survey.determinant))
    phase_apart, phase_among = _differences(phase, neighbours)
    level_apart, level_among = _differences(level, neighbours)
    is_reversed = _tipper_agreement(survey.tipper, neighbours) < -0.6
    for at in np.flatnonzero(phase_apart > np.maximum(limits.unlike_phase, 2.5 * phase_among)):
        band = band_of(survey.period_s, np.isfinite(phase[at]))
        message = (
            f"It is unlike all its neighbours {in_words(band)}: its phase differs by {phase_apart[at]:.0f}° or more. "
            "Suspect the calibration, the position or noise, unless the ground really differs."
        )
        level_apart[at] = 0
        yield int(at), Finding("unlike_neighbours", "warning", message, band)
    for at in np.flatnonzero(level_apart > np.maximum(np.log10(limits.unlike_factor), 2 * level_among)):
        band = band_of(survey.period_s, np.isfinite(level[at]))
        message = (
            f"It is unlike all its neighbours {in_words(band)}: its resistivity differs "
            f"{10 ** level_apart[at]:,.0f} times or more. Suspect static shift, or a wrong gain or dipole length."
        )
        yield int(at), Finding("unlike_neighbours", "warning", message, band)
    for at in np.flatnonzero(is_reversed):
        band = band_of(survey.period_s, np.isfinite(survey.tipper[at, :, 0]))
        message = (
            f"Its tipper is opposite to that of its neighbours {in_words(band)}: the Hz coil is probably reversed."
        )
        yield int(at), Finding("reversed_hz", "warning", message, band, fixes=(("hz",),))


def _around(values: FloatArray, neighbours: IntArray) -> FloatArray:
    """Station × neighbour × the rest; the padding picks a row of NaN."""
    return np.concatenate([values, np.full_like(values[:1], np.nan)])[neighbours]


def _differences(values: FloatArray, neighbours: IntArray) -> tuple[FloatArray, FloatArray]:
    """The typical difference from the most alike neighbour, and that among the neighbours themselves."""
    around = _around(values, neighbours)
    difference = np.abs(values[:, None] - around)
    apart = np.where(np.isfinite(difference).sum(axis=2) >= _FEWEST_PERIODS, median_of(difference), np.nan)
    first, second = np.triu_indices(_NEIGHBOURS, 1)
    among = median_of(median_of(np.abs(around[:, first] - around[:, second])))
    is_judged = np.isfinite(apart).sum(axis=1) >= _FEWEST_NEIGHBOURS
    return np.where(is_judged, np.fmin.reduce(apart, axis=1), np.nan), among


def _tipper_agreement(tipper: FloatArray, neighbours: IntArray) -> FloatArray:
    """From -1 for opposite to 1 for alike, over the periods where the neighbours' tippers agree with each other."""
    around = _around(tipper, neighbours)
    usual = median_of(around, axis=1)
    size, own = np.linalg.norm(usual, axis=-1), np.linalg.norm(tipper, axis=-1)
    scatter = median_of(np.linalg.norm(around - usual[:, None], axis=-1), axis=1)
    counts = (np.isfinite(around[..., 0]).sum(axis=1) >= _FEWEST_NEIGHBOURS) & (own > 0.02) & (size > 0.02)
    counts &= size > 1.3 * scatter
    cosine = (tipper * usual).sum(axis=-1) / np.where(counts, own * size, np.nan)
    return np.where(counts.sum(axis=1) >= _FEWEST_PERIODS, median_of(cosine), np.nan)
