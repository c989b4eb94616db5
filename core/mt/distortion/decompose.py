"""Groom-Bailey and Smith decomposition of one site or of many (McNeice & Jones 2001), with intervals."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.arrays import BoolArray, FloatArray, Progress, ignore_progress
from core.errors import SondageError
from core.mt.distortion.model import Fit, Tensors, fit_at, tensors_of
from core.mt.distortion.search import Problem, best_angles, refine, scan, strike_terms, usual_angles
from core.mt.responses import Band, within
from core.mt.rotation import rotation_matrices
from core.mt.stack import Stack

Method = Literal["groom-bailey", "smith"]
Weighting = Callable[[Tensors], Tensors]
METHOD_NAMES = {"groom-bailey": "Groom-Bailey", "smith": "Smith"}
DEFAULT_FLOOR_PERCENT = 1.0

_CONFIDENCE = 0.95
_REPLICATES = 24, 200
_TENSORS_IN_ALL_REPLICATES = 200_000
_LEAST_VARIANCE_RATIO = 0.01
_FLAT_SIGMAS = 7.0


@dataclass(frozen=True)
class DecompositionSettings:
    method: Method = "groom-bailey"
    band: Band | None = None
    per_site: bool = False
    """Otherwise all sites share one strike."""
    strike_deg: float | None = None
    """Held, as are the next two where given."""
    twist_deg: float | None = None
    shear_deg: float | None = None
    floor_percent: float = DEFAULT_FLOOR_PERCENT

    def __post_init__(self) -> None:
        if not 0 <= self.floor_percent <= 100:
            raise SondageError("The error floor must lie between 0 and 100 %.")
        if not (abs(self.shear_deg or 0) < 45 and abs(self.twist_deg or 0) <= 90):
            raise SondageError("A shear must lie within ±45°, and a twist within ±90°.")
        if self.band and not 0 < self.band[0] <= self.band[1]:
            raise SondageError("The band must run from a shorter to a longer period, both above zero.")


@dataclass(frozen=True, eq=False)
class Decomposition:
    """By site; NaN for one with no whole tensor in the band."""

    angles_deg: FloatArray
    """Site × (strike from north, twist, shear). NaN too where the strike is undetermined."""
    intervals_deg: FloatArray
    """Half the width of each angle's 95 % interval; 0 for one that was held."""
    misfit: FloatArray
    """χ² of the eight numbers of each tensor, site × period."""
    freedom: FloatArray
    """Degrees of freedom; a shared strike's is spread over its sites."""
    scan_deg: FloatArray
    scan_misfit: FloatArray
    """The least χ² at each of those strikes, strike × site."""

    @property
    def periods(self) -> FloatArray:
        return np.asarray(np.isfinite(self.misfit).sum(axis=1), dtype=float)

    @property
    def rms(self) -> FloatArray:
        """Over the real data. A fit within the errors gives about 0.7, since half of the numbers are free."""
        return np.asarray(
            np.sqrt(np.nansum(self.misfit, axis=1) / np.where(self.periods > 0, 8 * self.periods, np.nan))
        )

    @property
    def total_rms(self) -> float:
        return float(np.sqrt(np.nansum(self.misfit) / (8 * self.periods.sum()))) if self.periods.any() else np.nan

    @property
    def is_undetermined(self) -> BoolArray:
        """Every strike fits as well as any other, as over layered ground."""
        return np.asarray(np.isnan(self.angles_deg[:, 0]) & (self.periods > 0))

    def turned_to(self, strike_deg: float) -> "Decomposition":
        """With each strike moved by 90° if that brings it nearer the given one. The fit is exactly as good."""
        turns = np.round((strike_deg - self.angles_deg[:, 0]) / 90)
        angles = self.angles_deg * np.where(turns[:, None] % 2 == 1, [1, 1, -1], 1) + np.outer(90 * turns, [1, 0, 0])
        return replace(self, angles_deg=angles)


def decompose(
    stack: Stack, settings: DecompositionSettings, with_intervals: bool = True, progress: Progress = ignore_progress
) -> Decomposition:
    """Strikes that are found run from 0 to 90°, or to 180° if a shear is held."""
    inside = within(stack.period_s, settings.band or (0, np.inf))
    rows = inside.any(axis=0)
    impedance = np.where(inside[..., None, None], stack.impedance, np.nan)[:, rows]
    data = tensors_of(impedance, stack.impedance_error[:, rows], stack.azimuth_deg, settings.floor_percent)
    held = np.radians(np.array([settings.strike_deg, settings.twist_deg, settings.shear_deg], dtype=float))
    sites = len(data.azimuth)
    problem = Problem(data, held, np.arange(sites) if settings.per_site else np.zeros(sites, dtype=int))
    weigh = _smith_weighting(problem) if settings.method == "smith" else lambda tensors: tensors
    weighted = replace(problem, data=weigh(data))
    scanned, scan_misfit = scan(weighted)
    angles = best_angles(weighted, scanned, scan_misfit)
    # The misfit is by the full errors whatever the method, so that the two can be compared.
    fit = fit_at(data, angles)
    progress(0.3)

    count = data.used.sum(axis=1)
    has_data = count > 0
    strikes = np.isnan(held[0]) * has_data / np.maximum(problem.total(has_data * 1.0), 1)
    freedom = 4 * count - np.isnan(held[1:]).sum() * has_data - strikes
    intervals = np.full(angles.shape, np.nan)
    if with_intervals and has_data.any():
        intervals = _intervals(problem, weigh, angles, freedom, progress)
    is_known = has_data & (np.isfinite(held[0]) | ~_is_flat(problem, scan_misfit, fit, freedom))
    misfit = np.full(inside.shape, np.nan)
    misfit[:, rows] = np.where(data.used, fit.misfit, np.nan)
    return Decomposition(
        np.where(is_known[:, None], _reported(problem, angles), np.nan),
        np.where(is_known[:, None], np.degrees(intervals), np.nan),
        misfit,
        np.where(has_data, freedom, np.nan),
        np.degrees(scanned[:, 0, 0]),
        scan_misfit,
    )


def decompose_each_period(stack: Stack, settings: DecompositionSettings) -> Decomposition:
    """Every tensor as a site of its own, station after station."""
    count = stack.period_s.size

    def apart(values: np.ndarray) -> np.ndarray:
        return values.reshape(count, 1, *values.shape[2:])

    azimuth = np.repeat(stack.azimuth_deg, stack.period_s.shape[1])
    single = Stack(
        apart(stack.period_s),
        apart(stack.impedance),
        apart(stack.impedance_error),
        azimuth,
        apart(stack.tipper),
        apart(stack.tipper_error),
    )
    return decompose(single, replace(settings, per_site=True, band=None))


def local_body(angles_deg: FloatArray, intervals_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Strike (0 to 90°) and anisotropy of the distorter, if it is itself 2D; NaN where it cannot be, or is not seen.

    Then the distortion matrix is symmetric: gx sin βx = -gy sin βy, with Smith's βx, βy = twist ± shear. The
    anisotropy is the difference of its eigenvalues over their sum.
    """
    strike, twist, shear = np.radians(angles_deg).T
    first, second = twist + shear, twist - shear
    least = np.radians(np.maximum(np.nan_to_num(np.hypot(intervals_deg[:, 1], intervals_deg[:, 2])), 0.5))
    is_seen = (first * second < 0) & (np.minimum(np.abs(first), np.abs(second)) > least)
    gain = -np.sin(first) / np.where(is_seen, np.sin(second), np.nan)
    xx, xy, yy = np.cos(first), np.sin(first), gain * np.cos(second)
    return np.degrees(strike + np.arctan2(2 * xy, xx - yy) / 2) % 90, np.hypot(xx - yy, 2 * xy) / (xx + yy)


def _smith_weighting(problem: Problem) -> Weighting:
    """Turns tensors to strike axes and gives each column one error. It also takes several copies of the sites."""

    def variance_of(data: Tensors) -> FloatArray:
        return 1 / np.where(data.weight > 0, data.weight, np.inf)

    def weights(variance: FloatArray) -> FloatArray:
        return np.tile(1 / np.where(variance > 0, variance, np.inf), (1, 4 // variance.shape[1], 1))

    rough = replace(
        problem, data=replace(problem.data, weight=weights(variance_of(problem.data).mean(axis=1, keepdims=True)))
    )
    strikes = best_angles(rough, *scan(rough))[:, 0]

    def weigh(data: Tensors) -> Tensors:
        strike = np.resize(strikes, len(data.azimuth))
        turn = rotation_matrices(np.degrees(strike - data.azimuth))
        both = np.einsum("sik,sjl->sijkl", turn, turn).reshape(-1, 4, 4)
        turned = both**2 @ variance_of(data)
        return Tensors(both @ data.value, weights((turned[:, :2] + turned[:, 2:]) / 2), strike)

    return weigh


def _is_flat(problem: Problem, scan_misfit: FloatArray, fit: Fit, freedom: FloatArray) -> BoolArray:
    """Whether the misfit changes with strike by no more than noise alone would make it."""
    total = np.array([problem.total(each) for each in scan_misfit])
    periods, freedom = problem.total(problem.data.used.sum(axis=1)), problem.total(freedom)
    ratio = problem.total(fit.misfit.sum(axis=1)) / np.maximum(freedom, 1)
    # With few data the misfit says little of the noise, so the stated errors count too.
    variance = np.maximum(ratio, np.maximum(_LEAST_VARIANCE_RATIO, np.minimum(1, 8 / np.maximum(freedom, 1))))
    return np.asarray(np.ptp(total, axis=0) < _FLAT_SIGMAS * 2 * np.sqrt(periods) * variance)


def _intervals(
    problem: Problem, weigh: Weighting, angles: FloatArray, freedom: FloatArray, progress: Progress
) -> FloatArray:
    """A seeded bootstrap: the data are fitted again and again with fresh noise as large as each site's misfit."""
    from scipy.special import stdtrit

    data, sites, fit = problem.data, len(angles), fit_at(problem.data, angles)
    scale = np.where(freedom >= 8, np.sqrt(fit.misfit.sum(axis=1) / np.maximum(freedom, 1)), 1)
    spread = scale[:, None, None] / np.sqrt(np.where(data.weight > 0, data.weight, np.inf))
    count = int(np.clip(_TENSORS_IN_ALL_REPLICATES // data.used.size, *_REPLICATES))
    steps = 8 if data.used.size < 1000 else 2
    random, moves = np.random.default_rng(0), []
    for batch in np.array_split(np.arange(count), min(count, 1 + count * data.used.size // 20_000)):
        copies = data.of_sites(np.tile(np.arange(sites), len(batch)))
        noise = random.standard_normal((*copies.value.shape, 2)).view(np.complex128)[..., 0]
        noisy = replace(copies, value=copies.value + np.tile(spread, (len(batch), 1, 1)) * noise)
        groups = (problem.group + sites * np.arange(len(batch))[:, None]).ravel()
        found, _ = refine(Problem(weigh(noisy), problem.held, groups), np.tile(angles, (len(batch), 1)), steps, 1e-3)
        moves.append(found.reshape(len(batch), sites, 3) - angles)
        progress(0.3 + 0.7 * batch[-1] / count)
    variance = (np.concatenate(moves) ** 2).mean(axis=0)

    # Real sites disagree on strike by more than their noise. A jackknife shows by how much, if clearly more.
    descent, curvature, solved = strike_terms(problem, fit_at(weigh(data), angles))
    if np.isnan(problem.held[0]):
        others = problem.total(curvature) - curvature
        between = problem.total((descent / np.where(others > 1e-6 * curvature, others, np.inf)) ** 2)
        is_many = problem.total((freedom > 0) * 1.0) >= 5
        extra = (between - variance[:, 0]) * (is_many & (between > 2 * variance[:, 0]))
        variance += extra[:, None] * np.column_stack([np.ones(sites), solved[..., 1] ** 2])
    sure = 1 / (1 / count + 1 / np.where(freedom >= 8, freedom, np.inf))
    return np.asarray(np.minimum(stdtrit(sure, (1 + _CONFIDENCE) / 2)[:, None] * np.sqrt(variance), np.pi / 4))


def _reported(problem: Problem, angles: FloatArray) -> FloatArray:
    if np.isnan(problem.held[1:]).all():
        angles = usual_angles(angles)
    angles = np.degrees(angles)
    angles[:, 1:] = (angles[:, 1:] + 90) % 180 - 90
    if np.isnan(problem.held[0]):
        # A strike of 0 must not come out as 89.9999999.
        turns = np.floor(angles[:, 0] / problem.strike_repeat_deg + 1e-6)
        angles[:, 0] = np.maximum(angles[:, 0] - turns * problem.strike_repeat_deg, 0)
        angles[:, 2] *= np.where((turns % 2 == 1) & (problem.strike_repeat_deg == 90), -1, 1)
    return np.where(np.isfinite(problem.held), np.degrees(problem.held), angles)
