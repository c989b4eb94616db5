"""Putting the app together."""

import mimetypes
import threading
from pathlib import Path

from dash import Dash
from flask import Flask

from core.errors import SondageError
from core.formats.sources import MOST_ZIP_BYTES
from core.jobs.cache import Cache
from core.jobs.runner import Runner
from core.survey.run_jobs import resume_watching
from core.survey.store import Store
from dashboard.gate import Gate
from dashboard.server.callbacks import register_callbacks
from dashboard.server.guard import register_guard
from dashboard.server.login import register_login
from dashboard.server.monitoring import register_monitoring
from dashboard.server.proxy import behind_proxy
from dashboard.server.routes import register_routes
from dashboard.settings import ServerSettings

_INDEX = """<!DOCTYPE html>
<html lang="en" data-prefix="PREFIX">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="PREFIX/assets/icon.svg">{%css%}
<script src="PREFIX/assets/natives.js"></script></head>
<body>{%app_entry%}<div id="messages" role="status"></div><footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def create_app(settings: ServerSettings) -> Dash:
    # The Windows registry can call scripts plain text, and browsers then refuse to run them.
    for ending, kind in ((".js", "text/javascript"), (".css", "text/css"), (".svg", "image/svg+xml")):
        mimetypes.add_type(kind, ending)
    store = Store(settings.data)
    store.database.keep_open()
    store.purge()
    gate = Gate(settings, store, _runner(settings))
    if gate.runner.remote:
        threading.Thread(target=resume_watching, args=(store, gate.runner), daemon=True).start()
    server = Flask(__name__, static_folder=None)
    # Dash adds the time of change to scripts' and styles' addresses, so they can be kept for long.
    server.config.update(MAX_CONTENT_LENGTH=MOST_ZIP_BYTES, SEND_FILE_MAX_AGE_DEFAULT=86_400)
    register_monitoring(server, gate)
    register_login(server, gate)
    register_routes(server, gate)
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash documents a Flask here, but does not annotate it
        title="Sondage",
        update_title=None,
        index_string=_INDEX.replace("PREFIX", settings.prefix),
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{settings.prefix}/",
        assets_folder=str(_assets_folder()),
        assets_ignore="natives.js",
        suppress_callback_exceptions=True,
        enable_mcp=False,
    )
    register_callbacks(app, gate)
    register_guard(app, gate)
    server.wsgi_app = behind_proxy(server.wsgi_app, settings)  # type: ignore[method-assign, assignment]  # as Flask documents
    return app


def _runner(settings: ServerSettings) -> Runner:
    cache = Cache(settings.cache, settings.cache_bytes)
    if not settings.redis_url:
        return Runner(cache)
    try:
        from core.jobs.remote import CeleryQueue
    except ModuleNotFoundError:
        raise SondageError(
            'REDIS_URL is set, but Celery is not installed. In the clone: pip install ".[celery]"'
        ) from None
    return Runner(cache, CeleryQueue(settings.redis_url, cache))


def _assets_folder() -> Path:
    """Inside the package when installed from a wheel; beside it in a checkout."""
    installed = Path(__file__).with_name("assets")
    return installed if installed.is_dir() else Path(__file__).parents[1] / "assets"
