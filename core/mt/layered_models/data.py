"""One response of a station as a layered earth can fit it: the logarithm of an impedance in the first quadrant."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.errors import SondageError
from core.mt.dplus import dplus_fit
from core.mt.layered import bostick_depth, impedance_and_sensitivity
from core.mt.responses import Curve, curve_of, folded_phase, response
from core.mt.station import Station

RESPONSES = "average", "determinant", "xy", "yx"
DEFAULT_ERROR_FLOOR = 0.025

_FEWEST_PERIODS = 3
_OUT_OF_QUADRANT_BY_ERRORS = 3.0


@dataclass(frozen=True, eq=False)
class MtData:
    period_s: FloatArray
    log_impedance: ComplexArray
    """ln |Z| + i phase, for Z in mV/km/nT."""
    error: ComplexArray
    """Of those two parts."""
    notes: tuple[str, ...] = ()
    """What was left out or assumed."""

    @property
    def curve(self) -> Curve:
        impedance = np.exp(self.log_impedance)
        curve = curve_of(self.period_s, impedance, self.error.real * np.abs(impedance))
        return replace(curve, phase_error_deg=np.degrees(self.error.imag))

    @property
    def depth_m(self) -> FloatArray:
        """About how deep each period senses."""
        return bostick_depth(self.curve.resistivity, self.period_s)

    def respond(self, top_m: FloatArray, model: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Residuals and their Jacobian by ln ρ, over the errors: those of the size, then those of the phase."""
        impedance, sensitivity = impedance_and_sensitivity(np.exp(model), np.diff(top_m), self.period_s)
        residual, error = self.log_impedance - np.log(impedance), np.concatenate([self.error.real, self.error.imag])
        jacobian = np.ascontiguousarray(np.vstack([sensitivity.real, sensitivity.imag]) / error[:, None])
        return np.concatenate([residual.real, residual.imag]) / error, jacobian

    def rms_of(self, top_m: FloatArray, resistivity: FloatArray) -> float:
        return float(np.sqrt(np.mean(self.respond(top_m, np.log(resistivity))[0] ** 2)))

    def without_shift(self, factor: float) -> "MtData":
        return replace(self, log_impedance=self.log_impedance - np.log(factor) / 2)

    def smoothed(self) -> "MtData":
        """The D+ curve in the data's place, with their errors."""
        impedance = np.exp(self.log_impedance)
        return replace(self, log_impedance=np.log(dplus_fit(self.period_s, impedance, np.abs(impedance * self.error))))


def data_of(station: Station, component: str, error_floor: float = DEFAULT_ERROR_FLOOR) -> MtData:
    """The floor is a share of |Z|. It also serves where no error is stated, or the default does if it is zero."""
    notes = []
    if component == "determinant" and np.isnan(station.impedance.value[:, [0, 1], [0, 1]]).all():
        notes.append("It has no Zxx or Zyy; the determinant takes them as zero, as over a layered earth.")
        station = _with_zero_diagonal(station)
    curve = response(station, component)
    phase = np.radians(folded_phase(curve, component))
    stated = curve.resistivity_error / curve.resistivity / 2, np.radians(curve.phase_error_deg)
    size_error, phase_error = (
        np.where(each > 0, np.maximum(each, error_floor), error_floor or DEFAULT_ERROR_FLOOR) for each in stated
    )
    present = np.isfinite(phase + curve.resistivity + size_error) & (curve.resistivity > 0)
    kept = present & (
        np.abs(phase - np.pi / 4) <= np.pi / 4 + np.minimum(_OUT_OF_QUADRANT_BY_ERRORS * phase_error, 0.5)
    )
    if present.sum() < _FEWEST_PERIODS:
        raise SondageError(f"its {component} response has {present.sum()} periods; {_FEWEST_PERIODS} are needed")
    if kept.sum() < max(_FEWEST_PERIODS, present.sum() / 3):
        raise SondageError(
            f"its {component} phase is outside 0 to 90° at {(present & ~kept).sum()} of {present.sum()} periods, "
            "which no layered earth gives; check its signs"
        )
    if left_out := (present & ~kept).sum():
        notes.append(f"Periods left out for a phase outside 0 to 90°: {left_out}.")
    period = curve.period_s[kept]
    log_impedance = np.log(5 * curve.resistivity[kept] / period) / 2 + 1j * phase[kept]
    return MtData(period, log_impedance, size_error[kept] + 1j * phase_error[kept], tuple(notes))


def data_or_reason(station: Station, component: str, error_floor: float) -> MtData | str:
    try:
        return data_of(station, component, error_floor)
    except SondageError as error:
        return str(error)


def _with_zero_diagonal(station: Station) -> Station:
    on_diagonal, impedance = np.eye(2, dtype=bool), station.impedance
    value, error = np.where(on_diagonal, 0, impedance.value), np.where(on_diagonal, 0, impedance.error)
    return replace(station, impedance=replace(impedance, value=value, error=error))
