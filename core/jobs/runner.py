"""The one way to a job's result, wherever it is computed."""

import threading
from contextlib import suppress
from typing import Any, Protocol, cast

from cachetools import LRUCache

from core.errors import SondageError
from core.jobs.cache import Cache
from core.jobs.job import Job, Result, State, Status
from core.jobs.local import LocalQueue
from core.jobs.records import Record

NO_WORKER = "No Celery worker is running."


class Queue(Protocol):
    """Where long jobs run, known by their keys. It raises SondageError when it cannot be used."""

    def status(self, key: str) -> Status[Any] | None:
        """Without the result. None for a job that it does not know."""

    def start(self, job: Job[Any], limit_s: float | None) -> None:
        """Unless someone else just has."""

    def collect(self, job: Job[Any]) -> Any:
        """A finished job's result, which is then in the disk cache. None if it was lost."""

    def so_far(self, key: str) -> Any: ...

    def cancel(self, key: str) -> None: ...

    def forget(self, key: str) -> None: ...


class RemoteQueue(Queue, Protocol):
    def has_worker(self) -> bool: ...


class Runner:
    def __init__(self, cache: Cache, remote: RemoteQueue | None = None, slots: int | None = None) -> None:
        self.cache, self.remote, self._local = cache, remote, LocalQueue(cache, slots)
        # A page asks for the same result at every redraw.
        self._recent: LRUCache[str, Any] = LRUCache(8)
        self._recent_lock = threading.Lock()

    def check(self) -> None:
        """Raises SondageError, with the cause, if long jobs cannot run."""
        self.cache.set("check", b"1")
        if self.remote and not self.remote.has_worker():
            raise SondageError(NO_WORKER)

    def result(self, job: Job[Result]) -> Result | None:
        """If it has finished. Nothing is started."""
        status = self.status(job)
        return status.result if status else None

    def status(self, job: Job[Result]) -> Status[Result] | None:
        """None if nobody has asked for it. Nothing is started."""
        result = self._kept(job)
        if result is None and not job.is_quick:
            queue = self._queue(job)
            try:
                status = queue.status(job.key)
                if status and status.state != State.DONE:
                    return status
                if status and (result := queue.collect(job)) is None:
                    queue.forget(job.key)
            except SondageError as error:
                return Status(State.FAILED, message=str(error))
            # Another process may have collected it meanwhile.
            result = self._kept(job) if result is None else result
        return None if result is None else Status(State.DONE, 1.0, result=result)

    def ensure(self, job: Job[Result]) -> Status[Result]:
        """The job's status, starting it if nobody has. One that failed or was cancelled stays so until `retry`."""
        if status := self.status(job):
            return status
        if job.is_quick:
            result = job.function(*job.arguments)
            with suppress(SondageError):
                Record(self.cache, job.key).save_result(result)
            return Status(State.DONE, 1.0, result=result)
        try:
            return self._start(job)
        except SondageError as error:
            return Status(State.FAILED, message=str(error))

    def so_far(self, job: Job[Result]) -> Result | None:
        """The latest interim result that the job gave `progress`, until it finishes or is retried."""
        with suppress(SondageError):
            return cast(Result | None, self._queue(job).so_far(job.key))
        return None

    def may_cancel(self, job: Job[Any]) -> bool:
        return True

    def cancel(self, job: Job[Any]) -> None:
        if not self.may_cancel(job):
            raise SondageError("Someone else started this computation, so this link cannot cancel it.")
        self._queue(job).cancel(job.key)

    def retry(self, job: Job[Any]) -> None:
        status = self._queue(job).status(job.key)
        if status and not status.is_active:
            self._queue(job).forget(job.key)

    def _start(self, job: Job[Result], limit_s: float | None = None) -> Status[Result]:
        self._queue(job).start(job, limit_s)
        return Status(State.QUEUED)

    def _queue(self, job: Job[Any]) -> Queue:
        return self._local if self.remote is None or job.is_local else self.remote

    def _kept(self, job: Job[Result]) -> Result | None:
        with self._recent_lock:
            result = self._recent.get(job.key)
        if result is None:
            with suppress(SondageError):
                result = Record(self.cache, job.key).result()
            if result is not None:
                with self._recent_lock:
                    self._recent[job.key] = result
        return cast(Result | None, result)
