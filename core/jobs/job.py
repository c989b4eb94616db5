"""What a job is, and what every runner offers."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from core.jobs.codec import fingerprint

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Job(Generic[Result]):
    """A pure module-level function that takes a `progress` keyword, and its arguments."""

    function: Callable[..., Result]
    arguments: tuple[Any, ...]
    is_quick: bool = False
    """Under about a second: it is run in the request, but cached all the same."""

    @property
    def function_name(self) -> str:
        return f"{self.function.__module__}:{self.function.__name__}"

    @cached_property
    def key(self) -> str:
        """The same for the same function, content of arguments and version of the code."""
        return fingerprint((_code_version(), self.function_name, self.arguments))


class State(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


@dataclass(frozen=True)
class Status(Generic[Result]):
    state: State
    progress: float = 0.0
    message: str = ""
    result: Result | None = None

    @property
    def is_active(self) -> bool:
        return self.state in (State.QUEUED, State.RUNNING)


class Runner(Protocol):
    def ensure(self, job: Job[Result]) -> Status[Result]:
        """The job's status, starting it if nobody has. One that failed or was cancelled stays so until `retry`."""

    def so_far(self, job: Job[Result]) -> Result | None:
        """The latest interim result that the job gave `progress`, until it finishes or is retried."""

    def cancel(self, job: Job[Any]) -> None: ...

    def retry(self, job: Job[Any]) -> None: ...


@cache
def _code_version() -> str:
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()
