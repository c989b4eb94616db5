"""Putting the app together."""

import mimetypes
from pathlib import Path

from dash import Dash
from flask import Flask

from core.formats.sources import MOST_ZIP_BYTES
from core.jobs.cache import Cache
from core.jobs.runner import Runner
from core.survey.store import Store
from dashboard.gate import Gate
from dashboard.server.callbacks import register_callbacks
from dashboard.server.guard import register_guard
from dashboard.server.routes import register_routes
from dashboard.settings import ServerSettings

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icon.svg">{%css%}
<script src="/assets/natives.js"></script></head>
<body>{%app_entry%}<div id="messages" role="status"></div><footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def create_app(settings: ServerSettings) -> Dash:
    # The Windows registry can call scripts plain text, and browsers then refuse to run them.
    for ending, kind in ((".js", "text/javascript"), (".css", "text/css"), (".svg", "image/svg+xml")):
        mimetypes.add_type(kind, ending)
    store = Store(settings.data)
    store.purge()
    gate = Gate(settings, store, Runner(Cache(settings.cache)))
    server = Flask(__name__, static_folder=None)
    # Dash adds the time of change to scripts' and styles' addresses, so they can be kept for long.
    server.config.update(MAX_CONTENT_LENGTH=MOST_ZIP_BYTES, SEND_FILE_MAX_AGE_DEFAULT=86_400)
    register_guard(server, gate)
    register_routes(server, gate)
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash documents a Flask here, but does not annotate it
        title="Sondage",
        update_title=None,
        index_string=_INDEX,
        assets_folder=str(_assets_folder()),
        assets_ignore="natives.js",
        suppress_callback_exceptions=True,
        enable_mcp=False,
    )
    register_callbacks(app, gate)
    return app


def _assets_folder() -> Path:
    """Inside the package when installed from a wheel; beside it in a checkout."""
    installed = Path(__file__).with_name("assets")
    return installed if installed.is_dir() else Path(__file__).parents[1] / "assets"
