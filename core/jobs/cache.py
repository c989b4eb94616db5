"""The disk cache. It holds bytes only, stays under a cap, and can be deleted or damaged at any time."""

import sqlite3
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_BINARY, MODE_RAW

from core.errors import SondageError

USUAL_CAP_BYTES = 2 * 2**30


def unwritable(error: Exception) -> SondageError:
    cause = getattr(error, "strerror", None) or error
    return SondageError(f"The cache cannot be written ({cause}). Free some disk space.")


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """Refuses to unpickle, which would let whoever can write to the cache run code (CVE-2025-69872)."""

    def fetch(self, mode: int, filename: str | None, value: object, read: bool) -> Any:
        return super().fetch(mode, filename, value, read) if mode in (MODE_RAW, MODE_BINARY) else None

    def get(self, key: object, raw: bool) -> Any:
        return super().get(key, raw) if raw else None


class Cache:
    """Opens the folder anew for each use, so that deleting it loses nothing but time."""

    def __init__(self, folder: Path, cap_bytes: int = USUAL_CAP_BYTES) -> None:
        self.folder, self.cap_bytes = folder, cap_bytes

    def get(self, key: str) -> bytes | None:
        value = self._use(lambda cache: cache.get(key, retry=True))
        return value if isinstance(value, bytes) else None

    def set(self, key: str, value: bytes, lifetime_s: float | None = None) -> None:
        if len(value) > self.cap_bytes / 2:
            raise SondageError(
                f"Its result takes {len(value) / 2**20:.0f} MB, more than half the cache. Raise SONDAGE_CACHE_MB."
            )

        def store(cache: Any) -> None:
            # diskcache's own culling can throw out the entry just written.
            cache.expire(retry=True)
            for oldest in cache:
                if cache.volume() + len(value) <= self.cap_bytes:
                    break
                cache.delete(oldest, retry=True)
            cache.set(key, value, expire=lifetime_s, retry=True)

        self._use(store)

    def delete(self, key: str) -> None:
        self._use(lambda cache: cache.delete(key, retry=True))

    def _use(self, step: Callable[[Any], object], tries: int = 3) -> object:
        """It may have been deleted in mid-step, or be damaged; then the step is tried on a new one."""
        try:
            with diskcache.Cache(self.folder, disk=_BytesOnly, cull_limit=0) as cache:
                return step(cache)
        except (OSError, sqlite3.DatabaseError) as error:
            if getattr(error, "sqlite_errorcode", None) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                self._empty()
            if tries > 1:
                return self._use(step, tries - 1)
            raise unwritable(error) from error

    def _empty(self) -> None:
        """Only what diskcache wrote, in case the folder holds anything else."""
        for path in [*self.folder.glob("cache.db*"), *self.folder.glob("??/??/*.val")]:
            with suppress(OSError):
                path.unlink()
