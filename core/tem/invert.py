"""Occam inversion of TEM soundings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import MU_0, BoolArray, FloatArray, Progress, ignore_progress
from core.errors import SondageError
from core.inversion.cores import on_all_cores
from core.inversion.layers import middles
from core.inversion.penalty import Solution, roughness
from core.inversion.resolution import depth_of_investigation, model_covariance
from core.tem.masking import usable_gates, with_outlier_masked
from core.tem.sounding import Sounding, late_time_resistivity

_FEWEST_GATES = 5
_HOPELESS = "no layered earth comes near its voltages; check their units and the loop size"
_MOST_ITERATIONS = 40
_WORTH_NEW_LAYERS = 0.9
_POOR_RMS = 1.2
_OUTLYING = 3.0
_LEAST_SHARE_KEPT = 2 / 3
_RESISTIVITY_LIMITS = 0.05, 2e4


@dataclass(frozen=True)
class TemSettings:
    layers: int = 30
    error_floor: float = 0.02
    """Least error of a gate, as a share of its voltage."""


@dataclass(frozen=True, eq=False)
class TemModel:
    """A smooth layered earth and its fit to a sounding."""

    top_m: FloatArray
    resistivity: FloatArray
    log_covariance: FloatArray
    used: BoolArray
    predicted: FloatArray
    """Voltage at each gate of the sounding; NaN at those not used."""
    rms: float
    reached_target: bool
    shallowest_m: float
    """How deep the currents already are at the first gate; only the conductance above it is known."""
    doi_m: float


class TemProblem:
    """The logarithm of some of a sounding's gates, and layers to explain it with."""

    def __init__(self, sounding: Sounding, used: BoolArray, error_floor: float, top_m: FloatArray) -> None:
        # Imported here so that a process that only shows results never loads numba.
        from core.tem.forward import TemForward

        self.used, self.top_m, self._voltage = used, top_m, sounding.voltage[used]
        self._error = np.fmax(sounding.voltage_error[used] / self._voltage, error_floor)
        self._error[self._error == 0] = TemSettings.error_floor
        self._forward = TemForward(sounding.loop, sounding.gates.pick(used), np.diff(top_m))

    def respond(self, model: FloatArray) -> tuple[FloatArray, FloatArray]:
        predicted, jacobian = self._forward.voltage_and_jacobian(np.exp(model))
        residual = np.log(self._voltage / np.maximum(predicted, 1e-30)) / self._error
        return residual, jacobian / (np.where(predicted > 0, predicted, self._voltage) * self._error)[:, None]

    def solve(self, start: FloatArray) -> Solution:
        from core.inversion.occam import occam

        return occam(TemProblem.respond, self, start, roughness(len(start)), 1.0, _MOST_ITERATIONS)

    def predicted(self, residual: FloatArray) -> FloatArray:
        """Voltage at each gate of the sounding; NaN at those not used."""
        predicted = np.full(len(self.used), np.nan)
        predicted[self.used] = self._voltage * np.exp(-residual * self._error)
        return predicted


def invert_sounding(sounding: Sounding, settings: TemSettings) -> TemModel:
    """The smoothest earth that fits the logarithm of the usable gates, but for a few that stand out from the fit."""
    used = usable_gates(sounding)
    if used.sum() < _FEWEST_GATES:
        negative = int(np.count_nonzero(sounding.voltage < 0))
        cause = f" ({negative} are negative)" * (2 * negative > len(used))
        raise SondageError(f"only {used.sum()} of its {len(used)} gates are usable{cause}; {_FEWEST_GATES} are needed")
    time = sounding.gates.time_s + sounding.gates.ramp_s / 2
    apparent = np.clip(late_time_resistivity(sounding.loop, time, sounding.voltage), *_RESISTIVITY_LIMITS)
    fewest = max(2 * _FEWEST_GATES, _LEAST_SHARE_KEPT * used.sum())
    while True:
        problem, solution = _fit(sounding, used, settings, time[used], apparent[used])
        outlier = _outlier(sounding, used, solution)
        if outlier is None or (fewer := with_outlier_masked(sounding, used, outlier)).sum() < fewest:
            break
        used = fewer
    top, resistivity = problem.top_m, np.exp(solution.log_resistivity)
    return TemModel(
        top,
        resistivity,
        model_covariance(solution.weighted_jacobian, top),
        used,
        problem.predicted(solution.residual),
        solution.rms,
        solution.reached_target,
        _depth_reached(top, resistivity, time[used].min()),
        depth_of_investigation(solution.weighted_jacobian, top),
    )


def invert_soundings(
    soundings: Sequence[Sounding], settings: TemSettings, progress: Progress = ignore_progress
) -> list[TemModel | str]:
    """For each sounding its model, or the reason that it has none."""

    def model_or_reason(sounding: Sounding) -> TemModel | str:
        try:
            return invert_sounding(sounding, settings)
        except SondageError as error:
            return str(error)
        except np.linalg.LinAlgError:
            return _HOPELESS

    return on_all_cores(model_or_reason, soundings, progress)


def _fit(
    sounding: Sounding, used: BoolArray, settings: TemSettings, time_s: FloatArray, apparent: FloatArray
) -> tuple[TemProblem, Solution]:
    """In evenly growing layers, or where those fall short, in layers that follow the first model."""
    problem = TemProblem(sounding, used, settings.error_floor, _layer_tops(time_s, apparent, settings.layers))
    first = problem.solve(np.full(settings.layers, np.median(np.log(apparent))))
    if not np.isfinite(first.rms):
        raise SondageError(_HOPELESS)
    if first.reached_target:
        return problem, first
    closer = TemProblem(sounding, used, settings.error_floor, _crowded_at_steps(problem.top_m, first.log_resistivity))
    second = closer.solve(np.interp(middles(closer.top_m), middles(problem.top_m), first.log_resistivity))
    return (closer, second) if second.reached_target or second.rms < _WORTH_NEW_LAYERS * first.rms else (problem, first)


def _outlier(sounding: Sounding, used: BoolArray, solution: Solution) -> int | None:
    """The worst gate of a poor fit, if it is far worse than most. A curve that is wrong throughout has none."""
    gates, size = np.flatnonzero(used), np.abs(solution.residual)
    limit = _OUTLYING * max(1.0, float(np.median(size)))
    worst = int(gates[size.argmax()])
    # Its neighbours must not be masked to make room for a gate that the user insists on.
    return worst if solution.rms > _POOR_RMS and size.max() > limit and worst not in sounding.used_by_hand else None


def _layer_tops(time_s: FloatArray, apparent: FloatArray, layers: int) -> FloatArray:
    """Logarithmic layers from well above the first gate's diffusion depth to below the last one's."""
    diffusion_depth = np.sqrt(2 * time_s * apparent / MU_0)
    shallow = np.sqrt(2 * time_s.min() * apparent.min() / MU_0)
    return np.concatenate([[0], np.geomspace(0.15 * shallow, 1.5 * diffusion_depth.max(), layers - 1)])


def _crowded_at_steps(top_m: FloatArray, model: FloatArray) -> FloatArray:
    """As many layers, thinner where the resistivity changes fast.

    The data fix the top of a strong conductor more finely than evenly growing layers can place it.
    """
    log_top, change = np.log(top_m[1:]), np.abs(np.diff(model))
    steepness = (change[:-1] + change[1:]) ** 2 + 1e-9
    share = np.diff(log_top) / np.ptp(log_top) + steepness / steepness.sum()
    along = np.concatenate([[0], np.cumsum(share)])
    return np.concatenate([[0], np.exp(np.interp(np.linspace(0, along[-1], len(log_top)), along, log_top))])


def _depth_reached(top_m: FloatArray, resistivity: FloatArray, time_s: float) -> float:
    """Half the diffusion depth at a time, from the mean conductivity above it."""
    conductance = np.concatenate([[0], np.cumsum(np.diff(top_m) / resistivity[:-1])])
    return float(np.interp(time_s, 2 * MU_0 * conductance * top_m, top_m))
