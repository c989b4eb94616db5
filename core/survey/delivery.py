"""Adding files to a survey: each is staged as it arrives, then all are entered as one edit."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from core.errors import FormatError, SondageError
from core.formats.companions import match_companions
from core.formats.options import QuestionError, ReadOptions
from core.formats.sources import Source
from core.survey.bundle import import_bundle, is_manifest, parts_of_bundles
from core.survey.edits import Edit, Kind
from core.survey.store import Store
from core.survey.view import Survey, open_survey


@dataclass(frozen=True)
class Staged:
    name: str
    sha256: str | None
    problem: str | None
    """Why its bytes could not be had; then it has no hash."""


def stage(store: Store, survey_id: str, sources: Iterable[Source]) -> list[Staged]:
    """Keep the files. The survey does not change until they are delivered."""
    files, staged = store.files(survey_id), []
    for source in sources:
        name = source.name.encode(errors="replace").decode()
        staged.append(Staged(name, None if source.problem else files.keep(source.data), source.problem))
        # Read now, into memory, so that an upload's progress covers the slow part.
        with suppress(FormatError):
            if sha256 := staged[-1].sha256:
                files.read(name, sha256, ReadOptions(), {})
    files.sync()
    return staged


def deliver(store: Store, survey_id: str, staged: Sequence[Staged]) -> str:
    """Enter staged files as one revision, and say how it went.

    The log records which files were skipped, so that a later reader cannot change what a revision holds.
    """
    files, survey = store.files(survey_id), open_survey(store, survey_id)
    if not staged or not all(files.holds(each.sha256) if each.sha256 else each.problem for each in staged):
        raise SondageError("No files arrived. Drop them again.")
    if manifests := [each for each in staged if is_manifest(each.name)]:
        return _deliver_bundle(store, survey, manifests, staged)
    hashes = {each.origin.name: each.origin.sha256 for each in survey.files if each.origin.sha256}
    hashes |= {each.name: each.sha256 for each in staged if each.sha256}
    companions = match_companions(hashes)
    serves = {other: each.name for each in staged for other in companions.get(each.name, {}).values()}
    origins = set(survey.inventory.origins.values())
    in_use = {
        (each.origin.sha256, *each.companions.values()): each.origin.name
        for each in survey.files
        if each.origin in origins
    }

    entries = []
    for each in staged:
        beside = {ending: hashes[other] for ending, other in companions.get(each.name, {}).items()}
        entry: dict[str, Any] = {**asdict(each), "companions": beside}
        identity = (each.sha256 or "", *beside.values())
        if each.name in serves:
            entry["describes"] = serves[each.name]
        elif identity in in_use:
            entry["problem"] = f"it is the same as {in_use[identity]}, which is already in the survey"
        elif each.sha256:
            try:
                files.read(each.name, each.sha256, ReadOptions(), beside)
                in_use[identity] = each.name
            except FormatError as error:
                entry |= {"problem": str(error), "is_question": isinstance(error, QuestionError)}
        entries.append(entry)
    summary = _summary(entries)
    store.append(survey_id, Edit(Kind.FILES, summary, {"files": entries}))
    return summary


def _deliver_bundle(store: Store, survey: Survey, manifests: Sequence[Staged], staged: Sequence[Staged]) -> str:
    """Only an empty survey takes its history. Files that came with it but are no part of it make a revision."""
    manifest, parts = manifests[0], parts_of_bundles([each.name for each in staged])
    if survey.revision:
        if len(parts) == len(staged):
            raise SondageError(
                f"{manifest.name} belongs to a bundle. Drop it on the front page, to make a survey of it."
            )
        others = [each for each in staged if each.name not in parts]
        return f"{deliver(store, survey.listing.id, others)}. A bundle came too, and was left out"
    if other := next((each for each in manifests if each.sha256 != manifest.sha256), None):
        raise SondageError(f"{manifest.name} and {other.name} are two histories. Give one bundle at a time.")
    if manifest.sha256 is None:
        raise SondageError(f"{manifest.name} was not imported: {manifest.problem}.")
    used = import_bundle(store, survey, manifest.name, manifest.sha256)
    rest = [each for each in staged if each.sha256 not in used]
    return "Imported the bundle" + (f". {deliver(store, survey.listing.id, rest)}" if rest else "")


def _summary(entries: Sequence[Mapping[str, Any]]) -> str:
    read = sum(entry["problem"] is None for entry in entries)
    questions = sum(entry.get("is_question", False) for entry in entries)
    skipped = len(entries) - read - questions
    return (
        f"Read {read} file{'s' * (read != 1)}"
        + f", skipped {skipped}" * bool(skipped)
        + f", {questions} to ask about" * bool(questions)
    )
