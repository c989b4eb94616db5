"""Adding files to a survey: each is staged as it arrives, then all are entered as one edit."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace

from core.errors import FormatError, SondageError
from core.formats.options import ReadOptions
from core.formats.sources import Source
from core.survey.edits import Edit, Kind
from core.survey.store import Store
from core.survey.view import open_survey


@dataclass(frozen=True)
class Staged:
    name: str
    sha256: str | None
    """None for a file whose bytes could not be had."""
    problem: str | None


def stage(store: Store, survey_id: str, sources: Iterable[Source]) -> list[Staged]:
    """Keep the files and try reading them. The survey does not change until they are delivered."""
    files, staged = store.files(survey_id), []
    for source in sources:
        name = source.name.encode(errors="replace").decode()
        sha256, problem = None if source.problem else files.keep(source.data), source.problem
        if sha256:
            try:
                files.read(name, sha256, ReadOptions())
            except FormatError as error:
                problem = str(error)
        staged.append(Staged(name, sha256, problem))
    files.sync()
    return staged


def deliver(store: Store, survey_id: str, staged: Sequence[Staged]) -> str:
    """Enter staged files as one revision, and say how it went.

    The log records which files were skipped, so that a later reader cannot change what a revision holds.
    """
    files = store.files(survey_id)
    if not staged or not all(files.holds(each.sha256) if each.sha256 else each.problem for each in staged):
        raise SondageError("No files arrived. Drop them again.")
    in_use = {origin.sha256: origin.name for origin in open_survey(store, survey_id).inventory.origins.values()}
    entries = []
    for each in staged:
        if each.sha256 in in_use and not each.problem:
            each = replace(each, problem=f"it is the same as {in_use[each.sha256]}, which is already in the survey")
        elif each.sha256 and not each.problem:
            in_use[each.sha256] = each.name
        entries.append(asdict(each))
    skipped = sum(entry["problem"] is not None for entry in entries)
    read = len(entries) - skipped
    summary = f"Read {read} file{'' if read == 1 else 's'}" + (f", skipped {skipped}" if skipped else "")
    store.append(survey_id, Edit(Kind.FILES, summary, {"files": entries}))
    return summary
