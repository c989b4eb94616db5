"""What Sondage offers to scripts. These names keep working in later releases; no others are promised.

A table is a dict of equally long arrays, with the columns of the command of the same name. Missing is NaN.
"""

import os
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from core.errors import SondageError
from core.formats.csv_writer import Columns
from core.formats.mt_tables import dimensionality_table, findings_table
from core.formats.options import ReadOptions
from core.formats.result_tables import mt_table
from core.mt.dimensionality.classes import ClassThresholds
from core.mt.layered import layered_impedance
from core.mt.quality.findings import QualityThresholds
from core.mt.quality.survey import check_survey
from core.mt.rotation import rotate
from core.mt.station import Station
from core.survey.reading import read_paths

__all__ = ["SondageError", "dimensionality", "mt_impedance", "qc", "responses"]


def responses(*paths: str | os.PathLike[str], rotate_deg: float | None = None) -> dict[str, np.ndarray]:
    """A row for each MT station and period: in the file's own axes, or with x at azimuth `rotate_deg`."""
    stations = _stations(paths).values()
    return _table(mt_table([each if rotate_deg is None else rotate(each, rotate_deg) for each in stations]))


def qc(*paths: str | os.PathLike[str]) -> dict[str, np.ndarray]:
    """A row for each finding, errors first."""
    stations = _stations(paths)
    return _table(findings_table(check_survey(stations, QualityThresholds()), stations))


def dimensionality(*paths: str | os.PathLike[str]) -> dict[str, np.ndarray]:
    """The phase tensor, and Bahr's and the WAL invariants with their classes, for each MT station and period."""
    return _table(dimensionality_table(list(_stations(paths).values()), ClassThresholds()))


def mt_impedance(resistivity_ohm_m: ArrayLike, thickness_m: ArrayLike, period_s: ArrayLike) -> np.ndarray:
    """Zxy (mV/km/nT, e^{+iωt}) of a layered earth at each period. Layers go top first; the last has no thickness."""
    given = [np.atleast_1d(np.asarray(each, dtype=float)) for each in (resistivity_ohm_m, thickness_m, period_s)]
    if not all(each.ndim == 1 and np.all(np.isfinite(each) & (each > 0)) for each in given):
        raise SondageError("Resistivities, thicknesses and periods must be lists of positive numbers.")
    if len(given[0]) != len(given[1]) + 1:
        raise SondageError("Every layer but the last needs a thickness, and the last has none.")
    return layered_impedance(*given)


def _stations(paths: tuple[str | os.PathLike[str], ...]) -> dict[str, Station]:
    def remark(name: str, message: str) -> None:
        warnings.warn(f"{name}: {message}", stacklevel=5)

    def fail(name: str, problem: str) -> None:
        raise SondageError(f"{name}: {problem}")

    loaded = read_paths([Path(each) for each in paths], ReadOptions(), remark, fail)
    if not loaded.inventory.stations:
        loaded.lacking("MT stations")
    return loaded.inventory.stations


def _table(columns: Columns) -> dict[str, np.ndarray]:
    return {
        name: np.array(each, dtype=float if isinstance(each, np.ndarray) else str) for name, each in columns.items()
    }
