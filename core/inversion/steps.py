"""The linear algebra of one Occam iteration, compiled. For a few dozen unknowns these loops beat LAPACK."""

import math

import numpy as np

from core.arrays import FloatArray
from core.inversion.compiling import compiled
from core.inversion.penalty import LOG_RESISTIVITY_LIMITS, Penalty

_LARGEST_LOG_CHANGE = 3.0
_HIGHEST_LOG_BETA = 9.0


@compiled
def dot(left: FloatArray, right: FloatArray) -> float:
    total = 0.0
    for k in range(len(left)):
        total += left[k] * right[k]
    return total


@compiled
def penalty_of(penalty: Penalty, model: FloatArray) -> float:
    total = 0.0
    for k in range(len(model)):
        total += penalty.prior_weight[k] * (model[k] - penalty.prior[k]) ** 2
    for k in range(len(model) - 1):
        total += penalty.coupling[k] * (model[k + 1] - model[k]) ** 2
    return total


@compiled
def normal_matrix(jacobian: FloatArray) -> FloatArray:
    """JᵀJ."""
    size = jacobian.shape[1]
    normal = np.zeros((size, size))
    for row in range(size):
        for datum in range(len(jacobian)):
            factor = jacobian[datum, row]
            for column in range(size):
                normal[row, column] += factor * jacobian[datum, column]
    return normal


@compiled
def factorise(normal: FloatArray, penalty: Penalty, log_beta: float, damping: float) -> FloatArray:
    """The Cholesky factor of JᵀJ + β² LᵀL + damping, in the lower triangle and with its diagonal inverted."""
    size, weight = len(normal), math.exp(2 * log_beta)
    factor = normal.copy()
    for k in range(size):
        factor[k, k] += weight * penalty.prior_weight[k] + damping
    for k in range(size - 1):
        factor[k, k] += weight * penalty.coupling[k]
        factor[k + 1, k + 1] += weight * penalty.coupling[k]
        factor[k + 1, k] -= weight * penalty.coupling[k]
    for column in range(size):
        for row in range(column, size):
            total = factor[row, column]
            for k in range(column):
                total -= factor[row, k] * factor[column, k]
            factor[row, column] = total
        inverse = 1 / math.sqrt(max(factor[column, column], 1e-12))
        for row in range(column + 1, size):
            factor[row, column] *= inverse
        factor[column, column] = inverse
    return factor


@compiled
def _forward_substitute(factor: FloatArray, vector: FloatArray) -> None:
    for row in range(len(vector)):
        total = vector[row]
        for k in range(row):
            total -= factor[row, k] * vector[k]
        vector[row] = total * factor[row, row]


@compiled
def _pull(penalty: Penalty, model: FloatArray, log_beta: float) -> FloatArray:
    """Minus half the gradient of β² times the penalty."""
    pull, weight = np.empty(len(model)), math.exp(2 * log_beta)
    for k in range(len(model)):
        pull[k] = weight * penalty.prior_weight[k] * (penalty.prior[k] - model[k])
    for k in range(len(model) - 1):
        tension = weight * penalty.coupling[k] * (model[k + 1] - model[k])
        pull[k] += tension
        pull[k + 1] -= tension
    return pull


@compiled
def next_model(
    factor: FloatArray, jacobian: FloatArray, residual: FloatArray, model: FloatArray, penalty: Penalty, log_beta: float
) -> FloatArray:
    """Where the Gauss-Newton step from a model leads."""
    step = _pull(penalty, model, log_beta)
    for datum in range(len(residual)):
        for k in range(len(step)):
            step[k] += jacobian[datum, k] * residual[datum]
    _forward_substitute(factor, step)
    for row in range(len(step) - 1, -1, -1):
        change = step[row] * factor[row, row]
        for k in range(row):
            step[k] -= factor[row, k] * change
        step[row] = model[row] + change
    return step


@compiled
def linear_misfit(jacobian: FloatArray, residual: FloatArray, model: FloatArray, other: FloatArray) -> float:
    """The χ² a datum that another model would have if the problem were linear."""
    squares = 1e-30
    for datum in range(len(residual)):
        left = residual[datum]
        for k in range(len(model)):
            left -= jacobian[datum, k] * (other[k] - model[k])
        squares += left * left
    return squares / len(residual)


@compiled
def largest_change(model: FloatArray, other: FloatArray) -> float:
    largest = 0.0
    for k in range(len(model)):
        largest = max(largest, abs(other[k] - model[k]))
    return largest


@compiled
def within_reach(model: FloatArray, wanted: FloatArray) -> FloatArray:
    """As far towards the wanted model as one step may go."""
    share, reached = _LARGEST_LOG_CHANGE / max(largest_change(model, wanted), _LARGEST_LOG_CHANGE), model.copy()
    for k in range(len(model)):
        moved = model[k] + share * (wanted[k] - model[k])
        reached[k] = min(max(moved, LOG_RESISTIVITY_LIMITS[0]), LOG_RESISTIVITY_LIMITS[1])
    return reached


@compiled
def smoothest_step(
    normal: FloatArray,
    jacobian: FloatArray,
    residual: FloatArray,
    model: FloatArray,
    penalty: Penalty,
    guess: float,
    lowest: float,
    aim: float,
) -> tuple[float, FloatArray, FloatArray]:
    """The largest ln β, from `lowest` up, whose linearised χ² is `aim`; its Cholesky factor; and its model.

    Newton's method on ln χ² against ln β, kept inside a bracket.
    """
    low, high, log_beta = lowest - 1, _HIGHEST_LOG_BETA + 1, max(guess, lowest)
    for attempt in range(12):
        factor = factorise(normal, penalty, log_beta, 0.0)
        wanted = next_model(factor, jacobian, residual, model, penalty, log_beta)
        misfit = linear_misfit(jacobian, residual, model, wanted)
        excess = math.log(misfit / aim)
        at_limit = log_beta <= lowest if excess > 0 else log_beta >= _HIGHEST_LOG_BETA
        if abs(excess) < 0.003 or at_limit or attempt == 11:
            break
        low, high = (low, log_beta) if excess > 0 else (log_beta, high)
        pull = _pull(penalty, wanted, log_beta)
        _forward_substitute(factor, pull)
        slope = max(4 * dot(pull, pull) / (misfit * len(residual)), 1e-9)
        log_beta = min(max(log_beta - min(max(excess / slope, -2.0), 2.0), lowest), _HIGHEST_LOG_BETA)
        if not low < log_beta < high:
            log_beta = (low + high) / 2
    return log_beta, factor, wanted
