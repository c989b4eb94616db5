"""One airborne sounding, with its model, its fit and how the inversion got there."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from core.hem.flight import Flight
from core.hem.forward import ppm_and_jacobian
from core.hem.invert import REASONS, HemSettings, invert_readings, neighbourhood
from core.hem.readings import Readings


@dataclass(frozen=True, eq=False)
class SoundingFit:
    """NaN throughout if there is a reason."""

    reading: Readings
    top_m: FloatArray
    resistivity: FloatArray
    predicted: FloatArray
    rms: float
    doi_m: float
    history: FloatArray
    reason: str


def fit_sounding(flight: Flight, row: int, settings: HemSettings) -> SoundingFit:
    """The same model as it gets when its whole line is inverted."""
    line = flight.lines.rows_by_line[flight.lines.line[row]]
    rows = line[neighbourhood(flight.lines.distance_m[line], int(np.searchsorted(line, row)), settings)]
    models, at = invert_readings(flight.readings.at_rows(rows), settings, True), int(np.searchsorted(rows, row))
    reading, resistivity = flight.readings.at_rows(slice(row, row + 1)), models.resistivity[at].astype(float)
    reason, predicted = REASONS[models.reason[at]], np.full(reading.ppm.shape, np.nan)
    if not reason:
        predicted = ppm_and_jacobian(reading.pairs, reading.height_m, np.diff(models.top_m), resistivity[None])[0]
    history = models.history[at][np.isfinite(models.history[at])]
    fit = float(models.rms[at]), float(models.doi_m[at]), history
    return SoundingFit(reading, models.top_m, resistivity, predicted[0], *fit, reason)
