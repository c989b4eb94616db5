"""Sharing work among the processor's cores. Threads suffice, because the kernels release the GIL."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from core.arrays import Progress

Task = TypeVar("Task")
Result = TypeVar("Result")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_all_cores(work: Callable[[Task], Result], tasks: Sequence[Task], progress: Progress) -> list[Result]:
    results: list[Result] = []
    pool = ThreadPoolExecutor(core_count())
    try:
        for result in pool.map(work, tasks):
            results.append(result)
            progress(len(results) / len(tasks))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
