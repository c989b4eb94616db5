"""Occam's inversion (Constable, Parker & Constable 1987): the smoothest layered model that fits.

Each iteration solves m = (JᵀW²J + β² LᵀL)⁻¹ JᵀW² (d - F(m₀) + J m₀), with m = ln ρ, W the inverse errors and
L first differences, for the largest β whose linearised misfit meets the target. Once the steps are small that is
the true misfit, so the search for β costs no forward model. β may only fall by stages, and a step must lower
χ² + β² |Lm|², which keeps the early iterations inside the linear range.

MT and TEM run this as Python; the airborne kernel compiles the same lines.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from core.arrays import FloatArray
from core.inversion.compiling import compilable
from core.inversion.penalty import Penalty, Solution
from core.inversion.steps import (
    dot,
    factorise,
    largest_change,
    linear_misfit,
    next_model,
    normal_matrix,
    penalty_of,
    smoothest_step,
    within_reach,
)

Data = TypeVar("Data")
Respond = Callable[[Data, FloatArray], tuple[FloatArray, FloatArray]]
"""From data and a model to the residuals (observed less predicted) and the Jacobian, both over the errors."""

_LOWEST_LOG_BETA = -2.5
_LOG_BETA_STAGE = 1.0
_ON_TARGET = 0.02
_LEAST_GAIN = 0.02
_RELAXED_SHARE = 0.1
_SETTLED_LOG_CHANGE = 0.03
_DAMPED_TRIES = 7


class _Fit(NamedTuple):
    model: FloatArray
    residual: FloatArray
    jacobian: FloatArray
    misfit: float
    """χ² a datum."""
    penalty: float


@compilable
def occam(
    respond: Respond[Data], data: Data, start: FloatArray, penalty: Penalty, target_rms: float, max_iterations: int
) -> Solution:
    """Invert from a start model. Where the target is out of reach, smooth to just above the best misfit."""
    best = fit = _fit(respond, data, start, penalty)
    history, iterations = np.empty(max_iterations + 1), 0
    history[0], target = math.sqrt(fit.misfit), target_rms**2
    # About where the data first ask for more than a half-space.
    log_beta = 0.5 * math.log(dot(fit.jacobian.ravel(), fit.jacobian.ravel()) + 1e-30)
    goal, stage, stalls, damping = target, 0.0, 0, 0.0
    while iterations < max_iterations and math.isfinite(fit.misfit):
        normal, lowest = normal_matrix(fit.jacobian), max(log_beta - stage, _LOWEST_LOG_BETA)
        guess = lowest if fit.misfit > 2 * goal else log_beta
        log_beta, factor, wanted = smoothest_step(
            normal, fit.jacobian, fit.residual, fit.model, penalty, guess, lowest, goal
        )
        if iterations and _meets(fit, goal) and largest_change(fit.model, wanted) < _SETTLED_LOG_CHANGE:
            best = fit
            break
        before = fit
        fit, damping = _advance(respond, data, penalty, fit, normal, log_beta, factor, wanted, damping)
        iterations += 1
        history[iterations], stage = math.sqrt(fit.misfit), _LOG_BETA_STAGE
        if _meets(best, goal):
            is_stalled = _meets(fit, goal) and fit.penalty > (1 - _LEAST_GAIN) * best.penalty
        else:
            is_stalled = before.misfit - fit.misfit < _LEAST_GAIN * (fit.misfit - 0.9 * goal)
        stalls = stalls + 1 if is_stalled else 0
        best = fit if _is_better(fit, best, goal) else best
        if stalls >= 2 and _meets(best, goal):
            break
        if stalls >= 3:
            goal, stalls = best.misfit + _RELAXED_SHARE * (best.misfit - target), 0
    rms = math.sqrt(best.misfit)
    return Solution(best.model, best.residual, best.jacobian, rms, _meets(best, target), history[: iterations + 1])


@compilable
def _advance(
    respond: Respond[Data],
    data: Data,
    penalty: Penalty,
    fit: _Fit,
    normal: FloatArray,
    log_beta: float,
    factor: FloatArray,
    wanted: FloatArray,
    damping: float,
) -> tuple[_Fit, float]:
    """A better model for this β, and the Marquardt damping to try next."""
    weight = math.exp(2 * log_beta) / len(fit.residual)
    to_beat, least = fit.misfit + weight * fit.penalty, 0.1 * math.sqrt(fit.misfit)
    for _ in range(_DAMPED_TRIES):
        if damping:
            factor = factorise(normal, penalty, log_beta, damping)
            wanted = next_model(factor, fit.jacobian, fit.residual, fit.model, penalty, log_beta)
        trial = _fit(respond, data, within_reach(fit.model, wanted), penalty)
        gain = to_beat - trial.misfit - weight * trial.penalty
        if gain > 0:
            promised = to_beat - linear_misfit(fit.jacobian, fit.residual, fit.model, trial.model)
            if gain < 0.3 * (promised - weight * trial.penalty):
                return trial, max(3 * damping, least)
            return trial, damping / 4 if damping > least / 4 else 0.0
        # A sharp conductor lies in a curved valley, which a straight step leaves and a second one regains.
        if math.isfinite(trial.misfit):
            factor = factorise(normal_matrix(trial.jacobian), penalty, log_beta, max(damping, trial.misfit))
            wanted = next_model(factor, trial.jacobian, trial.residual, trial.model, penalty, log_beta)
            trial = _fit(respond, data, within_reach(trial.model, wanted), penalty)
            if trial.misfit + weight * trial.penalty < to_beat:
                return trial, damping
        damping = max(5 * damping, least)
    return fit, damping


@compilable
def _fit(respond: Respond[Data], data: Data, model: FloatArray, penalty: Penalty) -> _Fit:
    residual, jacobian = respond(data, model)
    misfit = dot(residual, residual) / len(residual)
    return _Fit(model, residual, jacobian, misfit if math.isfinite(misfit) else math.inf, penalty_of(penalty, model))


@compilable
def _meets(fit: _Fit, goal: float) -> bool:
    return fit.misfit <= goal * (1 + _ON_TARGET)


@compilable
def _is_better(fit: _Fit, other: _Fit, goal: float) -> bool:
    if _meets(other, goal):
        return _meets(fit, goal) and fit.penalty <= other.penalty
    return fit.misfit < other.misfit
