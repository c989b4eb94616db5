"""What whoever runs the server looks at: the log and the health route. Neither holds a token or survey data."""

import logging
import shutil
import time
from collections.abc import Callable
from urllib.parse import quote

from flask import Flask, Response, g, request

from core.errors import SondageError
from dashboard.gate import Gate

_SLOW_S = 2.0
_LEAST_FREE_BYTES = 100 * 2**20
_log = logging.getLogger("sondage")


def start_logging(is_shared: bool) -> None:
    """A laptop's terminal shows only what went wrong."""
    logging.basicConfig(format="%(asctime)s [%(process)d] %(levelname)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S %z")
    _log.setLevel(logging.INFO if is_shared else logging.WARNING)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)


def register_monitoring(server: Flask, gate: Gate) -> None:
    @server.before_request
    def note_start() -> None:
        g.started = time.monotonic()

    @server.after_request
    def log_request(response: Response) -> Response:
        """Changes, downloads, refusals and slow answers; without the query or the body."""
        took = time.monotonic() - g.get("started", time.monotonic())
        is_change = request.method == "POST" and not request.path.startswith("/_dash")
        if is_change or request.endpoint == "download" or response.status_code >= 400 or took > _SLOW_S:
            address, path = quote(request.remote_addr or "-", ":"), quote(request.path[:200])
            _log.info("%s %s %s %d %.2f s", address, request.method, path, response.status_code, took)
        return response

    @server.get("/health")
    def health() -> tuple[dict[str, str], int]:
        """503 only if surveys cannot be served, since restarting the server mends nothing else."""
        checks = {"store": gate.check_store, "disk": lambda: _check_disk(gate), "jobs": gate.runner.check}
        found = {name: _outcome(check) for name, check in checks.items()}
        status = "failed" if found["store"] != "ok" else "ok" if set(found.values()) == {"ok"} else "degraded"
        return {"status": status, **found}, 503 if status == "failed" else 200


def _check_disk(gate: Gate) -> None:
    if shutil.disk_usage(gate.settings.data).free < _LEAST_FREE_BYTES:
        raise SondageError(f"The data folder's disk has less than {_LEAST_FREE_BYTES >> 20} MB free.")


def _outcome(check: Callable[[], None]) -> str:
    try:
        check()
    except SondageError as error:
        return str(error)
    except OSError as error:
        return f"{error.strerror}."
    return "ok"
