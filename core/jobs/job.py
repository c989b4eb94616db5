"""What a job is, and how it stands."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from core.jobs.codec import fingerprint

Result = TypeVar("Result")


@dataclass(frozen=True)
class Division(Generic[Result]):
    """How several workers can share a job, with the same result as one would get."""

    split: Callable[..., list[tuple[Any, ...]]]
    """From the job's arguments to those of each part."""
    join: Callable[[Sequence[Result]], Result]


@dataclass(frozen=True, eq=False)
class Job(Generic[Result]):
    """A pure module-level function that takes a `progress` keyword, and its arguments."""

    function: Callable[..., Result]
    arguments: tuple[Any, ...]
    is_quick: bool = False
    """Under about a second: it is run in the request, but cached all the same."""
    is_local: bool = False
    """It compiles kernels that the server needs, so it is never sent to another machine."""
    division: Division[Result] | None = None

    @property
    def function_name(self) -> str:
        return f"{self.function.__module__}:{self.function.__name__}"

    @cached_property
    def key(self) -> str:
        """The same for the same function, content of arguments and version of the code."""
        return fingerprint((code_version(), self.function_name, self.arguments))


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
    """Why it failed, or what holds it up."""
    result: Result | None = None

    @property
    def is_active(self) -> bool:
        return self.state in (State.QUEUED, State.RUNNING)


@cache
def code_version() -> str:
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
