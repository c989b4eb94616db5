"""`sondage serve`"""

import hashlib
import os
import secrets
import socket
import sys
import threading
import webbrowser
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

import waitress

from core.errors import SondageError
from core.formats.sources import MOST_ZIP_BYTES, sources_at
from core.survey.bundle import is_manifest, parts_of_bundles, survey_with_history
from core.survey.delivery import deliver, stage
from core.survey.store import Store
from core.survey.view import open_survey
from dashboard.address import survey_path
from dashboard.app import create_app
from dashboard.commands.loading import say
from dashboard.server.monitoring import start_logging
from dashboard.settings import ServerSettings, is_loopback

_USUAL_PORT = 8050


def run(arguments: Namespace) -> int:
    if absent := next((path for path in arguments.paths if not path.exists()), None):
        raise SondageError(f"{absent}: no such file, folder or command; see sondage --help")
    local, password = is_loopback(arguments.host), os.environ.get("SONDAGE_PASSWORD") or None
    if password is None and not local:
        password = secrets.token_urlsafe(12)
        print(f"Password for this run: {password}  (set SONDAGE_PASSWORD to choose your own)", file=sys.stderr)
    settings = ServerSettings.from_environment(password, local, arguments.data)
    start_logging(is_shared=password is not None)
    app = create_app(settings)
    listener = _listen(arguments.host, arguments.port)
    page = survey_path(_load(Store(settings.data), arguments.paths)) if arguments.paths else "/"

    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(arguments.host, arguments.host)
    url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}{settings.prefix}{page}"
    print(
        f"Sondage is at {url}\nSurveys are kept in {settings.data}. Press Ctrl+C to stop.", file=sys.stderr, flush=True
    )
    if not arguments.no_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    # The app itself decides which of a proxy's headers to trust.
    waitress.serve(
        app.server,
        sockets=[listener],
        threads=8,
        max_request_body_size=MOST_ZIP_BYTES,
        clear_untrusted_proxy_headers=False,
        _quiet=True,
    )
    return 0


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, _USUAL_PORT if port is None else port), family=family)
    except (OSError, OverflowError) as error:
        if port is None:
            return _listen(host, 0)
        raise SondageError(f"cannot listen on {host}, port {port}: {error}") from None


def _load(store: Store, paths: list[Path]) -> str:
    """The survey for these paths. The same command tomorrow opens the same survey, with any new files added."""
    paths = [path.resolve() for path in paths]
    root = (
        Path(os.path.commonpath([path.parent for path in paths])) if len({path.drive for path in paths}) == 1 else None
    )
    name = paths[0].name if len(paths) == 1 or root is None else root.name
    prefix = f"{root.as_posix().rstrip('/')}/" if root else ""
    survey_id = _survey_holding(store, name or "Survey", paths) or store.create(name or "Survey")
    known = {(each.origin.name, each.origin.sha256) for each in open_survey(store, survey_id).files}
    sources = (replace(each, name=each.name.removeprefix(prefix)) for each in sources_at(paths))
    staged = stage(store, survey_id, sources)
    if known and (bundled := parts_of_bundles([each.name for each in staged])):
        # The survey may know these files under another machine's names, and an old version must not come back.
        hashes = {sha256 for _, sha256 in known}
        staged = [each for each in staged if each.name not in bundled and each.sha256 not in hashes]
    staged = [each for each in staged if (each.name, each.sha256 or "") not in known]
    for each in staged:
        if each.problem:
            say(each.name, f"skipped: {each.problem}")
    say(name, deliver(store, survey_id, staged) if staged else "no new files")
    return survey_id


def _survey_holding(store: Store, name: str, paths: list[Path]) -> str | None:
    """A survey of that name that already has one of these files, else one with the history of a bundle among them."""
    for listing in store.listings():
        if listing.name == name and not listing.deleted:
            read = {each.origin.sha256 for each in open_survey(store, listing.id).files if not each.problem}
            sources = {each.name: hashlib.sha256(each.data).hexdigest() for each in sources_at(paths)}
            if any(sources[each] in read for each in sources.keys() - parts_of_bundles(sources)):
                return listing.id
    return next((survey_with_history(store, each.data) for each in sources_at(paths) if is_manifest(each.name)), None)
