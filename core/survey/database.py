"""The store's SQLite file and its format version."""

import sqlite3
import weakref
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import FileLock

from core.errors import SondageError

# Entry n takes a store from format n to n + 1. Released entries never change.
_MIGRATIONS = (
    """
    CREATE TABLE surveys (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, synthetic_earth TEXT NOT NULL, created REAL NOT NULL, deleted REAL
    );
    CREATE TABLE edits (
        survey TEXT NOT NULL REFERENCES surveys ON DELETE CASCADE, revision INTEGER NOT NULL,
        time REAL NOT NULL, kind TEXT NOT NULL, summary TEXT NOT NULL, body TEXT NOT NULL,
        PRIMARY KEY (survey, revision)
    );
    CREATE TABLE links (
        id TEXT PRIMARY KEY, survey TEXT NOT NULL REFERENCES surveys ON DELETE CASCADE,
        token_sha256 TEXT NOT NULL, can_edit INTEGER NOT NULL, pinned INTEGER, created REAL NOT NULL, revoked REAL
    );
    """,
)
FORMAT_VERSION = len(_MIGRATIONS)


class Database:
    """Connects anew for each use, so that any thread of any process can share it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with FileLock(path.with_suffix(".lock")), self.connect() as connection:
            version = connection.execute("PRAGMA user_version").fetchone()[0]
            if version > FORMAT_VERSION:
                raise SondageError(
                    f"{path.parent} was written by a newer Sondage (store format {version}; this one reads "
                    f"up to {FORMAT_VERSION}). Upgrade Sondage, or choose another folder with --data."
                )
            connection.execute("PRAGMA journal_mode = WAL")
            for number, script in enumerate(_MIGRATIONS[version:], version + 1):
                connection.executescript(f"BEGIN; {script} PRAGMA user_version = {number}; COMMIT;")

    @contextmanager
    def connect(self) -> Iterator[sqlite3.Connection]:
        """Each statement commits by itself, and is on disk when it returns."""
        try:
            with closing(sqlite3.connect(self._path, timeout=30, isolation_level=None)) as connection:
                connection.execute("PRAGMA synchronous = FULL")
                connection.execute("PRAGMA foreign_keys = ON")
                yield connection
        except sqlite3.DatabaseError as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL:
                raise SondageError("The data folder's disk is full. Nothing was changed; free some space.") from error
            raise SondageError(f"The survey store cannot be used: {error}.") from error

    def keep_open(self) -> None:
        """For a server. SQLite then keeps its side files, without which it cannot even read on a full disk."""
        connection = sqlite3.connect(self._path, check_same_thread=False)
        connection.execute("SELECT COUNT(*) FROM surveys").fetchall()
        weakref.finalize(self, connection.close)

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, with other writers waiting."""
        with self.connect() as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.execute("COMMIT")
