"""Edits of MT stations and profiles."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from core.geography import Position
from core.mt.distortion.removal import Distortion
from core.mt.fixes import FIXES
from core.mt.masks import Mask
from core.mt.profiles import Course
from core.survey.edits import Edit, Kind, naming, set_entries

ACCEPTED, REDO = "accepted", "redo"


def add_fixes(fixes: Mapping[str, Sequence[str]]) -> Edit:
    labels = {", ".join(FIXES[fix] for fix in each) for each in fixes.values()}
    what = labels.pop() if len(labels) == 1 else "Suggested fixes"
    return Edit(Kind.FIXES, f"{what} at {naming(fixes)}", {"stations": dict(fixes)})


def add_masks(masks: Mapping[str, Sequence[Mask]], hides: bool = True) -> Edit:
    every = [mask for each in masks.values() for mask in each]
    elements = ", ".join(sorted({mask.element for mask in every}))
    low, high = min(mask.shortest_s for mask in every), max(mask.longest_s for mask in every)
    where = f"at {low:.3g} s" if low == high else f"between {low:.3g} and {high:.3g} s"
    stations = {key: [[mask.element, mask.shortest_s, mask.longest_s] for mask in each] for key, each in masks.items()}
    summary = f"{'Masked' if hides else 'Restored'} {elements} of {naming(masks)} {where}"
    return Edit(Kind.MASKS, summary, {"hides": hides, "stations": stations})


def set_declination(stations: Sequence[str] | None, declination_deg: float | None) -> Edit:
    """For some stations, or with None for all, later ones too. Stations cleared go back to the survey's."""
    change = "cleared" if declination_deg is None else f"set to {declination_deg:g}°"
    body = {"stations": stations, "declination_deg": declination_deg}
    return Edit(Kind.DECLINATION, f"Declination of {naming(stations) if stations else 'the survey'} {change}", body)


def set_azimuth(stations: Collection[str], azimuth_deg: float | None) -> Edit:
    """Override the angle that the files state, or with None trust them again."""
    change = "taken from the file" if azimuth_deg is None else f"set to {azimuth_deg:g}°"
    body = {"stations": {key: {"azimuth_deg": azimuth_deg} for key in stations}}
    return Edit(Kind.SETUP, f"Azimuth of x at {naming(stations)} {change}", body)


def set_position(station: str, position: Position | None) -> Edit:
    body = {"stations": {station: {"position": position and position.as_json()}}}
    return Edit(Kind.SETUP, f"Position of {station} {'given' if position else 'taken from the file'}", body)


def set_distortions(distortions: Mapping[str, Distortion | None]) -> Edit:
    """None takes a station's decomposition away."""
    methods = {each.method for each in distortions.values() if each}
    what = f"{methods.pop()} decomposition applied to" if methods else "Decomposition taken off"
    stations = {key: each and vars(each) for key, each in distortions.items()}
    return Edit(Kind.DISTORTIONS, f"{what} {naming(distortions)}", {"stations": stations})


def set_mark(station: str, mark: str | None) -> Edit:
    return set_entries(Kind.MARKS, {station: mark}, f"{station} marked {mark}" if mark else f"{station} unmarked")


def set_note(station: str, note: str) -> Edit:
    return set_entries(Kind.NOTES, {station: note or None}, f"Note on {station}: {note or 'removed'}")


def set_excluded(station: str, is_excluded: bool) -> Edit:
    summary = f"{station} {'excluded' if is_excluded else 'included again'}"
    return set_entries(Kind.EXCLUSIONS, {station: is_excluded or None}, summary)


def set_threshold(name: str, value: float | None) -> Edit:
    change = "reset" if value is None else f"set to {value:g}"
    return set_entries(Kind.THRESHOLDS, {name: value}, f"Threshold {name} {change}")


def set_courses(courses: Mapping[str, Course | None], summary: str) -> Edit:
    """Keep profiles; None forgets one."""
    entries = {
        name: each and {**vars(each), "start": each.start.as_json(), "end": each.end.as_json()}
        for name, each in courses.items()
    }
    return set_entries(Kind.PROFILES, entries, summary)


def course_from_json(stored: Mapping[str, Any]) -> Course:
    ends = Position(**stored["start"]), Position(**stored["end"])
    return Course(*ends, stored["half_width_m"], tuple(stored["added"]), tuple(stored["dropped"]), stored["is_deleted"])
