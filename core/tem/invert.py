"""Occam inversion of TEM soundings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import MU_0, BoolArray, FloatArray, Progress, ignore_progress
from core.errors import SondageError
from core.inversion.occam import Problem, occam
from core.inversion.resolution import depth_of_investigation, model_covariance
from core.tem.masking import usable_gates
from core.tem.sounding import Sounding, late_time_resistivity

_FEWEST_GATES = 5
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


def invert_sounding(sounding: Sounding, settings: TemSettings) -> TemModel:
    """The smoothest earth that fits the logarithm of the usable gates."""
    # Imported here so that a process that only shows results never loads numba.
    from core.tem.forward import TemForward

    used = usable_gates(sounding)
    if used.sum() < _FEWEST_GATES:
        raise SondageError(f"only {used.sum()} of its {len(used)} gates are usable; {_FEWEST_GATES} are needed")
    gates, voltage = sounding.gates.pick(used), sounding.voltage[used]
    error = np.fmax(sounding.voltage_error[used] / voltage, settings.error_floor)
    time = gates.time_s + gates.ramp_s / 2
    apparent = np.clip(late_time_resistivity(sounding.loop, time, voltage), *_RESISTIVITY_LIMITS)
    top = _layer_tops(time, apparent, settings.layers)
    forward = TemForward(sounding.loop, gates, np.diff(top))

    def logarithm(predicted: FloatArray) -> FloatArray:
        return np.log(np.maximum(predicted, 1e-30))

    def linearise(model: FloatArray) -> tuple[FloatArray, FloatArray]:
        predicted, jacobian = forward.voltage_and_jacobian(np.exp(model))
        return logarithm(predicted), jacobian / np.where(predicted > 0, predicted, voltage)[:, None]

    problem = Problem(np.log(voltage), error, lambda model: logarithm(forward.voltage(np.exp(model))), linearise)
    solution = occam(problem, np.full(settings.layers, np.median(np.log(apparent))))
    predicted = np.full(len(used), np.nan)
    predicted[used] = np.exp(solution.predicted)
    resistivity = np.exp(solution.log_resistivity)
    return TemModel(
        top,
        resistivity,
        model_covariance(solution.weighted_jacobian, top),
        used,
        predicted,
        solution.rms,
        solution.reached_target,
        _depth_reached(top, resistivity, time.min()),
        depth_of_investigation(solution.weighted_jacobian, top),
    )


def invert_soundings(
    soundings: Sequence[Sounding], settings: TemSettings, progress: Progress = ignore_progress
) -> list[TemModel | str]:
    """For each sounding its model, or the reason that it has none."""
    results: list[TemModel | str] = []
    for sounding in soundings:
        try:
            results.append(invert_sounding(sounding, settings))
        except SondageError as error:
            results.append(str(error))
        except np.linalg.LinAlgError:
            results.append("no layered earth comes near its voltages; check their units and the loop size")
        progress(len(results) / len(soundings))
    return results


def _layer_tops(time_s: FloatArray, apparent: FloatArray, layers: int) -> FloatArray:
    """Logarithmic layers from well above the first gate's diffusion depth to below the last one's."""
    diffusion_depth = np.sqrt(2 * time_s * apparent / MU_0)
    shallow = np.sqrt(2 * time_s.min() * apparent.min() / MU_0)
    return np.concatenate([[0], np.geomspace(0.15 * shallow, 1.5 * diffusion_depth.max(), layers - 1)])


def _depth_reached(top_m: FloatArray, resistivity: FloatArray, time_s: float) -> float:
    """Half the diffusion depth at a time, from the mean conductivity above it."""
    conductance = np.concatenate([[0], np.cumsum(np.diff(top_m) / resistivity[:-1])])
    return float(np.interp(time_s, 2 * MU_0 * conductance * top_m, top_m))
