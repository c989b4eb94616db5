"""The entry for gunicorn and other WSGI servers: `dashboard.wsgi:server`."""

import os
import sys

from core.errors import SondageError
from dashboard.app import create_app
from dashboard.server.monitoring import start_logging
from dashboard.settings import ServerSettings

__all__ = ["server"]

try:
    if not (_password := os.environ.get("SONDAGE_PASSWORD")):
        raise SondageError("set SONDAGE_PASSWORD; a shared server needs a login.")
    start_logging(is_shared=True)
    server = create_app(ServerSettings.from_environment(_password, loopback_only=False)).server
except SondageError as error:
    print(f"sondage: {error}", file=sys.stderr)
    # Gunicorn takes status 4 as "the app cannot load", and stops instead of starting worker after worker.
    sys.exit(4)
