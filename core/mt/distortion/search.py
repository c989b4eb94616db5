"""Finding the angles: Smith's closed form at every strike for a start, then Gauss-Newton with the full errors."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from core.mt.distortion.model import Fit, Tensors, fit_at

_SCAN_STEP_DEG = 5
_GREATEST_SHEAR = np.radians(44.9)
_LONGEST_STEP = np.radians(15)


@dataclass(frozen=True, eq=False)
class Problem:
    data: Tensors
    held: FloatArray
    """Strike, twist and shear in radians; NaN for those to be found."""
    group: np.ndarray
    """For each site, the number of the strike that it shares with others."""

    def total(self, by_site: np.ndarray) -> FloatArray:
        """Summed over each site's group, and given back by site."""
        return np.asarray(np.bincount(self.group, by_site)[self.group], dtype=float)

    @property
    def strike_repeat_deg(self) -> int:
        """A strike 90° on fits as well with the shear negated, which a held shear rules out."""
        return 180 if abs(self.held[2]) > 0 else 90


def scan(problem: Problem) -> tuple[FloatArray, FloatArray]:
    """At even steps of strike, the best angles (strike × site × 3) and their χ² (strike × site)."""
    strikes = np.radians(np.arange(0, problem.strike_repeat_deg, _SCAN_STEP_DEG))
    start = SmithStart(problem.data)
    found = [at_strike(problem, start, np.full(len(problem.group), each), 1) for each in strikes]
    return np.array([angles for angles, _ in found]), np.array([fit.misfit.sum(axis=1) for _, fit in found])


def best_angles(problem: Problem, scanned: FloatArray, misfit: FloatArray) -> FloatArray:
    """From the two deepest valleys of the scan, whichever ends lower."""
    sites = np.arange(len(problem.group))
    if np.isfinite(problem.held[0]):
        return at_strike(problem, SmithStart(problem.data), np.full(len(sites), problem.held[0]), 50)[0]
    total = np.array([problem.total(each) for each in misfit])
    is_valley = (total <= np.roll(total, 1, axis=0)) & (total <= np.roll(total, -1, axis=0))
    deepest, second = np.argsort(np.where(is_valley, total, np.inf), axis=0)[:2]
    angles, fit = refine(problem, scanned[deepest, sites], 50)
    if is_valley[second, sites].any():
        others, other_fit = refine(problem, scanned[np.where(is_valley[second, sites], second, deepest), sites], 50)
        is_better = problem.total(other_fit.misfit.sum(axis=1)) < problem.total(fit.misfit.sum(axis=1))
        angles = np.where(is_better[:, None], others, angles)
    return angles


class SmithStart:
    """With equal errors, each mode's electric direction is the leading eigenvector of Σ Re(c cᴴ)/σ² (Smith 1995).

    c is the column of Z for that mode's magnetic field. Rows are first scaled to like errors.
    """

    def __init__(self, data: Tensors) -> None:
        variance = 1 / np.where(data.weight > 0, data.weight, np.inf)
        total = variance.sum(axis=1, keepdims=True)
        share = (variance / np.where(total > 0, total, 1)).sum(axis=2).reshape(-1, 2, 2).sum(axis=2)
        self._row_scale, self._azimuth = np.sqrt(np.where(share > 0, share, 1)), data.azimuth
        scaled = (
            data.value / np.repeat(self._row_scale, 2, axis=1)[..., None] / np.sqrt(np.where(total > 0, total, np.inf))
        )
        self._products = (scaled @ scaled.conj().swapaxes(1, 2)).real.reshape(-1, 2, 2, 2, 2)

    def angles(self, strike: FloatArray) -> FloatArray:
        own, turns = strike - self._azimuth, []
        for magnetic, undistorted in ((own + np.pi / 2, own), (own, own + np.pi / 2)):
            field = np.stack([np.cos(magnetic), np.sin(magnetic)], axis=1)
            moments = np.einsum("sijkl,sj,sl->sik", self._products, field, field)
            leading = np.arctan2(2 * moments[:, 0, 1], moments[:, 0, 0] - moments[:, 1, 1]) / 2
            turns.append(
                np.arctan2(np.sin(leading) * self._row_scale[:, 1], np.cos(leading) * self._row_scale[:, 0])
                - undistorted
            )
        return usual_angles(np.stack([strike, (turns[0] + turns[1]) / 2, (turns[0] - turns[1]) / 2], axis=1))


def at_strike(problem: Problem, start: SmithStart, strike: FloatArray, steps: int) -> tuple[FloatArray, Fit]:
    """The best twist and shear at a given strike."""
    is_free = np.array([False, *np.isnan(problem.held[1:])])
    guesses = [start.angles(strike)]
    if is_free.sum() == 1:
        # Held at one value, the other angle may lie half a right angle away from Smith's.
        guesses += [guesses[0] + np.radians([0, turn, turn]) for turn in (60, -60)]
    alone = Problem(problem.data, np.where(is_free, np.nan, 0.0), np.arange(len(strike)))
    found = [refine(alone, np.where([True, *is_free[1:]], each, problem.held), steps) for each in guesses]
    if len(found) == 1:
        return found[0]
    best = np.argmin([fit.misfit.sum(axis=1) for _, fit in found], axis=0)
    angles = np.array([each for each, _ in found])[best, np.arange(len(strike))]
    return angles, fit_at(problem.data, angles)


def refine(problem: Problem, angles: FloatArray, steps: int, tolerance: float = 1e-6) -> tuple[FloatArray, Fit]:
    """Gauss-Newton from the given angles; a group whose misfit would rise takes a shorter step next."""
    angles = _within_bounds(problem, angles)
    fit, boldness = fit_at(problem.data, angles), np.ones(len(angles))
    for _ in range(steps):
        step = _step(problem, fit) * boldness[:, None]
        step = _within_bounds(problem, angles + step) - angles
        if np.abs(step).max() < tolerance:
            break
        trial = fit_at(problem.data, angles + step)
        is_better = problem.total(trial.misfit.sum(axis=1) - fit.misfit.sum(axis=1)) <= 0
        angles, boldness = (
            angles + step * is_better[:, None],
            np.where(is_better, np.minimum(2 * boldness, 1), boldness / 4),
        )
        fit = (
            trial
            if is_better.all()
            else Fit(
                *(_either(is_better, *pair) for pair in zip(vars(trial).values(), vars(fit).values(), strict=True))
            )
        )
    return angles, fit


def strike_terms(problem: Problem, fit: Fit) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each site's descent and curvature in strike once twist and shear follow, and those two's own steps.

    The last is site × (twist, shear) × (step at the same strike, less this for each radian of strike).
    """
    is_free = np.isnan(problem.held[1:])
    local = fit.curvature[:, 1:, 1:] * np.outer(is_free, is_free)
    local += np.eye(2) * (1e-12 * np.trace(local, axis1=1, axis2=2)[:, None, None] + 1e-300 + ~is_free)
    cross = fit.curvature[:, 1:, 0] * is_free
    solved = np.linalg.solve(local, np.stack([fit.descent[:, 1:] * is_free, cross], axis=2))
    descent = fit.descent[:, 0] - (cross * solved[..., 0]).sum(axis=1)
    return descent, fit.curvature[:, 0, 0] - (cross * solved[..., 1]).sum(axis=1), solved


def usual_angles(angles: FloatArray) -> FloatArray:
    """The same model with shear within ±45° and twist within ±90°; only the signs of A and B may change."""
    quarters = np.round(angles[:, 2] / (np.pi / 2)) * np.pi / 2
    twist = (angles[:, 1] - quarters + np.pi / 2) % np.pi - np.pi / 2
    return np.stack([angles[:, 0], twist, angles[:, 2] - quarters], axis=1)


def _within_bounds(problem: Problem, angles: FloatArray) -> FloatArray:
    """A free twist can take up a shear beyond 45° as the same model. A held one cannot, so there shear must stop."""
    if np.isnan(problem.held[1]) or np.isfinite(problem.held[2]):
        return angles
    return np.column_stack([angles[:, :2], np.clip(angles[:, 2], -_GREATEST_SHEAR, _GREATEST_SHEAR)])


def _step(problem: Problem, fit: Fit) -> FloatArray:
    descent, curvature, solved = strike_terms(problem, fit)
    turn = np.zeros(len(descent))
    if np.isnan(problem.held[0]):
        least = 1e-9 * problem.total(fit.curvature[:, 0, 0]) + 1e-300
        turn = np.clip(
            problem.total(descent) / np.maximum(problem.total(curvature), least), -_LONGEST_STEP, _LONGEST_STEP
        )
    local = np.clip(solved[..., 0] - solved[..., 1] * turn[:, None], -2 * _LONGEST_STEP, 2 * _LONGEST_STEP)
    return np.column_stack([turn, local])


def _either(choice: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.where(choice.reshape(-1, *[1] * (first.ndim - 1)), first, second)
