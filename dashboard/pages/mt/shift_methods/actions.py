"""Choosing among the methods' factors, and taking the numbers away."""

import base64
import binascii
import math
from dataclasses import replace
from functools import partial

import numpy as np

from core.errors import FormatError, SondageError
from core.formats.csv_writer import stacked, write_csv
from core.formats.model_tables import section_table
from core.formats.result_tables import factor_table
from core.formats.shift_table import read_shifts
from core.mt.dimensionality.classes import ClassThresholds
from core.mt.dimensionality.quantities import quantity_of
from core.mt.shift_methods.factors import shared_azimuth
from core.mt.static_shift import Shift
from core.survey.edits import naming
from dashboard.components.controls import typed_factor
from dashboard.components.picker import PROFILE, chosen_profile, station_acted_on
from dashboard.components.shifts import save_shifts
from dashboard.components.tem_models import tem_models
from dashboard.gate import Visit
from dashboard.page import Action, Outcome, Payload
from dashboard.pages.files.downloads import corrected_edi
from dashboard.pages.mt.shift_methods.comparing import SAVED, Comparison, compared, tem_along


def _comparison(visit: Visit) -> Comparison:
    return compared(visit, tem_models(visit))


def _use(visit: Visit, payload: Payload) -> Outcome:
    comparison, source = _comparison(visit), str(payload["source"])
    if payload["revision"] != visit.survey.revision or payload[PROFILE.key] != comparison.profile.name:
        raise SondageError("The survey has changed since these factors were shown. Look at them, then choose.")
    keys = comparison.profile.keys if payload.get("everywhere") else (station_acted_on(visit, payload),)
    factors = comparison.methods.get(source, {}) if source != SAVED else {}
    shifts = {key: factors[key].shift for key in keys if key in factors and factors[key].shift.is_set}
    if not shifts:
        raise SondageError(f"{source} has no new factor to give here.")
    return save_shifts(visit, shifts, source, f"Saved {source} factors for {len(shifts)} of {len(keys)} stations.")


def _by_hand(component: str, visit: Visit, payload: Payload) -> Outcome:
    shift = replace(Shift(azimuth_deg=float(payload["azimuth"])), **{component: typed_factor(payload["value"])})
    return save_shifts(visit, {station_acted_on(visit, payload): shift}, "hand")


def _import(visit: Visit, payload: Payload) -> Outcome:
    """Factors that state no azimuth are for each station's axes as they now are."""
    survey, name = visit.survey, str(payload["name"])[:200]
    try:
        listed = read_shifts(base64.b64decode(payload["value"]))
    except (FormatError, binascii.Error) as error:
        raise SondageError(f"{name}: {error}.") from None
    shifts = {key: shift for key, shift in listed.items() if key in survey.inventory.stations and shift.is_set}
    if not shifts:
        raise SondageError(f"{name}: it has no factor for any station of this survey.")
    for key, shift in shifts.items():
        own = shared_azimuth([survey.unshifted(key)])
        if math.isnan(shift.azimuth_deg) or abs(shift.azimuth_deg - own) < 0.01:
            shifts[key] = replace(shift, azimuth_deg=own)
        elif survey.mt.distortion(key):
            raise SondageError(
                f"{name}: the factors of {key} are for x at {shift.azimuth_deg:g}°, but it is decomposed at {own:.4g}°."
            )
    words = f"Imported factors for {naming(shifts)}."
    if strangers := [key for key in listed if key not in survey.inventory.stations]:
        words += f" Not in the survey: {strangers[0]}" + f" and {len(strangers) - 1} more" * (len(strangers) > 1) + "."
    return save_shifts(visit, shifts, "a table", words)


def _all_factors(visit: Visit) -> bytes:
    methods = _comparison(visit).methods
    return write_csv(
        stacked(
            [
                {"method": [name] * len(each), **factor_table(list(each), list(each.values()))}
                for name, each in methods.items()
            ]
        )
    )


def _sections(visit: Visit) -> bytes:
    comparison = _comparison(visit)
    periods, keys = comparison.stack.common_periods(), comparison.profile.keys
    values = {
        f"{name}_{when}": quantity_of(stack.at(periods), name, comparison.azimuth_deg, ClassThresholds()).ravel()
        for when, stack in (("before", comparison.stack), ("after", comparison.levelled(visit)))
        for name in ("rho_xy", "rho_yx")
    }
    return write_csv(
        {"station": [key for key in keys for _ in periods], "period_s": np.tile(periods, len(keys)), **values}
    )


def _tem_models(visit: Visit) -> bytes:
    section = tem_along(visit, tem_models(visit), chosen_profile(visit))
    if section is None:
        raise SondageError("No TEM sounding belongs to a station of this profile.")
    return write_csv(section_table(section))


def _pairs(visit: Visit) -> bytes:
    levelling = _comparison(visit).levelling
    if isinstance(levelling, str):
        raise SondageError(levelling)
    tables = [
        {
            **{name: [getattr(each, name)] * len(each.period_s) for name in ("first", "second")},
            "period_s": each.period_s,
            **{
                f"{name}_{part}": take(getattr(each, name))
                for name in ("psi", "zeta")
                for part, take in (("re", np.real), ("im", np.imag))
            },
            **{
                name: np.full(len(each.period_s), getattr(each, name))
                for name in ("slope", "intercept", "correlation", "residual")
            },
        }
        for each in levelling.links
    ]
    return write_csv(stacked(tables))


ACTIONS = {
    "use": Action(_use),
    "import": Action(_import),
    **{f"hand-{part}": Action(partial(_by_hand, part)) for part in ("xy", "yx")},
}
DOWNLOADS = {
    "methods.csv": _all_factors,
    "sections.csv": _sections,
    "pairs.csv": _pairs,
    "tem-models.csv": _tem_models,
    "corrected-edi.zip": corrected_edi,
}
