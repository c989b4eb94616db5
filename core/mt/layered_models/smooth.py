"""Occam's smooth model, and the Bostick transform."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray, Progress, ignore_progress
from core.errors import SondageError
from core.inversion.layers import RESISTIVITY_LIMITS
from core.inversion.penalty import roughness
from core.inversion.resolution import depth_of_investigation
from core.mt.layered import layered_impedance
from core.mt.layered_models.data import MtData
from core.mt.responses import Curve, curve_of

MOST_ITERATIONS = 40

_LAYERS_A_DECADE = 12
_LAYER_LIMITS = 30, 70
# D+ takes the noise out, so its curve must be fitted more closely than the errors say.
_TARGET_RMS_OF_SMOOTHED = 0.5


@dataclass(frozen=True, eq=False)
class MtModel:
    top_m: FloatArray
    resistivity: FloatArray
    rms: float
    """Against the measured data, whether or not they were smoothed for the fit."""
    doi_m: float = math.nan
    reached_target: bool = True

    def curve(self, period_s: FloatArray) -> Curve:
        impedance = layered_impedance(self.resistivity, np.diff(self.top_m), period_s)
        return curve_of(period_s, impedance, np.zeros(len(period_s)))


def occam_model(data: MtData, smooth_first: bool = False) -> MtModel:
    # Imported here so that a process that only shows results never loads numba.
    from core.inversion.occam import occam

    fitted = data.smoothed() if smooth_first else data
    top = layer_tops(0.2 * fitted.depth_m.min(), 2 * fitted.depth_m.max())
    start = np.full(len(top), np.log(np.clip(np.median(fitted.curve.resistivity), *RESISTIVITY_LIMITS)))
    target = _TARGET_RMS_OF_SMOOTHED if smooth_first else 1.0
    solution = occam(fitted.respond, top, start, roughness(len(top)), target, MOST_ITERATIONS)
    if not math.isfinite(solution.rms):
        raise SondageError("no layered earth comes near its impedances; check their units")
    resistivity, doi = np.exp(solution.log_resistivity), depth_of_investigation(solution.weighted_jacobian, top)
    rms = data.rms_of(top, resistivity)
    return MtModel(top, resistivity, rms, doi, rms <= 1.05 if smooth_first else solution.reached_target)


def occam_models(
    every: Sequence[MtData | str], smooth_first: bool = False, progress: Progress = ignore_progress
) -> list[MtModel | str]:
    """For each station's data their model, or the reason that they have none. A reason is passed on."""
    models: list[MtModel | str] = []
    for data in every:
        try:
            models.append(data if isinstance(data, str) else occam_model(data, smooth_first))
        except SondageError as error:
            models.append(str(error))
        progress(len(models) / len(every))
    return models


def layer_tops(shallowest_m: float, deepest_m: float) -> FloatArray:
    count = int(np.clip(_LAYERS_A_DECADE * np.log10(deepest_m / shallowest_m), *_LAYER_LIMITS))
    return np.concatenate([[0], np.geomspace(shallowest_m, deepest_m, count - 1)])


def bostick_transform(data: MtData) -> tuple[FloatArray, FloatArray]:
    """Depth (m), ascending, and resistivity ρa (π/(2φ) - 1), where the phase lies inside 0 to 90°."""
    phase = data.log_impedance.imag
    valid = np.flatnonzero((phase > 0) & (phase < np.pi / 2))
    valid = valid[np.argsort(data.depth_m[valid])]
    return data.depth_m[valid], data.curve.resistivity[valid] * (np.pi / (2 * phase[valid]) - 1)


def bostick_model(data: MtData, smooth_first: bool = False) -> MtModel | None:
    """The transform as a layer around each of its depths, so that its fit can be judged too."""
    depth, resistivity = bostick_transform(data.smoothed() if smooth_first else data)
    if not len(depth):
        return None
    top = np.concatenate([[0], np.sqrt(depth[:-1] * depth[1:])])
    return MtModel(top, resistivity, data.rms_of(top, resistivity))
