"""Potential fields and what the NFG finds in them, as columns. A download and its command write the same table."""

from collections.abc import Sequence

import numpy as np

from core.arrays import FloatArray
from core.formats.csv_writer import Columns
from core.potential.depths import Source
from core.potential.fields import Grid, Profile
from core.potential.harmonics import Sweep
from core.potential.highs import High
from core.potential.lows import Low
from core.potential.nfg import Section, Volume
from core.potential.preparation import Prepared
from core.potential.wells import PlacedWell

_Table = dict[str, FloatArray | Sequence[str]]


def field_table(field: Profile | Grid) -> Columns:
    return grid_table(field) if isinstance(field, Grid) else {"distance_m": field.distance_m, "value": field.value}


def grid_table(grid: Grid) -> Columns:
    easting, northing = np.meshgrid(grid.easting_m, grid.northing_m)
    return {"easting_m": easting.ravel(), "northing_m": northing.ravel(), "value": grid.value.ravel()}


def nfg_table(result: Section | Volume) -> Columns:
    if isinstance(result, Section):
        axes = {"depth_m": result.depth_m, "distance_m": result.distance_m}
    else:
        axes = {"depth_m": result.depth_m, "northing_m": result.northing_m, "easting_m": result.easting_m}
    nodes = zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True)
    columns: dict[str, np.ndarray] = {name: each.ravel() for name, each in reversed(list(nodes))}
    columns["nfg"] = result.nfg.ravel()
    return columns


def prepared_table(prepared: Prepared) -> Columns:
    """The value is the residual, where a regional was removed."""
    regional = {"regional": prepared.regional.value.ravel()} if prepared.regional else {}
    return {**field_table(prepared.residual), **regional}


def sweep_table(sweep: Sweep) -> Columns:
    marks = {"is_closed": sweep.is_closed.astype(float), "is_relative_maximum": sweep.is_relative_maximum.astype(float)}
    return {"harmonics": sweep.harmonics.astype(float), "nfg": sweep.nfg, "nfg_depth_m": sweep.depth_m, **marks}


def source_table(field: Profile | Grid, listed: Sequence[tuple[Source, High]]) -> Columns:
    sources, highs = [each for each, _ in listed], [each for _, each in listed]
    depths = "depth_m", "depth_low_m", "depth_high_m", "wide_depth_m", "euler_depth_m", "euler_index"
    return {
        **_positions(field, [each.place for each in sources]),
        "harmonics": _numbers(highs, "harmonics"),
        "nfg_depth_m": _numbers(highs, "depth_m"),
        **{name: _numbers(sources, name) for name in depths},
        "nfg": _numbers(highs, "nfg"),
        **{name: _numbers(sources, name) for name in ("amplitude", "misfit", "size_m")},
        "shape": [each.shape for each in sources],
        "warning": [each.warning for each in sources],
    }


def low_table(field: Profile | Grid, lows: Sequence[Low]) -> Columns:
    first, last = np.array([each.harmonics for each in lows], dtype=float).reshape(-1, 2).T
    table = _positions(field, [each.place for each in lows])
    return {
        **table,
        "depth_m": _numbers(lows, "depth_m"),
        "rim_nfg": _numbers(lows, "rim"),
        "harmonics_first": first,
        "harmonics_last": last,
    }


def well_table(field: Profile | Grid, wells: Sequence[PlacedWell]) -> Columns:
    offset = {"offset_m": _numbers(wells, "offset_m")} if isinstance(field, Profile) else {}
    return {
        "name": [each.name for each in wells],
        **_positions(field, [each.place for each in wells]),
        **offset,
        "depth_m": _numbers(wells, "depth_m"),
        "outcome": [each.outcome for each in wells],
        **{name: _numbers(wells, name) for name in ("nfg", "is_over_low")},
    }


def _positions(field: Profile | Grid, places: Sequence[complex]) -> _Table:
    at = np.array(places, dtype=complex).round(6)
    return {"distance_m": at.real} if isinstance(field, Profile) else {"easting_m": at.real, "northing_m": at.imag}


def _numbers(items: Sequence[object], name: str) -> FloatArray:
    return np.array([getattr(each, name) for each in items], dtype=float)
