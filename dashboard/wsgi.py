"""The entry for gunicorn and other WSGI servers: `dashboard.wsgi:server`."""

import os
import sys
from typing import cast

from flask import Flask

from core.errors import SondageError
from dashboard.threads import use_one_blas_thread

__all__ = ["server"]


def _server() -> Flask:
    if not (password := os.environ.get("SONDAGE_PASSWORD")):
        raise SondageError("set SONDAGE_PASSWORD; a shared server needs a login.")
    use_one_blas_thread()
    from dashboard.app import create_app
    from dashboard.server.monitoring import start_logging
    from dashboard.settings import ServerSettings

    start_logging(is_shared=True)
    return cast(Flask, create_app(ServerSettings.from_environment(password, loopback_only=False)).server)


try:
    server = _server()
except SondageError as error:
    print(f"sondage: {error}", file=sys.stderr)
    # Gunicorn takes status 4 as "the app cannot load", and stops instead of starting worker after worker.
    sys.exit(4)
