"""Layered models as columns. A page's download and its command write the same table."""

import numpy as np

from core.arrays import FloatArray, IntArray
from core.formats.csv_writer import Columns, stacked
from core.hem.flight import Flight
from core.hem.invert import REASONS, HemModels
from core.hem.lines import LineData
from core.hem.sounding import SoundingFit
from core.hem.system import CoilPair


def place_table(lines: LineData, rows: IntArray) -> Columns:
    labels = [lines.line[row] for row in rows.tolist()]
    return {"line": labels, "easting_m": lines.easting_m[rows], "northing_m": lines.northing_m[rows]}


def hem_table(lines: LineData, rows: IntArray, height_m: FloatArray, models: HemModels) -> Columns:
    """A row for each of the soundings that were inverted."""
    layers = {f"rho_{top:.10g}": models.resistivity[:, layer] for layer, top in enumerate(models.top_m)}
    fit = {"height_m": height_m, "rms": models.rms, "doi_m": models.doi_m}
    return {**place_table(lines, rows), **fit, **layers, "reason": [REASONS[each] for each in models.reason.tolist()]}


def channel_table(flight: Flight, rows: IntArray) -> Columns:
    """In ppm, after scaling."""
    readings = flight.readings.at_rows(rows)
    channels = zip(_channel_names(readings.pairs), readings.ppm.T, strict=True)
    along = {"distance_m": readings.distance_m, "height_m": readings.height_m}
    return {**place_table(flight.lines, rows), **along, **{f"{name} (ppm)": values for name, values in channels}}


def hem_sounding_table(fit: SoundingFit) -> Columns:
    """The layers, then the channels, then the iterations."""

    def part(quantities: list[str], **columns: FloatArray) -> Columns:
        names = "top_m", "iteration", "value", "error", "predicted"
        return {"quantity": quantities, **{name: columns.get(name, np.full(len(quantities), np.nan)) for name in names}}

    reading, steps = fit.reading, len(fit.history)
    return stacked(
        [
            part(["resistivity_ohm_m"] * len(fit.top_m), top_m=fit.top_m, value=fit.resistivity),
            part(
                _channel_names(reading.pairs), value=reading.ppm[0], error=reading.error()[0], predicted=fit.predicted
            ),
            part(["rms"] * steps, iteration=np.arange(steps, dtype=float), value=fit.history),
        ]
    )


def _channel_names(pairs: tuple[CoilPair, ...]) -> list[str]:
    return [f"{pair.label} {part}" for pair in pairs for part in ("in-phase", "quadrature")]


def blank_model_table(name: str, method: str, reason: str) -> Columns:
    blanks = {key: np.full(1, np.nan) for key in ("top_m", "resistivity_ohm_m", "rms", "doi_m")}
    return {"station": [name], **blanks, "method": [method], "reason": [reason]}
