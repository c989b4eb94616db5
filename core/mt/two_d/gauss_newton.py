"""Smooth 2D inversion by Gauss-Newton: the misfit plus τ times the roughness of ln ρ (Rodi & Mackie 2001)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from core.arrays import COMPLEX_NAN, ComplexArray, FloatArray, ignore_progress
from core.inversion.cores import on_all_cores
from core.mt.two_d.forward import Forward
from core.mt.two_d.linear import SHIFT_LOG_SPREAD, Jacobian, next_model, roughness_matrix
from core.mt.two_d.problem import Problem
from core.mt.two_d.result import Inversion
from core.mt.two_d.settings import Settings

_LONGEST_STEP = 2.5
_LOG_LIMITS = np.log([0.01, 1e6])
_GOAL_SHARE = 0.4
_LEAST_TAU = 0.02
_STALLED = 0.015


@dataclass(frozen=True, eq=False)
class _State:
    model: FloatArray
    """ln ρ less that of the start, row after row; then the shifts before their means are taken out."""
    predicted: ComplexArray
    residual: FloatArray
    jacobian: Jacobian | None

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.residual**2)))


def gauss_newton(problem: Problem, settings: Settings, progress: Callable[[float, Inversion], None]) -> Inversion:
    """Unless τ is fixed, each step takes the greatest τ that would cut the RMS to 40 %, or to the target. So the last
    steps look for the smoothest model at the target.
    """
    physics, tuning = _Physics(problem, settings.free_shifts), settings.tuning
    roughness = roughness_matrix(problem.mesh, tuning.horizontal, len(physics.shifted))
    state = physics.evaluate(np.zeros(roughness.shape[0]))
    tau, history, best = tuning.tau or 30 * max(state.rms / 3, 1) ** 2, list[tuple[float, float, float]](), None

    def objective(each: _State) -> float:
        shifts = each.model[physics.cells :] / SHIFT_LOG_SPREAD
        return float(each.residual @ each.residual + tau * each.model @ (roughness @ each.model) + shifts @ shifts)

    for iteration in range(int(tuning.iterations) + 1):
        history.append((state.rms, tau if iteration else np.nan, float(state.model @ (roughness @ state.model))))
        if best is None or state.rms <= max(best.rms, 1.02 * tuning.target) or tuning.tau:
            best = physics.result(state)
        best = replace(best, history=np.array(history))
        if ending := _ending(history, settings):
            return replace(best, ending=ending)
        progress(_share_done(history, settings), best)
        assert state.jacobian
        goal = len(state.residual) * max(0.99 * tuning.target, _GOAL_SHARE * state.rms) ** 2
        taus = (
            (tau, tau, tau)
            if tuning.tau
            else (max(tau / (3 if iteration else 10), _LEAST_TAU), tau, tau * (3 if iteration else 100))
        )
        wanted, tau = next_model(state.jacobian, state.residual, state.model, roughness, taus, goal)
        step = np.clip(wanted - state.model, -_LONGEST_STEP, _LONGEST_STEP)
        # The old Jacobian goes before the new one comes, since together they would double the memory.
        state = replace(state, jacobian=None)
        state = _descended(physics, state, step, objective)
        if state.jacobian is None:
            return replace(best, ending="No step improved the model.")
    raise AssertionError("the last iteration always ends the inversion")


def _descended(physics: "_Physics", state: _State, step: FloatArray, objective: Callable[[_State], float]) -> _State:
    """After the longest part of the step that lowers the objective; unchanged if none does."""
    for share in (1, 0.5, 0.2, 0.05):
        trial = physics.evaluate(physics.bounded(state.model + share * step))
        if objective(trial) < objective(state):
            return trial
        del trial
    return state


def _ending(history: list[tuple[float, float, float]], settings: Settings) -> str:
    tuning, (rms, _, roughness) = settings.tuning, np.transpose(history)
    if len(rms) == 1:
        return "The starting half-space already fits." if rms[0] <= tuning.target else ""
    if (
        not tuning.tau
        and rms[-1] <= 1.02 * tuning.target
        and (rms[-2] <= 1.1 * tuning.target or len(rms) > tuning.iterations)
    ):
        return "The target was reached." if roughness[-1] > 0.9 * roughness[-2] or len(rms) > tuning.iterations else ""
    if len(rms) > 3 and rms[-1] > (1 - 2 * _STALLED) * rms[-3]:
        return (
            "The model stopped changing." if tuning.tau else "The misfit stopped falling before it reached the target."
        )
    return "The iterations ran out." if len(rms) > tuning.iterations else ""


def _share_done(history: list[tuple[float, float, float]], settings: Settings) -> float:
    first, now, tuning = history[0][0], history[-1][0], settings.tuning
    by_misfit = np.log(first / now) / max(np.log(first / tuning.target), 1e-3)
    return float(np.clip(max(len(history) / (tuning.iterations + 1), 0.9 * by_misfit), 0, 0.95))


class _Physics:
    """The data that a model predicts, and their derivatives, in one fixed order."""

    def __init__(self, problem: Problem, free_shifts: bool) -> None:
        self._problem, self._forward = problem, Forward(problem.mesh, problem.y_m)
        self._used = np.isfinite(problem.observed)
        self.cells = problem.mesh.shape[0] * problem.mesh.shape[1]
        self.shifted = np.argwhere(self._used[:2].any(axis=2) & free_shifts)
        """The mode and station of each free shift."""
        same_mode = self.shifted[:, None, 0] == self.shifted[:, 0]
        self._centring = np.eye(len(self.shifted)) - same_mode / np.maximum(same_mode.sum(axis=0), 1)
        number = np.full(self._used.shape, -1)
        number[self.shifted[:, 0], self.shifted[:, 1]] = np.arange(len(self.shifted))[:, None]
        column, self._error = self._flat(number - 1j).astype(int), self._flat(problem.error)
        rows = np.flatnonzero(column >= 0)
        plain = sparse.csr_array((0.5 / self._error[rows], (rows, column[rows])), (len(column), len(self.shifted)))
        self._by_shifts = sparse.csr_array(plain @ self._centring)

    def bounded(self, model: FloatArray) -> FloatArray:
        low, high = _LOG_LIMITS - np.log(self._problem.start)
        return np.clip(model, min(low, 0), max(high, 0))

    def evaluate(self, model: FloatArray) -> _State:
        found = on_all_cores(
            partial(self._at_period, self._resistivity(model)), range(len(self._problem.period_s)), ignore_progress
        )
        predicted = np.stack([values for values, _ in found], axis=2)
        predicted[:2] += np.nan_to_num(self._log_shifts(model))[..., None] / 2
        jacobian = Jacobian([block for _, blocks in found for block in blocks], self._by_shifts, self.cells)
        return _State(model, predicted, self._flat(self._problem.observed - predicted) / self._error, jacobian)

    def result(self, state: _State) -> Inversion:
        assert state.jacobian
        problem, columns = self._problem, self._problem.mesh.shape[0]
        sensitivity = np.sqrt(state.jacobian.squared_columns()[: self.cells]).reshape(-1, columns).T
        data = problem.keys, problem.y_m, problem.period_s, problem.observed, problem.error, state.predicted
        return Inversion(
            *data, problem.mesh, self._resistivity(state.model), sensitivity, np.exp(self._log_shifts(state.model))
        )

    def _resistivity(self, model: FloatArray) -> FloatArray:
        return self._problem.start * np.exp(model[: self.cells]).reshape(self._problem.mesh.shape[::-1]).T

    def _log_shifts(self, model: FloatArray) -> FloatArray:
        """Mode × station, summing to zero for each mode."""
        shifts = np.full((2, len(self._problem.keys)), np.nan)
        shifts[self.shifted[:, 0], self.shifted[:, 1]] = self._centring @ model[self.cells :]
        return shifts

    def _flat(self, values: np.ndarray) -> FloatArray:
        """The fitted numbers by period, mode, real or imaginary part, and station."""
        parts = np.stack([values.real, values.imag]).transpose(3, 1, 0, 2)
        return np.asarray(parts[np.stack([self._used] * 2).transpose(3, 1, 0, 2)])

    def _at_period(self, resistivity: FloatArray, at: int) -> tuple[ComplexArray, list[NDArray[np.float32]]]:
        period, used = self._problem.period_s[at], self._used[..., at]
        values, derivatives = np.full(used.shape, COMPLEX_NAN), {}
        if used[[0, 2]].any():
            (impedance, tipper, _), found = self._forward.te(resistivity, period, 1 + int(used[2].any()))
            values[0], values[2], derivatives = np.log(impedance), tipper, dict(zip((0, 2), found, strict=False))
        if used[1].any():
            (impedance,), (derivatives[1],) = self._forward.tm(resistivity, period, 1)
            values[1] = np.log(-impedance)
        blocks = []
        for mode in np.flatnonzero(used.any(axis=1)).tolist():
            error = self._problem.error[mode, :, at]
            block = derivatives.pop(mode).reshape(-1, 2 * len(error))
            block /= np.append(error.real, error.imag).astype(np.float32)
            block = block if used[mode].all() else block[:, np.tile(used[mode], 2)]
            # Subnormal numbers would make every later product many times slower.
            blocks.append(np.where(np.abs(block) < 1e-12, np.float32(0), block).T)
        return values, blocks
