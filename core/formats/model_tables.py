"""Layered models as columns. A page's download and its command write the same table."""

import numpy as np

from core.arrays import FloatArray, IntArray
from core.formats.csv_writer import Columns
from core.hem.invert import REASONS, HemModels
from core.hem.lines import LineData


def place_table(lines: LineData, rows: IntArray) -> Columns:
    labels = [lines.line[row] for row in rows.tolist()]
    return {"line": labels, "easting_m": lines.easting_m[rows], "northing_m": lines.northing_m[rows]}


def hem_table(lines: LineData, rows: IntArray, height_m: FloatArray, models: HemModels) -> Columns:
    """A row for each of the soundings that were inverted."""
    layers = {f"rho_{top:.10g}": models.resistivity[:, layer] for layer, top in enumerate(models.top_m)}
    fit = {"height_m": height_m, "rms": models.rms, "doi_m": models.doi_m}
    return {**place_table(lines, rows), **fit, **layers, "reason": [REASONS[each] for each in models.reason.tolist()]}


def blank_model_table(name: str, method: str, reason: str) -> Columns:
    blanks = {key: np.full(1, np.nan) for key in ("top_m", "resistivity_ohm_m", "rms", "doi_m")}
    return {"station": [name], **blanks, "method": [method], "reason": [reason]}
