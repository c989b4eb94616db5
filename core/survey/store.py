"""The data folder: surveys, their files and their logs of edits."""

import json
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from filelock import FileLock, Timeout

from core.errors import SondageError
from core.survey.database import Database
from core.survey.edits import Edit
from core.survey.files import Files

DAYS_KEPT_AFTER_DELETION = 30
_LONGEST_NAME = 120
_LONGEST_TURN_S = 120


@dataclass(frozen=True)
class Listing:
    id: str
    name: str
    synthetic_earth: str
    """What a synthetic survey was computed from; empty for a real one."""
    revision: int
    changed: float
    deleted: float | None
    """When."""


class Store:
    """Safe to share between threads and processes: it holds no survey in memory."""

    def __init__(self, folder: Path) -> None:
        try:
            (folder / "locks").mkdir(parents=True, exist_ok=True)
            self.database = Database(folder / "surveys.sqlite3")
        except OSError as error:
            raise SondageError(f"The data folder {folder} cannot be used: {error.strerror}.") from error
        self.folder = folder

    def create(self, name: str, synthetic_earth: str = "") -> str:
        survey_id = secrets.token_hex(6)
        with self.database.connect() as connection:
            row = survey_id, _tidy(name), synthetic_earth, time.time()
            connection.execute("INSERT INTO surveys VALUES (?, ?, ?, ?, NULL)", row)
        return survey_id

    def listings(self) -> list[Listing]:
        """Most recently changed first, deleted ones included."""
        return self._listings(None)

    def listing(self, survey_id: str) -> Listing | None:
        return next(iter(self._listings(survey_id)), None)

    def edited_since(self, kind: str, when: float) -> list[str]:
        """The ids of the surveys with such an edit."""
        with self.database.connect() as connection:
            rows = connection.execute("SELECT DISTINCT survey FROM edits WHERE kind = ? AND time > ?", (kind, when))
            return [survey_id for (survey_id,) in rows]

    def rename(self, survey_id: str, name: str) -> None:
        with self.database.connect() as connection:
            connection.execute("UPDATE surveys SET name = ? WHERE id = ?", (_tidy(name), survey_id))

    def set_deleted(self, survey_id: str, deleted: bool) -> None:
        with self.database.connect() as connection:
            connection.execute(
                "UPDATE surveys SET deleted = ? WHERE id = ?", (time.time() if deleted else None, survey_id)
            )

    def purge(self) -> None:
        """Remove for good what was deleted long enough ago, and what a crash left half written."""
        cutoff = time.time() - DAYS_KEPT_AFTER_DELETION * 86_400
        with self.database.transaction() as connection:
            expired = connection.execute("SELECT id FROM surveys WHERE deleted < ?", (cutoff,)).fetchall()
            connection.executemany("DELETE FROM surveys WHERE id = ?", expired)
        for (survey_id,) in expired:
            shutil.rmtree(self.folder / "files" / survey_id, ignore_errors=True)
        for part in self.folder.glob("files/*/*.part"):
            with suppress(OSError):
                if part.stat().st_mtime < time.time() - 86_400:
                    part.unlink()

    def files(self, survey_id: str) -> Files:
        return Files(self.folder / "files" / survey_id)

    def append(self, survey_id: str, edit: Edit) -> int:
        """Add an edit after whatever is there now, and return its revision once it is on disk."""
        with self.database.transaction() as connection:
            last = connection.execute("SELECT MAX(revision) FROM edits WHERE survey = ?", (survey_id,)).fetchone()[0]
            revision = int(last or 0) + 1
            _insert(connection, survey_id, replace(edit, revision=revision, time=time.time()))
        return revision

    def adopt(self, listing: Listing, log: Sequence[Edit]) -> None:
        """Give an empty survey a name and a history from elsewhere, all or nothing."""
        with self.database.transaction() as connection:
            row = _tidy(listing.name), listing.synthetic_earth, listing.id
            connection.execute("UPDATE surveys SET name = ?, synthetic_earth = ? WHERE id = ?", row)
            for edit in log:
                _insert(connection, listing.id, edit)

    @contextmanager
    def turn_to_edit(self, survey_id: str) -> Iterator[None]:
        """An edit is worked out from the survey as it stands, so no other may come between the reading and it."""
        try:
            with FileLock(self.folder / "locks" / survey_id).acquire(timeout=_LONGEST_TURN_S, poll_interval=0.01):
                yield
        except Timeout:
            raise SondageError("Someone else's change to this survey is taking long. Try again.") from None

    def log(self, survey_id: str, revision: int | None, after: int = 0) -> list[Edit]:
        """Up to a revision, or with None to the end."""
        query = """
            SELECT kind, summary, body, revision, time FROM edits
            WHERE survey = ? AND revision > ? AND revision <= IFNULL(?, revision) ORDER BY 4
        """
        with self.database.connect() as connection:
            rows = connection.execute(query, (survey_id, after, revision)).fetchall()
        return [Edit(kind, summary, json.loads(body), number, when) for kind, summary, body, number, when in rows]

    def _listings(self, only: str | None) -> list[Listing]:
        query = """
            SELECT id, name, synthetic_earth, IFNULL(MAX(revision), 0), IFNULL(MAX(time), created), deleted
            FROM surveys LEFT JOIN edits ON survey = id WHERE :id IS NULL OR id = :id GROUP BY id ORDER BY 5 DESC
        """
        with self.database.connect() as connection:
            rows = connection.execute(query, {"id": only}).fetchall()
        return [Listing(*row) for row in rows]


def _insert(connection: sqlite3.Connection, survey_id: str, edit: Edit) -> None:
    row = survey_id, edit.revision, edit.time, edit.kind, edit.summary, json.dumps(edit.body, allow_nan=False)
    connection.execute("INSERT INTO edits VALUES (?, ?, ?, ?, ?, ?)", row)


def _tidy(name: str) -> str:
    tidy = " ".join(name.encode(errors="replace").decode().split())[:_LONGEST_NAME]
    if not tidy:
        raise SondageError("A survey needs a name.")
    return tidy
