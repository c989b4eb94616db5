"""Layered models as columns. A page's download and its command write the same table."""

from collections.abc import Mapping

import numpy as np

from core.arrays import FloatArray, IntArray
from core.formats.csv_writer import Columns, stacked
from core.formats.result_tables import tem_table
from core.hem.flight import Flight
from core.hem.invert import REASONS, HemModels
from core.hem.lines import LineData
from core.hem.sounding import SoundingFit
from core.hem.system import CoilPair
from core.inversion.section import Model, Section
from core.mt.layered_models.data import MtData
from core.mt.layered_models.smooth import MtModel
from core.tem.invert import TemModel
from core.tem.masking import usable_gates
from core.tem.sounding import Sounding, late_time_resistivity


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


def layer_table(name: str, method: str, model: Model | str) -> Columns:
    """A row a layer; or one blank row, with the reason that there is no model."""
    if isinstance(model, str):
        blanks = {key: np.full(1, np.nan) for key in ("top_m", "resistivity_ohm_m", "rms", "doi_m")}
        return {"station": [name], **blanks, "method": [method], "reason": [model]}
    count = len(model.top_m)
    layers = {"top_m": model.top_m, "resistivity_ohm_m": model.resistivity}
    fit = {"rms": np.full(count, model.rms), "doi_m": np.full(count, model.doi_m)}
    return {"station": [name] * count, **layers, **fit, "method": [method] * count, "reason": [""] * count}


def section_table(section: Section) -> Columns:
    """A row a layer."""
    counts = [len(each) for each in section.top_m]
    return {
        "station": np.repeat(section.keys, counts).tolist(),
        "distance_m": section.distance_m.repeat(counts),
        "elevation_m": section.elevation_m.repeat(counts),
        "top_m": np.concatenate(section.top_m),
        "resistivity_ohm_m": np.concatenate(section.resistivity),
        "rms": section.rms.repeat(counts),
        "doi_m": section.doi_m.repeat(counts),
    }


def tem_fit_table(sounding: Sounding, model: TemModel | str) -> Columns:
    """The plain TEM table, with the gates that were used and the model's response."""
    missing = np.full(len(sounding.voltage), np.nan)
    used, predicted = (usable_gates(sounding), missing) if isinstance(model, str) else (model.used, model.predicted)
    curves = {"rho_apparent": sounding.voltage, "rho_apparent_predicted": predicted}
    apparent = {key: late_time_resistivity(sounding.loop, sounding.gates.time_s, each) for key, each in curves.items()}
    return {**tem_table([sounding]), "used": used.astype(float), "predicted": predicted, **apparent}


def mt_fit_table(data: MtData, models: Mapping[str, MtModel]) -> Columns:
    """The data with the errors that were used, and each model's response."""
    curve, period = data.curve, data.period_s
    table = {"period_s": period, "rho": curve.resistivity, "rho_err": curve.resistivity_error}
    table |= {"phase": curve.phase_deg, "phase_err": curve.phase_error_deg}
    for name, model in models.items():
        fit = model.curve(period)
        table |= {f"rho_{name.lower()}": fit.resistivity, f"phase_{name.lower()}": fit.phase_deg}
    return table
