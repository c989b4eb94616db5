"""Occam's inversion (Constable, Parker & Constable 1987): the smoothest layered model that fits.

Each iteration solves m = (JᵀW²J + β² LᵀL)⁻¹ JᵀW² (d - F(m₀) + J m₀) for several β, with m = ln ρ, W the
inverse errors and L first differences. It keeps the β that fits best until the target is met, and from
then on the largest β that meets it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from core.arrays import FloatArray

_LOG_RESISTIVITY_LIMITS = math.log(0.01), math.log(1e5)
_LOG_BETA_LIMITS = -2.0, 8.0
_LOG_BETA_STEP = 0.7
_ON_TARGET = 0.02
_GOOD_PROGRESS = 0.8
_STALLED = 0.97
_RELAXED_TARGET = 1.1
_SETTLED_LOG_CHANGE = 0.03


@dataclass(frozen=True, eq=False)
class Problem:
    """Data with their errors, and functions of m = ln ρ that predict them."""

    data: FloatArray
    error: FloatArray
    predict: Callable[[FloatArray], FloatArray]
    linearise: Callable[[FloatArray], tuple[FloatArray, FloatArray]]
    """The prediction and its Jacobian, datum × layer."""


@dataclass(frozen=True, eq=False)
class Solution:
    log_resistivity: FloatArray
    predicted: FloatArray
    weighted_jacobian: FloatArray
    rms: float
    reached_target: bool


@dataclass(frozen=True, eq=False)
class _Trial:
    log_beta: float
    model: FloatArray
    misfit: float


def occam(problem: Problem, start: FloatArray, target_rms: float = 1.0, max_iterations: int = 30) -> Solution:
    """Invert from a start model. Where the target is out of reach, smooth to just above the best misfit."""
    target = target_rms**2
    current = _Trial(_LOG_BETA_LIMITS[1], start, _misfit(problem, start))
    stalls = 0
    for _ in range(max_iterations):
        step = _Step(problem, current.model)
        trial = step.search(current, target)
        was_fitting = _meets(current.misfit, target)
        if not _meets(trial.misfit, target):
            if was_fitting:
                break
            if trial.misfit > _GOOD_PROGRESS * current.misfit:
                trial = step.damped(trial, current, target)
            stalls = stalls + 1 if trial.misfit > _STALLED * current.misfit else 0
            if stalls == 2:
                target = _RELAXED_TARGET * trial.misfit
        change = np.abs(trial.model - current.model).max()
        smoothing = _roughness(trial.model) < 0.99 * _roughness(current.model)
        current = trial
        if was_fitting and (change < _SETTLED_LOG_CHANGE or not smoothing):
            break
    predicted, jacobian = problem.linearise(current.model)
    reached = _meets(current.misfit, target_rms**2)
    weighted = jacobian / problem.error[:, None]
    return Solution(current.model, predicted, weighted, math.sqrt(current.misfit), reached)


class _Step:
    """The problem linearised about one model, from which a model for any β is one product away."""

    def __init__(self, problem: Problem, model: FloatArray) -> None:
        self._problem = problem
        predicted, jacobian = problem.linearise(model)
        self._jacobian = jacobian / problem.error[:, None]
        self._data = (problem.data - predicted) / problem.error + self._jacobian @ model
        differences = np.diff(np.eye(len(model)), axis=0)
        self._normal, self._smoothing = self._jacobian.T @ self._jacobian, differences.T @ differences
        share, self._basis = eigh(self._normal, self._normal + self._smoothing, check_finite=False)
        self._share = np.clip(share, 0, 1)
        self._projected = self._basis.T @ (self._jacobian.T @ self._data)

    def search(self, current: _Trial, target: float) -> _Trial:
        """The smoothest model that meets the target, or failing that the one that fits best."""
        best = self._try(self._linear_choice(max(target, 0.1 * current.misfit)))
        tried = [best]
        for direction in (-_LOG_BETA_STEP, _LOG_BETA_STEP):
            origin = best
            while not _meets(best.misfit, target) and _within_limits(best.log_beta + direction):
                tried.append(self._try(best.log_beta + direction))
                # A rougher model must earn its place; a smoother one need only keep up.
                if tried[-1].misfit > best.misfit * (_STALLED if direction < 0 else 1):
                    break
                best = tried[-1]
            if best is not origin:
                break
        if not _meets(best.misfit, target):
            return best
        too_smooth = [each for each in tried if each.log_beta > best.log_beta]
        return self._smoothest(best, min(too_smooth, key=lambda each: each.log_beta, default=None), target)

    def damped(self, trial: _Trial, current: _Trial, target: float) -> _Trial:
        """The best of Marquardt's shorter steps, for when the full one left the linear range."""
        best = min(trial, current, key=lambda each: each.misfit)
        log_beta = self._linear_choice(max(target, 0.5 * current.misfit))
        log_beta = min(max(log_beta, current.log_beta - _LOG_BETA_STEP), current.log_beta)
        normal = self._normal + np.exp(2 * log_beta) * self._smoothing
        downhill = self._jacobian.T @ self._data - normal @ current.model
        previous = math.inf
        for damping in np.geomspace(0.3, 3000, 7) * math.sqrt(current.misfit):
            model = current.model + np.linalg.solve(normal + damping * np.eye(len(normal)), downhill)
            misfit = _misfit(self._problem, model := np.clip(model, *_LOG_RESISTIVITY_LIMITS))
            if misfit < best.misfit:
                best = _Trial(log_beta, model, misfit)
            if previous < min(misfit, current.misfit) or _meets(misfit, target):
                break
            previous = misfit
        return best

    def _smoothest(self, fits: _Trial, fails: _Trial | None, target: float) -> _Trial:
        for _ in range(12):
            if fits.misfit > target * (1 - _ON_TARGET) or fits.log_beta >= _LOG_BETA_LIMITS[1]:
                break
            log_beta = min(fits.log_beta + _LOG_BETA_STEP, _LOG_BETA_LIMITS[1])
            if fails is not None:
                share = (target - fits.misfit) / (fails.misfit - fits.misfit)
                log_beta = fits.log_beta + min(max(share, 0.15), 0.9) * (fails.log_beta - fits.log_beta)
            trial = self._try(log_beta)
            fits, fails = (trial, fails) if _meets(trial.misfit, target) else (fits, trial)
        return fits

    def _linear_choice(self, aim: float) -> float:
        """The largest ln β for which the linearised misfit is at most `aim`, or nearly its least."""
        log_beta = np.linspace(*_LOG_BETA_LIMITS, 201)
        misfit = ((self._models(log_beta) @ self._jacobian.T - self._data) ** 2).mean(axis=1)
        return float(log_beta[misfit <= max(aim, 1.05 * misfit.min())].max())

    def _models(self, log_beta: FloatArray) -> FloatArray:
        damped = self._share + np.exp(2 * log_beta)[:, None] * (1 - self._share)
        return np.asarray((self._projected / damped) @ self._basis.T)

    def _try(self, log_beta: float) -> _Trial:
        model = np.clip(self._models(np.array([log_beta]))[0], *_LOG_RESISTIVITY_LIMITS)
        return _Trial(log_beta, model, _misfit(self._problem, model))


def _misfit(problem: Problem, model: FloatArray) -> float:
    misfit = float(np.mean(((problem.data - problem.predict(model)) / problem.error) ** 2))
    return misfit if math.isfinite(misfit) else math.inf


def _meets(misfit: float, target: float) -> bool:
    return misfit <= target * (1 + _ON_TARGET)


def _within_limits(log_beta: float) -> bool:
    return _LOG_BETA_LIMITS[0] <= log_beta <= _LOG_BETA_LIMITS[1]


def _roughness(model: FloatArray) -> float:
    return float((np.diff(model) ** 2).sum())
