"""Results of checking MT stations, as columns. A page's download and its command write the same table."""

from collections.abc import Mapping, Sequence

import numpy as np

from core.arrays import FloatArray
from core.formats.csv_writer import Columns
from core.mt.dimensionality.classes import (
    BAHR_CLASSES,
    WAL_CLASSES,
    ClassThresholds,
    bahr_class,
    class_names,
    wal_class,
)
from core.mt.dimensionality.invariants import invariants_of
from core.mt.dimensionality.verdict import Verdict
from core.mt.distortion.decompose import Decomposition, local_body
from core.mt.fixes import FIXES
from core.mt.quality.findings import Finding
from core.mt.stack import stack_of
from core.mt.station import Station

_PHASE_TENSOR = "pt_phimin", "pt_phimax", "pt_beta", "pt_azimuth"
_BAHR = "bahr_kappa", "bahr_sigma", "bahr_mu", "bahr_eta"
_WAL = *(f"wal_i{number}" for number in range(1, 8)), "wal_q"
_FURTHER = "pt_alpha", "swift_ellipticity", "swift_strike", "bahr_strike"


def findings_table(findings: Mapping[str, Sequence[Finding]], stations: Mapping[str, Station]) -> Columns:
    """Errors first, and nothing minor."""
    rows = [(key, each) for key, found in findings.items() for each in found if each.severity != "minor"]
    rows.sort(key=lambda row: row[1].severity)
    bands = np.array([each.band or (np.nan, np.nan) for _, each in rows]).reshape(-1, 2)
    return {
        "station": [stations[key].name for key, _ in rows],
        "check": [each.check for _, each in rows],
        "severity": [each.severity for _, each in rows],
        "period_min_s": bands[:, 0],
        "period_max_s": bands[:, 1],
        "message": [each.message for _, each in rows],
        "fix": [", ".join(FIXES[fix] for fixes in each.fixes[:1] for fix in fixes) for _, each in rows],
    }


def dimensionality_table(stations: Sequence[Station], limits: ClassThresholds) -> Columns:
    stack = stack_of(stations)
    invariants, rows = invariants_of(stack), np.isfinite(stack.period_s)

    def columns(names: Sequence[str]) -> dict[str, FloatArray]:
        return {name: invariants.value[name][rows] for name in names}

    return {
        "station": [each.name for each in stations for _ in each.period_s],
        "period_s": stack.period_s[rows],
        **columns((*_PHASE_TENSOR, *_BAHR)),
        "bahr_class": class_names(bahr_class(invariants, limits)[rows], BAHR_CLASSES),
        **columns(_WAL),
        "wal_class": class_names(wal_class(invariants, limits)[rows], WAL_CLASSES),
        **columns(_FURTHER),
        **{f"{name}_err": invariants.error[name][rows] for name in (*_PHASE_TENSOR, *_BAHR, *_WAL)},
    }


def verdict_table(verdicts: Sequence[Verdict]) -> Columns:
    numbers = {
        "period_min_s": [each.band[0] for each in verdicts],
        "period_max_s": [each.band[1] for each in verdicts],
        **{f"share_under_{name}": [each.shares_under[name] for each in verdicts] for name in ("mu", "eta", "beta")},
        **{f"stations_{name}": [each.class_counts.get(name, 0) for each in verdicts] for name in WAL_CLASSES},
        "strike_deg": [each.strike.mean_deg for each in verdicts],
        "strike_spread_deg": [each.strike.spread_deg for each in verdicts],
        "arrow_strike_deg": [each.arrow_strike_deg for each in verdicts],
    }
    table = {name: np.array(column, dtype=float) for name, column in numbers.items()}
    return {**table, "verdict": [each.sentence for each in verdicts]}


def decomposition_table(names: Sequence[str], result: Decomposition) -> Columns:
    """The `_ci` columns are half the width of the 95 % interval."""
    strike, twist, shear = result.angles_deg.T
    local_strike, anisotropy = local_body(result.angles_deg, result.intervals_deg)
    return {
        "station": names,
        "strike_deg": strike,
        "twist_deg": twist,
        "shear_deg": shear,
        "rms": result.rms,
        **{f"{name}_ci_deg": result.intervals_deg[:, at] for at, name in enumerate(("strike", "twist", "shear"))},
        "chi_squared": 8 * result.periods * result.rms**2,
        "degrees_of_freedom": result.freedom,
        "beta_x_deg": twist + shear,
        "beta_y_deg": twist - shear,
        "local_strike_deg": local_strike,
        "local_anisotropy": anisotropy,
    }
