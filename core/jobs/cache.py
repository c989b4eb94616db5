"""The disk cache. It holds bytes only, and can be deleted or damaged at any time."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_BINARY, MODE_RAW

from core.errors import SondageError

_SIZE_LIMIT_BYTES = 2 * 2**30


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """Refuses to unpickle, which would let whoever can write to the cache run code (CVE-2025-69872)."""

    def fetch(self, mode: int, filename: str | None, value: object, read: bool) -> Any:
        return super().fetch(mode, filename, value, read) if mode in (MODE_RAW, MODE_BINARY) else None

    def get(self, key: object, raw: bool) -> Any:
        return super().get(key, raw) if raw else None


class Cache:
    """Opens the folder anew for each use, so that deleting it loses nothing but time."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, key: str) -> bytes | None:
        with self._open() as cache:
            value = cache.get(key, retry=True)
        return value if isinstance(value, bytes) else None

    def set(self, key: str, value: bytes, lifetime_s: float | None = None) -> None:
        with self._open() as cache:
            cache.set(key, value, expire=lifetime_s, retry=True)

    def delete(self, key: str) -> None:
        with self._open() as cache:
            cache.delete(key, retry=True)

    @contextmanager
    def _open(self) -> Iterator[Any]:
        try:
            with diskcache.Cache(self.folder, disk=_BytesOnly, size_limit=_SIZE_LIMIT_BYTES) as cache:
                yield cache
        except (OSError, sqlite3.DatabaseError) as error:
            raise SondageError(f"The cache cannot be used ({error}). Free some disk space, or delete it.") from error
