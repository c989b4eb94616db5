"""What runners and workers tell each other through the cache."""

import json
import zipfile
from typing import Any

from core.jobs.cache import Cache
from core.jobs.codec import decode, encode
from core.jobs.job import State, Status

# A failure is remembered only so that the people waiting can be told.
_FAILURE_LIFETIME_S = 900
_ACTIVE_LIFETIME_S = 7 * 86_400


class Record:
    """One job's entries."""

    def __init__(self, cache: Cache, key: str) -> None:
        self._cache, self.key = cache, key

    def finished(self) -> Status[Any] | None:
        result = self._decoded("result")
        return None if result is None else Status(State.DONE, 1.0, result=result)

    def so_far(self) -> Any:
        return self._decoded("interim")

    def save_so_far(self, result: object) -> None:
        self._cache.set(f"interim:{self.key}", encode(result), _ACTIVE_LIFETIME_S)

    def save_result(self, result: object) -> None:
        self._cache.set(f"result:{self.key}", encode(result))
        self.forget()

    def status(self) -> Status[Any] | None:
        try:
            state, progress, message = json.loads(self._cache.get(f"status:{self.key}") or b"")
        except ValueError:
            return None
        return Status(State(state), progress, message)

    def report(self, status: Status[Any]) -> None:
        lifetime = _ACTIVE_LIFETIME_S if status.is_active else _FAILURE_LIFETIME_S
        self._cache.set(
            f"status:{self.key}", json.dumps([status.state, status.progress, status.message]).encode(), lifetime
        )

    def request_cancel(self) -> None:
        self._cache.set(f"cancel:{self.key}", b"1", _FAILURE_LIFETIME_S)

    def cancel_requested(self) -> bool:
        return self._cache.get(f"cancel:{self.key}") is not None

    def forget(self) -> None:
        self._cache.delete(f"status:{self.key}")
        self._cache.delete(f"cancel:{self.key}")
        self._cache.delete(f"interim:{self.key}")

    def _decoded(self, kind: str) -> Any:
        data = self._cache.get(f"{kind}:{self.key}")
        try:
            return None if data is None else decode(data)
        except (ValueError, KeyError, EOFError, OSError, zipfile.BadZipFile):
            return None
