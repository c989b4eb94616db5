"""Static shift from a TEM model (Pellerin & Hohmann 1990).

TEM measures no electric field, so it is not shifted. The factor is the robust mean ratio of the MT curve
to the MT response of the TEM model, over the periods that the TEM resolves.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from core.mt.layered import bostick_depth, impedance_and_sensitivity
from core.mt.responses import Band, Curve, curve_of, folded_phase, response, within, wrap_degrees
from core.mt.station import Station
from core.tem.invert import TemModel

_FEWEST_PERIODS = 3
_LARGEST_RESOLVED_LOG_ERROR = 0.1
_LOG_ERROR_FLOOR = 0.02
_LOG_ERROR_IF_UNSTATED = 0.1
_PHASE_TOLERANCE_DEG = 5.0
_SCATTER_TOLERANCE = 0.2
LARGEST_CONFIDENT_LOG_ERROR = 0.2
_WORST_TEM_RMS = 3.0


@dataclass(frozen=True)
class Proposal:
    """A factor for one component. With doubts it is an indication only, and NaN without overlap."""

    factor: float = math.nan
    log_error: float = math.nan
    """One standard deviation of ln(factor)."""
    periods: int = 0
    doubts: tuple[str, ...] = ()

    @property
    def confident_factor(self) -> float:
        return math.nan if self.doubts else self.factor


def equivalent_curve(model: TemModel, period_s: FloatArray) -> Curve:
    """What MT would measure over the TEM model, with the error that the model's own uncertainty gives."""
    return _curve_and_covariance(model, period_s)[0]


def _curve_and_covariance(model: TemModel, period_s: FloatArray) -> tuple[Curve, FloatArray]:
    """Also the covariance of ln ρa between periods."""
    impedance, sensitivity = impedance_and_sensitivity(model.resistivity, np.diff(model.top_m), period_s)
    covariance = 4 * sensitivity.real @ model.log_covariance @ sensitivity.real.T
    return curve_of(period_s, impedance, np.abs(impedance) * np.sqrt(np.abs(np.diag(covariance))) / 2), covariance


def resolved_band(model: TemModel) -> Band | None:
    """Periods that sense the TEM's depth range and whose resistivity it predicts to about 10 %."""
    period = np.logspace(-7, 3, 201)
    curve = equivalent_curve(model, period)
    depth = bostick_depth(curve.resistivity, period)
    resolved = (depth >= model.shallowest_m) & (depth <= model.doi_m)
    resolved &= curve.resistivity_error <= _LARGEST_RESOLVED_LOG_ERROR * curve.resistivity
    return (float(period[resolved][0]), float(period[resolved][-1])) if resolved.any() else None


def propose_factor(station: Station, component: str, model: TemModel, band: Band) -> Proposal:
    """Measured over true apparent resistivity of xy or yx, in the station's axes."""
    measured = response(station, component)
    inside = within(station.period_s, band) & np.isfinite(measured.resistivity)
    if inside.sum() < _FEWEST_PERIODS:
        lack = f"{inside.sum()} MT periods lie in the band {band[0]:.2g} to {band[1]:.2g} s"
        return Proposal(periods=int(inside.sum()), doubts=(f"No overlap: {lack}; {_FEWEST_PERIODS} are needed.",))

    expected, tem_covariance = _curve_and_covariance(model, station.period_s[inside])
    mt_error = (measured.resistivity_error / measured.resistivity)[inside]
    mt_variance = np.maximum(np.where(mt_error > 0, mt_error, _LOG_ERROR_IF_UNSTATED), _LOG_ERROR_FLOOR) ** 2
    variance = mt_variance + np.diag(tem_covariance)
    log_ratio = np.log(measured.resistivity[inside] / expected.resistivity)
    mean, weight = _robust_mean(log_ratio, variance)

    # The TEM model's error is shared between periods, so it does not average out as the MT noise does.
    scatter = float(weight @ np.abs(log_ratio - mean))
    excess = max(1.0, scatter / float(0.8 * weight @ np.sqrt(variance)))
    log_error = excess * math.sqrt(weight @ tem_covariance @ weight + weight**2 @ mt_variance)

    apart = wrap_degrees(folded_phase(measured, component)[inside] - expected.phase_deg)
    noise = np.degrees(np.sqrt(variance) / 2)
    phase_difference = float(weight @ np.abs(apart))
    doubts = []
    if phase_difference > math.hypot(_PHASE_TOLERANCE_DEG, float(weight @ noise)):
        doubts.append(f"Phases differ by {phase_difference:.0f}°: the ground is not 1D, or not the same ground.")
    elif scatter > _SCATTER_TOLERANCE and excess > 2:
        doubts.append("The MT and TEM curves are not parallel in the band.")
    if log_error > LARGEST_CONFIDENT_LOG_ERROR:
        doubts.append(f"The band fixes the factor only to ±{100 * log_error:.0f} %.")
    if model.rms > _WORST_TEM_RMS:
        doubts.append(f"No layered earth fits the TEM sounding (RMS {model.rms:.1f}).")
    return Proposal(math.exp(mean), log_error, int(inside.sum()), tuple(doubts))


def _robust_mean(value: FloatArray, variance: FloatArray) -> tuple[float, FloatArray]:
    """Huber's weighted mean, and the weights (summing to 1) that give it."""
    mean = float(np.median(value))
    for _ in range(20):
        distance = np.abs(value - mean) / np.sqrt(variance)
        limit = 1.5 * max(1.0, 1.48 * float(np.median(distance)))
        weight = limit / np.maximum(distance, limit) / variance
        weight /= weight.sum()
        mean = float(weight @ value)
    return mean, weight
