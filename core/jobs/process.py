"""One job in a spawned process of its own, so that it can be stopped, and its death harms nothing else."""

import importlib
import json
import logging
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import psutil

from core.errors import SondageError
from core.jobs.cache import Cache
from core.jobs.codec import decode
from core.jobs.job import State, Status
from core.jobs.records import Board, Record

POLL_S = 0.1
_REPORT_EVERY_S = 0.25
_log = logging.getLogger("sondage")


@dataclass(frozen=True)
class Order:
    """What a process is to run, and where it reports."""

    function_name: str
    key: str
    board: str | tuple[str, int]
    """A Redis URL, or a cache's folder and cap."""
    limit_s: float | None = None


def run_order(order: Order, arguments: bytes, record: Record, is_wanted: Callable[[], bool]) -> None:
    """Wait for the end, and record it. Once `is_wanted` is false, the process is stopped and nothing is recorded."""
    started = time.monotonic()
    _log.info("job %.8s started: %s", order.key, order.function_name)
    try:
        process = _spawn(order, arguments)
    except OSError as error:
        record.report(Status(State.FAILED, message=f"It could not be started: {error.strerror}."))
        return
    ending: Status[Any] | None = None
    try:
        while ending is None and process.poll() is None:
            if not is_wanted():
                return
            if record.cancel_requested():
                ending = Status(State.CANCELLED)
            elif order.limit_s and time.monotonic() - started > order.limit_s:
                message = "It takes longer than a view-only link allows. Someone who can edit can run it."
                ending = Status(State.FAILED, message=message)
            time.sleep(POLL_S)
    finally:
        process.kill()
        process.wait()
    if process.returncode and is_wanted():
        record.report(ending or Status(State.FAILED, message="Its process was killed, perhaps for lack of memory."))
    if status := record.status():
        _log.info("job %.8s %s after %.1f s %s", order.key, status.state, time.monotonic() - started, status.message)


def _spawn(order: Order, arguments: bytes) -> subprocess.Popen[bytes]:
    # BLAS gets one thread, so that the pages stay quick beside a job.
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    # The order is not on the command line, where anyone could read a Redis password.
    with tempfile.TemporaryFile() as given:
        given.writelines([json.dumps(asdict(order)).encode(), b"\n", arguments])
        given.seek(0)
        return subprocess.Popen([sys.executable, "-P", "-m", __name__, str(os.getpid())], stdin=given, env=environment)


def _main(parent_id: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_exit_with, args=(parent_id,), daemon=True).start()
    with suppress(psutil.Error):
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5))
    order = Order(**json.loads(sys.stdin.buffer.readline()))
    record = Record(_board(order), order.key)
    try:
        module, name = order.function_name.split(":")
        function = getattr(importlib.import_module(module), name)
        record.save_result(function(*decode(sys.stdin.buffer.read()), progress=_reporter(record)))
        return
    except SondageError as error:
        message = str(error)
    except MemoryError:
        message = "It needs more memory than this machine has."
    except Exception as error:
        traceback.print_exc()
        message = f"A fault in Sondage ({type(error).__name__}); see the server's log."
    try:
        record.report(Status(State.FAILED, message=message))
    except SondageError as error:
        sys.exit(f"sondage: a job ended unrecorded: {error}")


def _board(order: Order) -> Board:
    if isinstance(order.board, str):
        from core.jobs.redis_board import RedisBoard

        return RedisBoard(order.board)
    return Cache(Path(order.board[0]), order.board[1])


def _reporter(record: Record) -> Callable[..., None]:
    reported = 0.0

    def progress(share: float, so_far: object = None) -> None:
        nonlocal reported
        # Hours of work are not given up for one report that cannot be written.
        with suppress(SondageError):
            if so_far is not None:
                record.save_so_far(so_far)
            if time.monotonic() - reported > _REPORT_EVERY_S:
                reported = time.monotonic()
                record.report(Status(State.RUNNING, share))

    return progress


def _exit_with(parent_id: int) -> None:
    with suppress(psutil.Error):
        parent = psutil.Process(parent_id)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(2 * POLL_S)
    os._exit(1)


if __name__ == "__main__":
    _main(int(sys.argv[1]))
