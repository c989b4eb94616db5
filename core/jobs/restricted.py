"""Runners that may do less than the server's own: for view-only links, and for the report."""

import json
from typing import Any

from filelock import FileLock

from core.jobs.job import Job, Result, State, Status
from core.jobs.records import ACTIVE_LIFETIME_S
from core.jobs.runner import Runner

MOST_AT_ONCE = 2
LONGEST_S = 600.0


class _Borrowed(Runner):
    """It shares the host's queues and memory."""

    def __init__(self, host: Runner) -> None:
        vars(self).update(vars(host))


class FinishedOnly(_Borrowed):
    """It starts nothing, not even a quick job: one without a result waits for ever."""

    def ensure(self, job: Job[Result]) -> Status[Result]:
        return self.status(job) or Status(State.QUEUED)


class GuestRunner(_Borrowed):
    """It starts few jobs at once, none for long, and cancels only those. The count is shared by all processes."""

    def __init__(self, host: Runner, guest: str) -> None:
        super().__init__(host)
        self._ledger = f"guest:{guest}"

    def may_cancel(self, job: Job[Any]) -> bool:
        return job.key in self._started()

    def _start(self, job: Job[Result], limit_s: float | None = None) -> Status[Result]:
        with FileLock(self.cache.folder / "locks" / "guests"):
            active = [key for key in self._started() if self._is_active(key)]
            if len(active) >= MOST_AT_ONCE:
                return Status(State.QUEUED, message=f"A view-only link runs {MOST_AT_ONCE} computations at a time.")
            self.cache.set(self._ledger, json.dumps([*active, job.key]).encode(), ACTIVE_LIFETIME_S)
            return super()._start(job, LONGEST_S)

    def _started(self) -> list[str]:
        try:
            return [str(key) for key in json.loads(self.cache.get(self._ledger) or b"[]")]
        except (ValueError, TypeError):
            return []

    def _is_active(self, key: str) -> bool:
        statuses = (queue.status(key) for queue in (self._local, self.remote) if queue)
        return any(status and status.is_active for status in statuses)
