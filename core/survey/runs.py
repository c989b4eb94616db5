"""2D inversions that belong to a survey. The log says what was asked; the result is a file beside the survey's own."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from core.formats.section_files import packed_run, unpacked_run
from core.mt.station import Station
from core.mt.two_d.result import Inversion
from core.mt.two_d.settings import MODES, Settings
from core.survey.edits import Edit, Kind, set_entries
from core.survey.store import Store
from core.survey.view import Survey


@dataclass(frozen=True)
class Run:
    id: str
    name: str
    revision: int
    """Of the data that it inverts."""
    keys: tuple[str, ...]
    settings: Settings


def runs_of(survey: Survey) -> dict[str, Run]:
    """By id, newest first."""
    return {
        key: Run(key, each["name"], each["revision"], tuple(each["keys"]), Settings.from_json(each["settings"]))
        for key, each in reversed(survey.entries(Kind.RUNS).items())
    }


def new_run(survey: Survey, profile: str, keys: Sequence[str], settings: Settings) -> tuple[Run, Edit]:
    number = 1 + sum(edit.kind == Kind.RUNS and all(edit.body["entries"].values()) for edit in survey.log)
    fitted = "+".join(MODES[each] for each in settings.modes) + ", free shifts" * settings.free_shifts
    name = f"Run {number}: {fitted}, {profile}"
    run = Run(secrets.token_hex(6), name, survey.revision, tuple(keys), settings)
    stored = {"name": name, "revision": run.revision, "keys": run.keys, "settings": settings.as_json()}
    return run, set_entries(Kind.RUNS, {run.id: stored}, f"2D inversion started. {name}")


def remove_run(run: Run) -> Edit:
    """Its result stays on disk, so that this can be undone."""
    return set_entries(Kind.RUNS, {run.id: None}, f"2D inversion removed. {run.name}")


def stations_to_invert(survey: Survey, keys: Sequence[str], settings: Settings) -> dict[str, Station]:
    """Free shifts start from the unshifted data, so that they are whole factors like any other method's."""
    return {key: (survey.unshifted if settings.free_shifts else survey.corrected)(key) for key in keys}


def keep_result(store: Store, survey_id: str, run: Run, result: Inversion) -> None:
    store.files(survey_id).keep_as(result_name(run.id), packed_run(result))
    store.files(survey_id).sync()


def kept_result(store: Store, survey_id: str, run: Run) -> Inversion | None:
    data = store.files(survey_id).kept_as(result_name(run.id))
    return None if data is None else _unpacked(data)


def is_kept(store: Store, survey_id: str, run: Run) -> bool:
    return store.files(survey_id).has(result_name(run.id))


def result_name(run_id: str) -> str:
    return f"run-{bytes.fromhex(run_id).hex()}.npz"


_unpacked = lru_cache(maxsize=8)(unpacked_run)
