"""A survey at a revision, and the one way to its corrected data."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import Any

from core.errors import FormatError, SondageError
from core.formats.options import QuestionError, ReadOptions
from core.geography import Position
from core.mt.profiles import Course, Layout, MtProfile, profiles_of
from core.mt.responses import Band
from core.mt.static_shift import Shift
from core.mt.station import Station
from core.survey import mt_decisions
from core.survey.edits import Edit, Kind, in_force
from core.survey.files import Files
from core.survey.gates import with_gate_choices
from core.survey.inventory import Inventory, Origin
from core.survey.mt_decisions import MtDecisions
from core.survey.mt_edits import course_from_json
from core.survey.store import Listing, Store
from core.tem.details import Details
from core.tem.sounding import Sounding

_NO_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class FileReport:
    id: str
    """Its delivery and its place in it."""
    origin: Origin
    options: ReadOptions
    companions: Mapping[str, str]
    format: str = ""
    summary: str = ""
    notes: tuple[str, ...] = ()
    problem: str | None = None
    is_question: bool = False
    """The problem is one that the user can settle."""


@dataclass(frozen=True)
class Entry:
    value: Any
    revision: int


@dataclass(frozen=True)
class Survey:
    listing: Listing
    log: list[Edit]
    inventory: Inventory = field(default_factory=Inventory)
    files: list[FileReport] = field(default_factory=list)
    mt: MtDecisions = field(default_factory=MtDecisions)
    pairs: dict[str, str | None] = field(default_factory=dict)
    """The user's pairings by station; None for "no sounding"."""
    bands: dict[str, Band] = field(default_factory=dict)
    details: dict[str, Details] = field(default_factory=dict)

    keyed: dict[str, dict[str, Entry]] = field(default_factory=dict)
    """What `set_entries` stored, by kind and key."""

    def entries(self, kind: Kind) -> dict[str, Any]:
        """The values in force of one kind of keyed edit."""
        return {key: entry.value for key, entry in self.keyed.get(kind, {}).items()}

    @cached_property
    def soundings(self) -> dict[str, Sounding]:
        """The TEM soundings, with the positions and ramps that the user gave."""
        return with_gate_choices(self.inventory.completed_soundings(self.details), self.entries(Kind.GATES))

    @property
    def revision(self) -> int:
        return len(self.log)

    def shift(self, key: str) -> Shift:
        """The factors in force."""
        return self.mt.shift(key) or Shift()

    def masked(self, key: str) -> Station:
        """The station with its fixes and masks, but still distorted and shifted."""
        return self.mt.corrections(key).masked(self.inventory.stations[key])

    def unshifted(self, key: str) -> Station:
        return self.mt.corrections(key).unshifted(self.inventory.stations[key])

    def corrected(self, key: str) -> Station:
        """The station with every correction applied. Pages, exports and inversions all read through here."""
        return self.mt.corrections(key).corrected(self.inventory.stations[key])

    @cached_property
    def included(self) -> list[str]:
        """The MT stations that the user has not excluded."""
        return [key for key in self.inventory.stations if key not in self.keyed.get(Kind.EXCLUSIONS, {})]

    @cached_property
    def active(self) -> dict[str, Station]:
        """The included stations, corrected."""
        return {key: self.corrected(key) for key in self.included}

    @cached_property
    def fixed(self) -> dict[str, Station]:
        """Every MT station with its fixes, axes and position, and nothing masked."""
        return {key: self.mt.corrections(key).fixed(each) for key, each in self.inventory.stations.items()}

    @cached_property
    def layout(self) -> Layout:
        """The included stations on their map."""
        return _layout(tuple((key, self.fixed[key].position) for key in self.included))

    @cached_property
    def courses(self) -> dict[str, Course]:
        """The profiles that the user drew, corrected or deleted."""
        return {name: course_from_json(each) for name, each in self.entries(Kind.PROFILES).items()}

    @cached_property
    def profiles(self) -> dict[str, MtProfile]:
        return _profiles(self.layout, tuple(self.courses.items()))

    def needs_another_look(self, key: str) -> bool:
        """Whether the station was delivered again after it was last corrected or marked."""
        mark = self.keyed.get(Kind.MARKS, {}).get(key)
        last = max(self.mt.edited.get(key, 0), mark.revision if mark else 0)
        return 0 < last < self.inventory.origins["station", key].delivery


@lru_cache(maxsize=16)
def _layout(positions: tuple[tuple[str, Position], ...]) -> Layout:
    return Layout.of(dict(positions))


@lru_cache(maxsize=16)
def _profiles(layout: Layout, courses: tuple[tuple[str, Course], ...]) -> dict[str, MtProfile]:
    return profiles_of(layout, dict(courses))


def open_survey(store: Store, survey_id: str, revision: int | None = None) -> Survey:
    """Replay the log up to a revision, or to its end."""
    listing = store.listing(survey_id)
    if listing is None:
        raise SondageError("There is no such survey here.")
    if revision is not None and not 0 <= revision <= listing.revision:
        raise SondageError(f"This survey has no revision {revision}; its latest is {listing.revision}.")
    return _replayed(store, listing, listing.revision if revision is None else revision)


# A revision never changes, and replaying it is most of a page's work. Requests share the result, so none may alter it.
@lru_cache(maxsize=8)
def _replayed(store: Store, listing: Listing, revision: int) -> Survey:
    return replay(listing, store.log(listing.id, revision), store.files(listing.id))


def replay(listing: Listing, log: list[Edit], files: Files) -> Survey:
    survey, standing = Survey(listing, log), in_force(log)
    options = {
        each.body["file"]: ReadOptions.from_json(each.body["options"]) for each in standing if each.kind == Kind.OPTIONS
    }
    for edit in standing:
        if edit.kind == Kind.FILES:
            survey.files.extend(_take_files(survey.inventory, files, edit, options))
        else:
            _apply(survey, edit)
    return survey


def _apply(survey: Survey, edit: Edit) -> None:
    body = edit.body
    if edit.kind == Kind.DETAILS:
        given = Details(Position(**body["position"]), body.get("ramp_s", math.nan))
        survey.details[body["sounding"]] = given.over(survey.details.get(body["sounding"], Details()))
    elif edit.kind in mt_decisions.KINDS:
        survey.mt.apply(edit)
    elif edit.kind == Kind.PAIR:
        survey.pairs[body["station"]] = body["sounding"]
        if body["automatic"]:
            del survey.pairs[body["station"]]
    elif edit.kind == Kind.BAND:
        survey.bands.pop(body["station"], None)
        if body["band"]:
            survey.bands[body["station"]] = body["band"][0], body["band"][1]
    elif "entries" in body and edit.kind in set(Kind):
        held = survey.keyed.setdefault(edit.kind, {})
        for key, value in body["entries"].items():
            held[key] = Entry(value, edit.revision)
            if value is None:
                del held[key]
    elif edit.kind not in (Kind.UNDO, Kind.OPTIONS):
        raise SondageError(f"Revision {edit.revision} of this survey was made by a newer Sondage. Upgrade to open it.")


def _take_files(
    inventory: Inventory, files: Files, edit: Edit, options: Mapping[str, ReadOptions]
) -> Iterator[FileReport]:
    """A skipped file stays skipped until the user says how to read it."""
    for index, entry in enumerate(edit.body["files"]):
        file_id, origin = f"{edit.revision}-{index}", Origin(entry["name"], entry["sha256"] or "", edit.revision)
        chosen, companions = options.get(file_id) or _NO_OPTIONS, entry["companions"]
        report = partial(FileReport, file_id, origin, chosen, companions)
        if "describes" in entry:
            yield report("Companion", f"describes {entry['describes']}")
        elif entry["problem"] and file_id not in options:
            yield report(problem=entry["problem"], is_question=entry.get("is_question", False))
        else:
            try:
                contents = files.read(origin.name, origin.sha256, chosen, companions)
            except FormatError as error:
                yield report(problem=str(error), is_question=isinstance(error, QuestionError))
            else:
                yield report(contents.format, contents.summary, (*inventory.add(contents, origin), *contents.all_notes))
