"""The process that runs one job: `worker FUNCTION CACHE KEY LOCK`, with the arguments on standard input."""

import importlib
import os
import signal
import sys
import threading
import time
import traceback
from pathlib import Path

from filelock import FileLock

from core.errors import SondageError
from core.jobs.cache import Cache
from core.jobs.codec import decode
from core.jobs.job import State, Status
from core.jobs.records import Record

_REPORT_EVERY_S = 0.25


def main(function_name: str, cache_folder: str, key: str, lock_file: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_exit_with_the_server, args=(lock_file,), daemon=True).start()
    record = Record(Cache(Path(cache_folder)), key)
    reported = 0.0

    def progress(share: float, so_far: object = None) -> None:
        nonlocal reported
        if so_far is not None:
            record.save_so_far(so_far)
        if time.monotonic() - reported > _REPORT_EVERY_S:
            reported = time.monotonic()
            record.report(Status(State.RUNNING, share))

    try:
        module, name = function_name.split(":")
        function = getattr(importlib.import_module(module), name)
        record.save_result(function(*decode(sys.stdin.buffer.read()), progress=progress))
    except SondageError as error:
        record.report(Status(State.FAILED, message=str(error)))
    except MemoryError:
        record.report(Status(State.FAILED, message="It needs more memory than this machine has."))
    except Exception as error:
        traceback.print_exc()
        record.report(
            Status(State.FAILED, message=f"A fault in Sondage ({type(error).__name__}); see the server's log.")
        )


def _exit_with_the_server(lock_file: str) -> None:
    """The server holds the job's lock for as long as it lives."""
    FileLock(lock_file).acquire(poll_interval=0.5)
    os._exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
