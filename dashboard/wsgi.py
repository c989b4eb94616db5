"""The entry for gunicorn and other WSGI servers: `dashboard.wsgi:server`."""

import os
import sys

from dashboard.app import create_app
from dashboard.settings import ServerSettings, cache_folder, data_folder

__all__ = ["server"]

_password = os.environ.get("SONDAGE_PASSWORD")
if not _password:
    print("sondage: set SONDAGE_PASSWORD; a shared server needs a login.", file=sys.stderr)
    # Gunicorn takes status 4 as "the app cannot load", and stops instead of starting worker after worker.
    sys.exit(4)

server = create_app(ServerSettings(data_folder(), cache_folder(), _password, loopback_only=False)).server
