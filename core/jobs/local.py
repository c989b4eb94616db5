"""Jobs in spawned processes on this machine.

File locks do the bookkeeping, because the system releases them when their holder dies and every server
process sees them: one lock a job gives one run for identical requests, and one a slot limits how many run.
"""

import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any, cast

from cachetools import LRUCache
from filelock import BaseFileLock, FileLock, Timeout

from core.errors import SondageError
from core.jobs.cache import Cache
from core.jobs.codec import encode
from core.jobs.job import Job, Result, State, Status
from core.jobs.records import Record

_POLL_S = 0.1
_MOST_WAITING = 32


class LocalRunner:
    def __init__(self, cache: Cache, slots: int | None = None) -> None:
        self._cache = cache
        self._slots = slots or max(1, min(4, (os.cpu_count() or 2) - 1))
        self._places = threading.BoundedSemaphore(_MOST_WAITING)
        # A page asks for the same result at every redraw.
        self._recent: LRUCache[str, Status[Any]] = LRUCache(8)
        self._recent_lock = threading.Lock()

    def ensure(self, job: Job[Result]) -> Status[Result]:
        record = Record(self._cache, job.key)
        with self._recent_lock:
            done = self._recent.get(job.key)
        if done := done or record.finished():
            with self._recent_lock:
                self._recent[job.key] = done
            return done
        if job.is_quick:
            result = job.function(*job.arguments)
            record.save_result(result)
            return Status(State.DONE, 1.0, result=result)
        lock = self._try_lock(job.key)
        if lock is None:
            return record.status() or Status(State.QUEUED)
        try:
            status = record.finished() or record.status()
            if status is None:
                self._start(job, record, lock)
                lock = None
                return Status(State.QUEUED)
            if status.is_active:
                status = Status(State.FAILED, message="The server stopped while this was running.")
                record.report(status)
            return status
        finally:
            if lock is not None:
                lock.release()

    def so_far(self, job: Job[Result]) -> Result | None:
        return cast(Result | None, Record(self._cache, job.key).so_far())

    def cancel(self, job: Job[Any]) -> None:
        Record(self._cache, job.key).request_cancel()

    def retry(self, job: Job[Any]) -> None:
        record = Record(self._cache, job.key)
        status = record.status()
        if status and not status.is_active:
            record.forget()

    def _start(self, job: Job[Any], record: Record, lock: BaseFileLock) -> None:
        record.forget()
        if not self._places.acquire(blocking=False):
            raise SondageError("Too many computations are waiting. Try again when some have finished.")
        threading.Thread(target=self._supervise, args=(job, record, lock), daemon=True).start()

    def _supervise(self, job: Job[Any], record: Record, lock: BaseFileLock) -> None:
        slot = None
        try:
            record.report(Status(State.QUEUED))
            while slot is None and not record.cancel_requested():
                slot = next(filter(None, (self._try_lock(f"slot-{each}") for each in range(self._slots))), None)
                time.sleep(0 if slot else _POLL_S)
            ending = self._run(job, record, lock) if slot else Status(State.CANCELLED)
            if ending is not None:
                record.report(ending)
        except OSError as error:
            record.report(Status(State.FAILED, message=f"It could not be started: {error.strerror}."))
        finally:
            for held in filter(None, (slot, lock)):
                held.release()
            self._places.release()

    def _run(self, job: Job[Any], record: Record, lock: BaseFileLock) -> Status[Any] | None:
        """How it ended, or None where the worker has recorded that itself."""
        record.report(Status(State.RUNNING))
        command = [sys.executable, "-P", "-m", "core.jobs.worker", job.function_name, str(self._cache.folder), job.key]
        # A job gets one core, so that the pages stay quick beside it.
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        with tempfile.TemporaryFile() as arguments:
            arguments.write(encode(job.arguments))
            arguments.seek(0)
            process = subprocess.Popen([*command, lock.lock_file], stdin=arguments, env=environment)
        try:
            while process.poll() is None:
                if record.cancel_requested():
                    return Status(State.CANCELLED)
                time.sleep(_POLL_S)
        finally:
            process.kill()
            process.wait()
        if process.returncode == 0:
            return None
        return Status(State.FAILED, message="Its process was killed, perhaps for lack of memory.")

    def _try_lock(self, name: str) -> BaseFileLock | None:
        folder = Path(self._cache.folder) / "locks"
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / name, thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            return None
        return lock
