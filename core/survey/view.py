"""A survey at a revision, and the one way to its corrected data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from core.errors import FormatError, SondageError
from core.formats.options import ReadOptions
from core.mt.static_shift import Shift, remove_shift
from core.mt.station import Station
from core.mt.tem_shift import Band
from core.survey.edits import Edit, Kind, in_force
from core.survey.files import Files
from core.survey.inventory import Inventory, Origin
from core.survey.store import Listing, Store


@dataclass(frozen=True)
class FileReport:
    origin: Origin
    format: str = ""
    summary: str = ""
    notes: tuple[str, ...] = ()
    problem: str | None = None


@dataclass(frozen=True)
class SavedShift:
    shift: Shift
    method: str
    revision: int


@dataclass(frozen=True)
class Survey:
    listing: Listing
    log: list[Edit]
    inventory: Inventory = field(default_factory=Inventory)
    files: list[FileReport] = field(default_factory=list)
    shifts: dict[str, SavedShift] = field(default_factory=dict)
    pairs: dict[str, str | None] = field(default_factory=dict)
    """The user's pairings by station; None for "no sounding"."""
    bands: dict[str, Band] = field(default_factory=dict)

    @property
    def revision(self) -> int:
        return len(self.log)

    def shift(self, key: str) -> Shift:
        return self.shifts[key].shift if key in self.shifts else Shift()

    def corrected(self, key: str) -> Station:
        """The station with every correction applied. Pages, exports and inversions all read through here."""
        return remove_shift(self.inventory.stations[key], self.shift(key))

    def needs_another_look(self, key: str) -> bool:
        """Whether the station was delivered again after its factors were chosen."""
        return key in self.shifts and self.shifts[key].revision < self.inventory.origins["station", key].delivery


def open_survey(store: Store, survey_id: str, revision: int | None = None) -> Survey:
    """Replay the log up to a revision, or to its end."""
    listing = store.listing(survey_id)
    if listing is None:
        raise SondageError("There is no such survey here.")
    if revision is not None and not 0 <= revision <= listing.revision:
        raise SondageError(f"This survey has no revision {revision}; its latest is {listing.revision}.")
    survey = Survey(listing, store.log(survey_id, listing.revision if revision is None else revision))
    files = store.files(survey_id)
    for edit in in_force(survey.log):
        _apply(survey, edit, files)
    return survey


def _apply(survey: Survey, edit: Edit, files: Files) -> None:
    body = edit.body
    if edit.kind == Kind.FILES:
        survey.files.extend(_take_file(survey.inventory, files, entry, edit.revision) for entry in body["files"])
    elif edit.kind == Kind.SHIFTS:
        for key, factors in body["stations"].items():
            _set_shift(survey, key, factors, edit)
    elif edit.kind == Kind.PAIR:
        survey.pairs[body["station"]] = body["sounding"]
        if body["automatic"]:
            del survey.pairs[body["station"]]
    elif edit.kind == Kind.BAND:
        survey.bands.pop(body["station"], None)
        if body["band"]:
            survey.bands[body["station"]] = body["band"][0], body["band"][1]
    elif edit.kind != Kind.UNDO:
        raise SondageError(f"Revision {edit.revision} of this survey was made by a newer Sondage. Upgrade to open it.")


def _take_file(inventory: Inventory, files: Files, entry: Mapping[str, Any], delivery: int) -> FileReport:
    origin = Origin(entry["name"], entry["sha256"] or "", delivery)
    if entry["problem"]:
        return FileReport(origin, problem=entry["problem"])
    try:
        contents = files.read(origin.name, origin.sha256, ReadOptions())
    except FormatError as error:
        return FileReport(origin, problem=str(error))
    notes = (*inventory.add(contents, origin), *contents.all_notes)
    return FileReport(origin, contents.format, contents.summary, notes)


def _set_shift(survey: Survey, key: str, factors: Mapping[str, float], edit: Edit) -> None:
    before, shift = survey.shifts.pop(key, None), Shift(**factors)
    method = edit.body["method"]
    # A factor for one component joins the other's only if both were picked in the same axes.
    if shift.is_set and before and before.shift.azimuth_deg == shift.azimuth_deg:
        shift = replace(before.shift, **factors)
        kept_one = any(name not in factors and getattr(shift, name) > 0 for name in ("xy", "yx"))
        method = "TEM and hand" if kept_one and before.method != method else method
    if shift.is_set:
        survey.shifts[key] = SavedShift(shift, method, edit.revision)
