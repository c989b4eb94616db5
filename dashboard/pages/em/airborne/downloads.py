"""The numbers behind the airborne page's figures, for every sounding and not only those drawn."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.exports import zipped
from core.formats.grids.geotiff import write_geotiff
from core.formats.model_tables import channel_table, hem_sounding_table, hem_table, place_table
from core.hem.slices import Inverted
from core.hem.sounding import fit_sounding
from core.potential.fields import Grid
from dashboard.components.job_panel import finished_result
from dashboard.gate import Visit
from dashboard.pages.em.airborne.choices import Choices, choices_of, gridder_of, slice_depths
from dashboard.pages.em.airborne.colours import colouring_of

_MOST_NODES_A_SIDE = 1200


def _inverted(visit: Visit, chosen: Choices) -> Inverted:
    if chosen.scope == "sounding":
        raise SondageError("There are no models to export. Under Invert, choose Lines or Everything.")
    return chosen.inverted(finished_result(visit, chosen.job))


def _models(visit: Visit, chosen: Choices) -> bytes:
    inverted, flight = _inverted(visit, chosen), chosen.flight
    return write_csv(hem_table(flight.lines, inverted.rows, flight.readings.height_m[inverted.rows], inverted.models))


def _section(visit: Visit, chosen: Choices) -> bytes:
    one_line = replace(chosen, scope="lines", more_lines=())
    if one_line.job.is_quick:
        return _models(visit, one_line)
    inverted, rows = _inverted(visit, chosen), chosen.line_rows
    models = inverted.models.at_rows(np.searchsorted(inverted.rows, rows))
    return write_csv(hem_table(chosen.flight.lines, rows, chosen.flight.readings.height_m[rows], models))


def _with_places(chosen: Choices, columns: dict[str, np.ndarray]) -> bytes:
    lines = chosen.flight.lines
    return write_csv({**place_table(lines, np.arange(len(lines.line))), **columns})


def _apparent(_visit: Visit, chosen: Choices) -> bytes:
    columns: dict[str, np.ndarray] = {}
    for index, pair in enumerate(chosen.flight.description.pairs):
        resistivity, depth = chosen.flight.apparent(index)
        columns |= {f"{pair.label} resistivity_ohm_m": resistivity, f"{pair.label} depth_m": depth}
    return _with_places(chosen, columns)


def _map(visit: Visit, chosen: Choices) -> bytes:
    models = None if chosen.scope == "sounding" else visit.runner.ensure(chosen.job).result
    colouring = colouring_of(visit.query, chosen.flight, chosen.inverted(models) if models else None)
    return _with_places(chosen, {colouring.title: colouring.values})


def _slice_table(visit: Visit, chosen: Choices) -> bytes:
    inverted = _inverted(visit, chosen)
    depths = slice_depths(visit.query, inverted)
    return _with_places(chosen, {f"rho_at_{depth:g}": inverted.at_depth(depth) for depth in depths})


def _slice_grids(visit: Visit, chosen: Choices) -> bytes:
    inverted, lines = _inverted(visit, chosen), chosen.flight.lines
    gridder, files = gridder_of(lines, _MOST_NODES_A_SIDE), {}
    for depth in slice_depths(visit.query, inverted):
        values = np.exp(gridder.grid(np.log(inverted.at_depth(depth))))
        grid = Grid(lines.name, gridder.easting_m, gridder.northing_m, values, "ohm-m", system=lines.system)
        files[f"resistivity_{depth:g}m.tif"] = write_geotiff(grid)
    return zipped(files)


def _line(_visit: Visit, chosen: Choices) -> bytes:
    return write_csv(channel_table(chosen.flight, chosen.line_rows))


def _sounding(_visit: Visit, chosen: Choices) -> bytes:
    return write_csv(hem_sounding_table(fit_sounding(chosen.flight, chosen.row, chosen.settings)))


def _as_chosen(write: Callable[[Visit, Choices], bytes]) -> Callable[[Visit], bytes]:
    return lambda visit: write(visit, choices_of(visit))


DOWNLOADS = {
    "line.csv": _as_chosen(_line),
    "apparent.csv": _as_chosen(_apparent),
    "map.csv": _as_chosen(_map),
    "sounding.csv": _as_chosen(_sounding),
    "section.csv": _as_chosen(_section),
    "models.csv": _as_chosen(_models),
    "slices.csv": _as_chosen(_slice_table),
    "slices.zip": _as_chosen(_slice_grids),
}
