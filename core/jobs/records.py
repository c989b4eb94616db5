"""What queues and workers tell each other, through the disk cache or through Redis."""

import json
from typing import Any, Protocol

from core.jobs.codec import decode, encode
from core.jobs.job import State, Status

# A failure is remembered only so that the people waiting can be told.
_FAILURE_LIFETIME_S = 900
ACTIVE_LIFETIME_S = 7 * 86_400


class Board(Protocol):
    """Bytes by key. It raises SondageError when it cannot be used."""

    def get(self, key: str) -> bytes | None: ...

    def set(self, key: str, value: bytes, lifetime_s: float | None = None) -> None: ...

    def delete(self, key: str) -> None: ...


class Record:
    """One job's entries. A damaged one counts as absent."""

    def __init__(self, board: Board, key: str) -> None:
        self._board, self.key = board, key

    def result(self) -> Any:
        return self._decoded("result")

    def save_result(self, result: object) -> None:
        self._board.set(f"result:{self.key}", encode(result))
        self.report(Status(State.DONE, 1.0))
        self._board.delete(f"interim:{self.key}")

    def drop_result(self) -> None:
        self._board.delete(f"result:{self.key}")

    def so_far(self) -> Any:
        return self._decoded("interim")

    def save_so_far(self, result: object) -> None:
        self._board.set(f"interim:{self.key}", encode(result), ACTIVE_LIFETIME_S)

    def status(self) -> Status[Any] | None:
        """Without the result."""
        try:
            state, progress, message = json.loads(self._board.get(f"status:{self.key}") or b"")
            return Status(State(state), float(progress), str(message))
        except (ValueError, TypeError):
            return None

    def report(self, status: Status[Any]) -> None:
        lifetime = _FAILURE_LIFETIME_S if status.state in (State.FAILED, State.CANCELLED) else ACTIVE_LIFETIME_S
        self._board.set(
            f"status:{self.key}", json.dumps([status.state, status.progress, status.message]).encode(), lifetime
        )

    def request_cancel(self) -> None:
        self._board.set(f"cancel:{self.key}", b"1", _FAILURE_LIFETIME_S)

    def cancel_requested(self) -> bool:
        return self._board.get(f"cancel:{self.key}") is not None

    def forget(self) -> None:
        for kind in ("status", "cancel", "interim"):
            self._board.delete(f"{kind}:{self.key}")

    def _decoded(self, kind: str) -> Any:
        data = self._board.get(f"{kind}:{self.key}")
        try:
            return None if data is None else decode(data)
        except MemoryError:
            raise
        # The zip's checksums find damage, but zipfile and numpy report it under a dozen names.
        except Exception:
            return None
