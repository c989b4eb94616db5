"""Filters in the wavenumber domain: derivatives, upward continuation and reduction to the pole. Depth is down."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.errors import SondageError
from core.potential.fields import MGAL_IN_UNIT, Grid, Profile, Sampled, places_of, steps_of
from core.potential.polynomials import polynomial_fit
from core.potential.sampling import filled_values

DERIVATIVES = {
    "total": "Total gradient",
    "down": "Vertical derivative",
    "horizontal": "Horizontal gradient",
    "east": "Eastward derivative",
    "north": "Northward derivative",
}
_LEAST_STABLE_INCLINATION_DEG = 20.0

Response = Callable[[ComplexArray], np.ndarray]
"""A filter's gain by wavenumber, which is east + i north in radians a metre. A profile runs east."""


class Spectrum:
    """A field's transform. Its trend is set aside, and its edges are carried on to zero, so that it does not wrap."""

    def __init__(self, field: Profile | Grid) -> None:
        from scipy import fft

        value, self._blank = filled_values(field), np.isnan(field.value)
        rim = value.copy()
        rim[(slice(1, -1),) * value.ndim] = np.nan
        self.trend = polynomial_fit(rim, 1)
        padded = value - self.trend
        self._shape = [fft.next_fast_len(2 * count, real=True) for count in value.shape]
        for axis, (count, size) in enumerate(zip(value.shape, self._shape, strict=True)):
            ends = padded.swapaxes(0, axis)
            fading = np.cos(np.pi / 2 * np.minimum(2 * np.arange(1, size - count + 1) / (size - count), 1)) ** 2
            between = np.multiply.outer(fading, ends[-1]) + np.multiply.outer(fading[::-1], ends[0])
            padded = np.concatenate([ends, between]).swapaxes(0, axis)
        self._transform = fft.rfftn(padded)
        cycles = [fft.fftfreq, fft.rfftfreq][-value.ndim :]
        axes = zip(cycles, self._shape, steps_of(field), strict=True)
        self._wavenumber = 2 * np.pi * places_of(tuple(each(size, step) for each, size, step in axes))
        self._steps = steps_of(field)

    def filtered(self, response: Response) -> FloatArray:
        """Without the trend; blank where the field is."""
        from scipy import fft

        whole = fft.irfftn(self._transform * response(self._wavenumber), self._shape)
        return np.where(self._blank, np.nan, whole[tuple(map(slice, self._blank.shape))])

    def gradient(self, height_m: float = 0.0) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Eastward, northward and downward, per metre and without the trend's, at a height above the data."""

        def along(factor: Response) -> FloatArray:
            return self.filtered(lambda k: factor(k) * np.exp(-np.abs(k) * height_m))

        return along(lambda k: 1j * k.real), along(lambda k: 1j * k.imag), along(np.abs)

    def trend_slopes(self) -> tuple[float, float]:
        """Eastward and northward, per metre."""
        slopes = [float(np.diff(self.trend, axis=axis).mean()) / step for axis, step in enumerate(self._steps)]
        return slopes[-1], slopes[0] if len(slopes) == 2 else 0.0


def derivative(field: Sampled, kind: str) -> Sampled:
    """One of `DERIVATIVES`, per kilometre. Along a profile the sources are taken to be endless across it."""
    spectrum = Spectrum(field)
    east, north, down = spectrum.gradient()
    east, north = (each + slope for each, slope in zip((east, north), spectrum.trend_slopes(), strict=True))
    horizontal = np.hypot(east, north)
    per_metre = {
        "total": np.hypot(horizontal, down),
        "down": down,
        "horizontal": horizontal,
        "east": east,
        "north": north,
    }
    return replace(field, value=1e3 * per_metre[kind], unit=f"{field.unit or 'units'}/km")


def reduced_to_pole(field: Sampled, inclination_deg: float, declination_deg: float, azimuth_deg: float = 90) -> Sampled:
    """The anomaly that induced magnetisation would give under a vertical field: divided by (sin I + i cos I cos α)².

    α is from the declination to the wavenumber. A profile runs towards `azimuth_deg`. Near the magnetic equator
    the gain along strike has no bound, so it is held to that at 20°, while the phase is corrected in full.
    """
    if field.unit in MGAL_IN_UNIT:
        raise SondageError(f"{field.name} is in {field.unit}: only a magnetic field can be reduced to the pole.")
    if not (abs(inclination_deg) <= 90 and abs(declination_deg) <= 360):
        raise SondageError("The inclination must be from −90° to 90°, and the declination from −360° to 360°.")
    toward = np.exp(1j * np.radians(azimuth_deg - declination_deg))
    stable = max(abs(inclination_deg), _LEAST_STABLE_INCLINATION_DEG)

    def response(k: ComplexArray) -> np.ndarray:
        cosine = np.cos(np.angle(k) - np.angle(toward))
        true, held = (np.sin(dip) + 1j * np.cos(dip) * cosine for dip in np.radians([inclination_deg, stable]))
        return np.where(k == 0, 1, np.exp(-2j * np.angle(true)) / np.abs(held) ** 2)

    spectrum = Spectrum(field)
    note = f"Reduced to the pole from I = {inclination_deg:g}°, D = {declination_deg:g}°; remanence is ignored."
    note += " So near the equator, bodies that strike north come out too weak." * (stable > abs(inclination_deg))
    return replace(field, value=spectrum.filtered(response) + spectrum.trend, notes=(*field.notes, note))
