"""The queue of jobs that run on Celery workers. Arguments and results travel through Redis, as .npz bytes.

The server holds nothing in memory, so a job outlives its restart. `plan:KEY` lists the parts of the current
attempt, under names of their own, so that a straggler from an earlier attempt cannot write into it.
"""

import json
import secrets
from typing import Any

from core.errors import SondageError
from core.jobs.cache import Cache
from core.jobs.celery_worker import ANY_WORKER, TASK, celery_app
from core.jobs.codec import encode
from core.jobs.job import Job, State, Status, code_version
from core.jobs.records import Record
from core.jobs.redis_board import RedisBoard, reaching_redis
from core.jobs.runner import NO_WORKER


class CeleryQueue:
    def __init__(self, url: str, cache: Cache) -> None:
        self._board, self._celery, self._cache = RedisBoard(url), celery_app(url), cache

    def has_worker(self) -> bool:
        return self._board.get(ANY_WORKER) is not None

    def status(self, key: str) -> Status[Any] | None:
        parts = self._parts(key)
        statuses = [status for part in parts if (status := self._status_of(part))]
        if len(statuses) < len(parts):
            self.forget(key)
        if len(statuses) < len(parts) or not parts:
            return None
        states = {each.state for each in statuses}
        if State.FAILED in states:
            self.cancel(key)
            return next(each for each in statuses if each.state == State.FAILED)
        if states == {State.DONE} or State.CANCELLED in states:
            return Status(State.DONE if states == {State.DONE} else State.CANCELLED)
        progress = sum(each.progress for each in statuses) / len(statuses)
        if State.RUNNING in states or (State.DONE in states and self.has_worker()):
            return Status(State.RUNNING, progress)
        return Status(State.QUEUED, progress, "" if self.has_worker() else NO_WORKER)

    def start(self, job: Job[Any], limit_s: float | None) -> None:
        shares = job.division.split(*job.arguments) if job.division else [job.arguments]
        attempt = secrets.token_hex(4)
        parts = [Record(self._board, f"{job.key}/{attempt}/{number}") for number in range(len(shares))]
        for part in parts:
            part.report(Status(State.QUEUED))
        if not self._board.claim(f"plan:{job.key}", json.dumps([part.key for part in parts]).encode()):
            return
        try:
            for part, arguments in zip(parts, shares, strict=True):
                self._board.set(f"arguments:{part.key}", encode(arguments))
                order = job.function_name, part.key, code_version(), limit_s and limit_s / len(parts)
                with reaching_redis():
                    self._celery.send_task(TASK, order, retry=False, ignore_result=True)
        except SondageError:
            self.forget(job.key)
            raise

    def collect(self, job: Job[Any]) -> Any:
        results = [part.result() for part in self._parts(job.key)]
        if not results or any(each is None for each in results):
            return None
        result = job.division.join(results) if job.division else results[0]
        Record(self._cache, job.key).save_result(result)
        self.forget(job.key)
        return result

    def so_far(self, key: str) -> Any:
        parts = self._parts(key)
        return parts[0].so_far() if len(parts) == 1 else None

    def cancel(self, key: str) -> None:
        for part in self._parts(key):
            self._cancel(part)

    def forget(self, key: str) -> None:
        parts = self._parts(key)
        self._board.delete(f"plan:{key}")
        for part in parts:
            self._cancel(part)
            part.drop_result()

    def _parts(self, key: str) -> list[Record]:
        return [Record(self._board, each) for each in json.loads(self._board.get(f"plan:{key}") or b"[]")]

    def _cancel(self, part: Record) -> None:
        part.request_cancel()
        self._board.delete(f"arguments:{part.key}")
        if (status := part.status()) and status.state == State.QUEUED:
            part.report(Status(State.CANCELLED))

    def _status_of(self, part: Record) -> Status[Any] | None:
        """A worker's pulse outlasts the report of how its job ended, so it is read between two looks."""
        status = part.status()
        if status and status.state == State.RUNNING and self._board.get(f"pulse:{part.key}") is None:
            status = part.status()
            if status and status.state == State.RUNNING:
                status = Status(State.FAILED, message="Its Celery worker stopped while this was running.")
                part.report(status)
        return status
