"""The queue of jobs that run on this machine.

File locks do the bookkeeping, because the system releases them when their holder dies and every server
process sees them: one lock a job gives one run for identical requests, and one a slot limits how many run.
"""

import logging
import os
import threading
import time
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from core.errors import SondageError
from core.jobs.cache import Cache, unwritable
from core.jobs.codec import encode
from core.jobs.job import Job, State, Status
from core.jobs.process import POLL_S, Order, run_order
from core.jobs.records import Record

_MOST_WAITING = 32
_LONGEST_EXIT_S = 5.0


class LocalQueue:
    def __init__(self, cache: Cache, slots: int | None = None) -> None:
        self._cache = cache
        # At least two, so that one long inversion does not hold up everything else.
        self._slots = slots or max(2, min(4, (os.cpu_count() or 2) - 1))
        self._places = threading.BoundedSemaphore(_MOST_WAITING)

    def status(self, key: str) -> Status[Any] | None:
        record = Record(self._cache, key)
        status = record.status()
        if status and status.is_active and (lock := self._try_lock(key)):
            try:
                if (status := record.status()) and status.is_active:
                    status = Status(State.FAILED, message="The server stopped while this was running.")
                    record.report(status)
            finally:
                lock.release()
        return status

    def collect(self, job: Job[Any]) -> Any:
        return Record(self._cache, job.key).result()

    def start(self, job: Job[Any], limit_s: float | None) -> None:
        record, deadline = Record(self._cache, job.key), time.monotonic() + _LONGEST_EXIT_S
        # The attempt before this one holds the lock until its process has gone.
        while (lock := self._try_lock(job.key)) is None:
            if record.status() or time.monotonic() > deadline:
                return
            time.sleep(POLL_S)
        try:
            if record.status() is None:
                record.forget()
                record.report(Status(State.QUEUED))
                if not self._places.acquire(blocking=False):
                    record.forget()
                    raise SondageError("Too many computations are waiting. Try again when some have finished.")
                threading.Thread(target=self._supervise, args=(job, limit_s, lock), daemon=True).start()
                lock = None
        finally:
            if lock is not None:
                lock.release()

    def so_far(self, key: str) -> Any:
        return Record(self._cache, key).so_far()

    def cancel(self, key: str) -> None:
        Record(self._cache, key).request_cancel()

    def forget(self, key: str) -> None:
        Record(self._cache, key).forget()

    def _supervise(self, job: Job[Any], limit_s: float | None, lock: BaseFileLock) -> None:
        record, slot, held = Record(self._cache, job.key), None, _identity(lock)

        def is_wanted() -> bool:
            """Not once the cache was deleted, since the next request then starts the job again."""
            return _identity(lock) == held

        try:
            while slot is None:
                if not is_wanted():
                    return
                if record.cancel_requested():
                    record.report(Status(State.CANCELLED))
                    return
                slot = next(filter(None, (self._try_lock(f"slot-{each}") for each in range(self._slots))), None)
                time.sleep(0 if slot else POLL_S)
            record.report(Status(State.RUNNING))
            order = Order(job.function_name, job.key, (str(self._cache.folder), self._cache.cap_bytes), limit_s)
            run_order(order, encode(job.arguments), record, is_wanted)
        except SondageError as error:
            logging.getLogger("sondage").error("job %.8s was given up: %s", job.key, error)
        finally:
            for each in filter(None, (slot, lock)):
                each.release()
            self._places.release()

    def _try_lock(self, name: str) -> BaseFileLock | None:
        lock = FileLock(self._cache.folder / "locks" / name, thread_local=False)
        try:
            Path(lock.lock_file).parent.mkdir(parents=True, exist_ok=True)
            lock.acquire(blocking=False)
        except Timeout:
            return None
        except OSError as error:
            raise unwritable(error) from error
        return lock


def _identity(lock: BaseFileLock) -> int | None:
    try:
        return Path(lock.lock_file).stat().st_ino
    except OSError:
        return None
