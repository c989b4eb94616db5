"""Apparent resistivity and phase."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import BoolArray, ComplexArray, FloatArray
from core.mt.station import TENSOR_ELEMENTS, Station

Band = tuple[float, float]
"""Shortest and longest period (s)."""

COMPONENTS = ("xy", "yx", "xx", "yy", "average", "determinant")


@dataclass(frozen=True, eq=False)
class Curve:
    """Apparent resistivity (ohm-m) and phase (degrees, -180 to 180) against period."""

    period_s: FloatArray
    resistivity: FloatArray
    resistivity_error: FloatArray
    phase_deg: FloatArray
    phase_error_deg: FloatArray


def curve_of(period_s: FloatArray, impedance: ComplexArray, error: FloatArray) -> Curve:
    """ρ = 0.2 T |Z|² and φ = arg Z for Z in mV/km/nT; δρ = 2ρ s/|Z| and δφ = atan(s/|Z|)."""
    size = np.where(impedance == 0, np.nan, np.abs(impedance))
    resistivity = 0.2 * period_s * size**2
    return Curve(
        period_s,
        resistivity,
        2 * resistivity * error / size,
        np.where(np.isnan(size), np.nan, np.angle(impedance, deg=True)),
        np.degrees(np.arctan(error / size)),
    )


def response(station: Station, component: str) -> Curve:
    """The curve of one tensor element, of the average (Zxy - Zyx)/2, or of the determinant's root."""
    z, error = station.impedance.value, station.impedance.error
    if component == "average":
        average = (z[:, 0, 1] - z[:, 1, 0]) / 2
        return curve_of(station.period_s, average, np.hypot(error[:, 0, 1], error[:, 1, 0]) / 2)
    if component == "determinant":
        root = np.sqrt(z[:, 0, 0] * z[:, 1, 1] - z[:, 0, 1] * z[:, 1, 0])
        spread = np.sqrt(((np.abs(z[:, ::-1, ::-1]) * error) ** 2).sum(axis=(1, 2)))
        return curve_of(station.period_s, root, spread / (2 * np.where(root == 0, np.nan, np.abs(root))))
    row, column = TENSOR_ELEMENTS[component]
    curve = curve_of(station.period_s, z[:, row, column], error[:, row, column])
    if station.phase_error_deg is None:
        return curve
    return replace(curve, phase_error_deg=station.phase_error_deg[:, row, column])


def wrap_degrees(angle_deg: FloatArray) -> FloatArray:
    """The same angle between -180 and 180."""
    return (angle_deg + 180) % 360 - 180


def folded_phase(curve: Curve, component: str) -> FloatArray:
    """Phase as it is plotted: yx moved by 180°, so that a half-space gives 45° for both."""
    return wrap_degrees(curve.phase_deg + 180) if component == "yx" else curve.phase_deg


def within(period_s: FloatArray, band: Band) -> BoolArray:
    """Ends included, however a file or a browser rounded them."""
    return (period_s >= band[0] * (1 - 1e-6)) & (period_s <= band[1] * (1 + 1e-6))
