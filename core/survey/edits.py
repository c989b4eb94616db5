"""Edits: all that a user decides, as entries of an append-only log. Revision n is the first n entries."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from core.formats.options import ReadOptions
from core.mt.responses import Band
from core.mt.static_shift import Shift
from core.tem.details import Details


class Kind(StrEnum):
    """The values are stored, so they never change."""

    FILES = "files"
    OPTIONS = "options"
    AIRBORNE = "airborne"
    GATES = "gates"
    LAYERS = "layers"
    DETAILS = "details"
    SHIFTS = "shifts"
    PAIR = "pair"
    FIXES = "fixes"
    SETUP = "setup"
    DECLINATION = "declination"
    MASKS = "masks"
    DISTORTIONS = "distortions"
    RUNS = "runs"
    MARKS = "marks"
    NOTES = "notes"
    EXCLUSIONS = "exclusions"
    THRESHOLDS = "thresholds"
    PROFILES = "profiles"
    BAND = "band"
    UNDO = "undo"
    FIELD_PROFILES = "field_profiles"
    FIELD_SETTINGS = "field_settings"


@dataclass(frozen=True)
class Edit:
    kind: str
    summary: str
    body: Mapping[str, Any]
    """Plain JSON."""
    revision: int = 0
    time: float = 0.0


def naming(stations: Collection[str]) -> str:
    """One station by its name, several by their number."""
    return next(iter(stations)) if len(stations) == 1 else f"{len(stations)} stations"


def set_options(file_id: str, name: str, options: ReadOptions) -> Edit:
    """Say how a delivered file is to be read."""
    return Edit(Kind.OPTIONS, f"Settings of {name} changed", {"file": file_id, "options": options.as_json()})


def set_details(sounding: str, details: Details) -> Edit:
    """Give a sounding a position, a ramp or both, for where its file has none."""
    ramp = {"ramp_s": details.ramp_s} if math.isfinite(details.ramp_s) else {}
    return Edit(
        Kind.DETAILS,
        f"{'Ramp' if ramp else 'Position'} of {sounding} given",
        {"sounding": sounding, "position": details.position.as_json(), **ramp},
    )


def set_shifts(shifts: Mapping[str, Shift], method: str) -> Edit:
    """Set the factors that are numbers and leave the others; a shift with neither clears the station."""
    stations = {
        key: {"azimuth_deg": shift.azimuth_deg}
        | {name: value for name, value in (("xy", shift.xy), ("yx", shift.yx)) if math.isfinite(value)}
        for key, shift in shifts.items()
    }
    verb = "set by hand" if method == "hand" else f"set from {method}"
    summary = f"Static shift of {naming(shifts)} {verb if any(each.is_set for each in shifts.values()) else 'cleared'}"
    return Edit(Kind.SHIFTS, summary, {"method": method, "stations": stations})


def set_pair(station: str, sounding: str | None, automatic: bool = False) -> Edit:
    """Pair a station with a sounding or with none, or hand it back to the automatic rule."""
    partner = "automatically" if automatic else f"with {sounding or 'no TEM sounding'}"
    return Edit(
        Kind.PAIR, f"{station} paired {partner}", {"station": station, "sounding": sounding, "automatic": automatic}
    )


def set_band(station: str, band: Band | None) -> Edit:
    """Choose a station's overlap band, or with None go back to the one that the TEM resolves."""
    change = f"set to {band[0]:.2g}–{band[1]:.2g} s" if band else "reset"
    return Edit(Kind.BAND, f"Overlap band of {station} {change}", {"station": station, "band": band})


def set_entries(kind: Kind, entries: Mapping[str, Any], summary: str) -> Edit:
    """Give keys of one kind new values in plain JSON; None removes a key. `Survey.entries` has the outcome."""
    return Edit(kind, summary, {"entries": dict(entries)})


def undo(edit: Edit) -> Edit:
    """Cancel an edit. Cancelling an undo is a redo."""
    verb = "Redo" if edit.kind == Kind.UNDO else "Undo"
    return Edit(Kind.UNDO, f"{verb}: {edit.summary.removeprefix('Undo: ')}", {"target": edit.revision})


def in_force(log: Sequence[Edit]) -> list[Edit]:
    """The edits, undos among them, that no undo in force has cancelled."""
    cancelled: set[int] = set()
    standing = []
    for edit in reversed(log):
        if edit.revision not in cancelled:
            standing.append(edit)
            if edit.kind == Kind.UNDO:
                cancelled.add(edit.body["target"])
    return standing[::-1]


def undoable(log: Sequence[Edit]) -> Edit | None:
    return next((edit for edit in reversed(in_force(log)) if edit.kind != Kind.UNDO), None)


def redoable(log: Sequence[Edit]) -> Edit | None:
    """The latest undo in force, unless something else was done since."""
    last_change = max((edit.revision for edit in log if edit.kind != Kind.UNDO), default=0)
    undos = [edit for edit in in_force(log) if edit.kind == Kind.UNDO and edit.revision > last_change]
    return next((edit for edit in reversed(undos) if log[edit.body["target"] - 1].kind != Kind.UNDO), None)
