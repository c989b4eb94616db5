"""Sentences that say what a plot shows."""

from collections.abc import Iterable, Sequence

from core.mt.corrections import Corrections
from core.mt.station import Station
from core.survey.triage import Standing
from core.survey.view import Survey


def all_clear(standing: Standing) -> str:
    """What to say of a station that has no findings to list."""
    return "Not checked: it is excluded." if standing.is_excluded else "No findings."


def axes_of(station: Station) -> str:
    transfer = station.impedance if station.impedance.has_data else station.tipper
    azimuth = transfer.common_azimuth_deg
    axes = "x turns with period" if azimuth is None else f"x at {azimuth:.4g}°"
    if station.tipper.has_data and station.tipper.common_azimuth_deg != azimuth:
        own = station.tipper.common_azimuth_deg
        axes += ", the tipper's turns with period" if own is None else f", the tipper's at {own:.4g}°"
    return f"{axes} (file: {station.frame})" if station.frame else axes


def correction_phrases(survey: Survey, key: str, before_decomposition: bool = False) -> list[str]:
    corrections = survey.mt.corrections(key)
    shown = Corrections(corrections.setup, corrections.masks) if before_decomposition else corrections
    return [each.replace(" deg", "°") for each in shown.described(survey.inventory.stations[key], figures=4)]


def corrections_of(survey: Survey, key: str, before_decomposition: bool = False) -> str:
    listed = "; ".join(correction_phrases(survey, key, before_decomposition))
    return f"Corrections shown: {listed or 'none'}." + _left_out(survey, [key]) * before_decomposition


def corrections_over(survey: Survey, keys: Sequence[str], before_decomposition: bool = False) -> str:
    """How many of the stations have each kind of correction."""
    each = [survey.mt.corrections(key) for key in keys]
    counts = {
        "fixes": sum(bool(one.setup.fixes) for one in each),
        "declination or azimuth": sum(
            bool(one.setup.declination_deg) or one.setup.azimuth_deg is not None for one in each
        ),
        "masks": sum(bool(one.masks) for one in each),
        "decomposition": sum(bool(one.distortion) for one in each) * (not before_decomposition),
        "static shift": sum(one.shift.is_set for one in each) * (not before_decomposition),
    }
    listed = ", ".join(f"{kind} at {count}" for kind, count in counts.items() if count)
    shown = f"Corrections shown: {listed} of {len(keys)} stations." if listed else "Corrections shown: none."
    return shown + _left_out(survey, keys) * before_decomposition


def _left_out(survey: Survey, keys: Sequence[str]) -> str:
    is_saved = any(survey.mt.distortion(key) or survey.shift(key).is_set for key in keys)
    return " Saved decompositions and static shifts are not applied on this page." * is_saved


def set_aside_warnings(survey: Survey, keys: Iterable[str]) -> list[str]:
    if count := sum(key in survey.mt.shifts and survey.mt.shift(key) is None for key in keys):
        return [f"The shift factors of {count} stations were picked in other axes, and are set aside. Pick them again."]
    return []


def north_warnings(stations: Iterable[Station]) -> list[str]:
    if count := sum("magnetic" in each.frame.casefold() for each in stations):
        return [f"The files of {count} stations measure from geomagnetic north. Set a declination on the Edit page."]
    return []


def warnings_of(survey: Survey, key: str) -> list[str]:
    return [*survey.inventory.stations[key].notes, *edit_warnings(survey, key)]


def edit_warnings(survey: Survey, key: str) -> list[str]:
    applies = {
        "Delivered again since it was last edited: look at its corrections again.": survey.needs_another_look(key),
        "Its saved shift factors are not applied: they were picked in other axes or units. Pick them again.": (
            key in survey.mt.shifts and survey.mt.shift(key) is None
        ),
        "Its decomposition is not applied: its channels or axes have changed since. Apply it again.": (
            key in survey.mt.distortions and survey.mt.distortion(key) is None
        ),
        "Excluded: it is left out of maps, sections, inversions and exports.": key not in survey.included,
    }
    return [text for text, holds in applies.items() if holds]
