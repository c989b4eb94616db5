"""The quick look: the half-space, and its distance below the bird, that give a pair's two values (Fraser 1978)."""

from functools import lru_cache

import numpy as np

from core.arrays import MU_0, FloatArray
from core.hem.readings import Readings
from core.hem.system import CoilPair
from core.hem.transforms import WAVENUMBER, coils_of

_LOG_RATIO = np.linspace(-4.5, 3.5, 161)
"""ln(quadrature/in-phase)."""
_LOG_AMPLITUDE = np.linspace(-2.0, 12.0, 141)


def apparent_half_space(readings: Readings, pair: int) -> tuple[FloatArray, FloatArray]:
    """Apparent resistivity (ohm-m), and the apparent depth (m) of that half-space below the ground.

    The resistivity does not depend on the altimeter. NaN where either value is under half the error in ppm.
    """
    from scipy.ndimage import map_coordinates

    inphase, quadrature = readings.ppm[:, 2 * pair], readings.ppm[:, 2 * pair + 1]
    inphase = np.where(np.minimum(inphase, quadrature) > readings.error_ppm / 2, inphase, np.nan)
    places = [
        np.nan_to_num((np.log(value) - axis[0]) / (axis[1] - axis[0]), nan=-1)
        for value, axis in ((quadrature / inphase, _LOG_RATIO), (np.hypot(inphase, quadrature), _LOG_AMPLITUDE))
    ]
    resistivity, distance = (
        np.exp(map_coordinates(table, places, order=1, cval=np.nan)) for table in _nomogram(readings.pairs[pair])
    )
    return resistivity, distance - readings.height_m


@lru_cache(maxsize=32)
def _nomogram(pair: CoilPair) -> FloatArray:
    """ln ρ and ln distance, each as ratio × amplitude."""
    coils = coils_of((pair,))
    distance = pair.separation_m * np.geomspace(400, 0.9, 150)
    induction = np.geomspace(1e4, 1e-7, 400) / pair.separation_m**2
    root = np.sqrt(WAVENUMBER**2 + 1j * induction[:, None])
    reflection = -1j * induction[:, None] / (WAVENUMBER + root) ** 2
    fields = (coils.weight[0] * np.exp(-2 * distance[:, None] * WAVENUMBER)) @ reflection.T
    log_resistivity = np.log(coils.node[0].imag * MU_0 / induction)
    # First along lines of one distance, then along lines of one ratio.
    by_ratio = np.full((2, len(distance), len(_LOG_RATIO)), np.nan)
    for row, field in enumerate(fields):
        valid = (field.real > 0) & (field.imag > 0)
        ratio = np.log(field.imag[valid] / field.real[valid])
        for table, values in zip(by_ratio, (log_resistivity, np.log(np.abs(field))), strict=True):
            table[row] = np.interp(_LOG_RATIO, ratio, values[valid], left=np.nan, right=np.nan)
    tables = np.full((2, len(_LOG_RATIO), len(_LOG_AMPLITUDE)), np.nan)
    for column, (resistivity, amplitude) in enumerate(by_ratio.transpose(2, 0, 1)):
        rising = np.isfinite(amplitude) & (amplitude >= np.fmax.accumulate(amplitude))
        for table, values in zip(tables, (resistivity, np.log(distance)), strict=True):
            if rising.any():
                table[column] = np.interp(_LOG_AMPLITUDE, amplitude[rising], values[rising], left=np.nan, right=np.nan)
    return tables
