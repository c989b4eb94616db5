"""One smooth model for an MT response and a TEM sounding, with the MT's static shift as a further unknown."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray, Progress, ignore_progress
from core.errors import SondageError
from core.inversion.layers import layer_at, middles
from core.inversion.penalty import Penalty
from core.inversion.resolution import depth_of_investigation, model_covariance
from core.mt.layered_models.data import MtData
from core.mt.layered_models.smooth import MOST_ITERATIONS, MtModel, layer_tops
from core.mt.tem_shift import equivalent_curve, resolved_band
from core.tem.invert import TemModel, TemProblem, TemSettings
from core.tem.sounding import Sounding

_WORST_RMS = 2.0
_LARGEST_CONFIDENT_LOG_ERROR = 0.2


@dataclass(frozen=True, eq=False)
class JointModel:
    model: MtModel
    """Its misfit is that of the MT data, with the shift removed."""
    tem: TemModel
    """The same earth, and its fit to the TEM sounding."""
    shift: float
    """Measured over true apparent resistivity."""
    log_error: float
    """One standard deviation of ln(shift)."""
    doubts: tuple[str, ...]


def joint_model(data: MtData, sounding: Sounding, alone: TemModel, progress: Progress = ignore_progress) -> JointModel:
    """From MT data that still hold their shift, and the sounding's own model, whose gates are used."""
    from core.inversion.occam import occam

    shift = _first_shift(data, alone)
    deeper = layer_tops(alone.top_m[1], 2 * max(data.without_shift(shift).depth_m.max(), alone.top_m[-1]))
    top = np.append(alone.top_m, deeper[deeper > 1.1 * alone.top_m[-1]])
    tem, periods = TemProblem(sounding, alone.used, TemSettings().error_floor, top), len(data.period_s)
    by_shift = np.concatenate([0.5 / data.error.real, np.zeros(periods + alone.used.sum())])

    def respond(_: None, model: FloatArray) -> tuple[FloatArray, FloatArray]:
        parts = data.without_shift(math.exp(model[-1])).respond(top, model[:-1]), tem.respond(model[:-1])
        residual, jacobian = (np.concatenate(each) for each in zip(*parts, strict=True))
        return residual, np.column_stack([jacobian, by_shift])

    start = np.log([*alone.resistivity[layer_at(alone.top_m, np.minimum(middles(top), alone.doi_m))], shift])
    # The shift follows the layers in the model, and is tied to none of them.
    penalty = Penalty(np.append(np.ones(len(top) - 1), 0.0), np.zeros(len(start)), np.zeros(len(start)))
    solution = occam(respond, None, start, penalty, 1.0, MOST_ITERATIONS)
    if not math.isfinite(solution.rms):
        raise SondageError("no layered earth comes near both sets of data")
    jacobian, resistivity = solution.weighted_jacobian[:, :-1], np.exp(solution.log_resistivity[:-1])
    covariance, doi = model_covariance(jacobian, top), depth_of_investigation(jacobian, top)
    shared = by_shift @ jacobian
    log_error = max(solution.rms, 1) / math.sqrt(max(by_shift @ by_shift - shared @ covariance @ shared, 1e-6))
    mt_rms, tem_rms = (math.sqrt(np.mean(each**2)) for each in np.split(solution.residual, [2 * periods]))
    predicted = tem.predicted(solution.residual[2 * periods :])
    fit = tem_rms, solution.reached_target, alone.shallowest_m, doi
    return JointModel(
        MtModel(top, resistivity, mt_rms, doi, solution.reached_target),
        TemModel(top, resistivity, covariance, alone.used, predicted, *fit),
        math.exp(solution.log_resistivity[-1]),
        log_error,
        _doubts(data, alone, max(mt_rms, tem_rms), log_error),
    )


def _first_shift(data: MtData, alone: TemModel) -> float:
    """From the shortest periods, which the TEM model predicts best."""
    expected = equivalent_curve(alone, data.period_s[:3]).resistivity
    return float(np.clip(np.median(data.curve.resistivity[:3] / expected), 0.01, 1e3))


def _doubts(data: MtData, alone: TemModel, rms: float, log_error: float) -> tuple[str, ...]:
    band = resolved_band(alone)
    applies = {
        "The TEM resolves none of the MT's periods, so the shift rests on smoothness alone.": (
            band is None or data.period_s[0] > band[1]
        ),
        f"No layered earth fits both (RMS {rms:.1f}), so the shift is not to be trusted.": rms > _WORST_RMS,
        f"The data fix the shift only to ±{100 * log_error:.0f} %.": log_error > _LARGEST_CONFIDENT_LOG_ERROR,
    }
    return tuple(text for text, holds in applies.items() if holds)
