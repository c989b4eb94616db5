"""The login page, the limit on guesses, and the cookie that remembers a browser."""

import hashlib
import json
import logging
import secrets
import time
from pathlib import Path
from typing import Any

from filelock import FileLock
from flask import Flask, redirect, render_template_string, request, session
from flask.sessions import SecureCookieSessionInterface
from werkzeug.wrappers import Response

from dashboard.gate import Gate, href

_WINDOW_S = 60.0
_MOST_GUESSES_AN_ADDRESS = 5
_MOST_GUESSES_IN_ALL = 60
_GUESSES_BYTES = 4096
_LOGIN_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Log in to Sondage</title><link rel="stylesheet" href="{{ request.script_root }}/assets/style.css">
<link rel="icon" href="{{ request.script_root }}/assets/icon.svg"></head>
<body><header class="top"><span class="brand">Sondage</span></header>
<main class="sheet"><form method="post" class="stack">
<h1>Log in</h1>{% if problem %}<p class="warning" role="alert">{{ problem }}</p>{% endif %}
<div class="row"><label>Password <input type="password" name="password" autofocus required></label>
<button class="primary">Log in</button></div></form></main></body></html>"""


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        """Anyone can send the header, but only to make their own cookie stricter."""
        return request.is_secure or request.headers.get("X-Forwarded-Proto", "").lower().startswith("https")


def register_login(server: Flask, gate: Gate) -> None:
    server.secret_key, server.session_interface = _signing_key(gate.settings.data), _Cookies()
    server.config.update(
        # Cookies ignore the port, so two servers on one machine must not share a name.
        SESSION_COOKIE_NAME=f"sondage-{_short_hash(server.secret_key)}",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_PATH=gate.settings.prefix or "/",
        # Otherwise a slow answer brings back an older cookie, and a link opened meanwhile is forgotten.
        SESSION_REFRESH_EACH_REQUEST=False,
    )

    @server.route("/login", methods=["GET", "POST"])
    def login() -> Response | tuple[str, int]:
        problem, status = _try_password(gate) if request.method == "POST" and gate.settings.password else ("", 200)
        if not gate.is_owner():
            return render_template_string(_LOGIN_PAGE, problem=problem), status
        onward = request.args.get("next", "")
        return redirect(href(onward if onward.startswith("/survey/") and onward.isprintable() else "/"))

    @server.post("/logout")
    def logout() -> dict[str, Any]:
        session.clear()
        return {}


def _try_password(gate: Gate) -> tuple[str, int]:
    """Wrong guesses are kept in a file, so that every process counts them. One guesser locks out no other address."""
    path, address = gate.settings.data / "wrong-passwords", _short_hash(request.remote_addr or "")
    with FileLock(path.with_suffix(".lock")):
        path.touch()
        recent = [(who, when) for who, when in _guesses(path) if 0 <= time.time() - when < _WINDOW_S]
        if len(recent) >= _MOST_GUESSES_IN_ALL or sum(who == address for who, _ in recent) >= _MOST_GUESSES_AN_ADDRESS:
            return "Too many attempts. Wait a minute and try again.", 429
        # Counted first, so that a guess that cannot be counted is not tried.
        _keep_guesses(path, [*recent, (address, time.time())])
        if gate.log_in(request.form.get("password", "")):
            _keep_guesses(path, recent)
            return "", 200
    logging.getLogger("sondage").warning("wrong password from %r", request.remote_addr)
    return "That is not the password.", 200


def _guesses(path: Path) -> list[tuple[str, float]]:
    try:
        return [(who, float(when)) for who, when in json.loads(path.read_text())]
    except (ValueError, TypeError):
        return []


def _keep_guesses(path: Path, guesses: list[tuple[str, float]]) -> None:
    """In place and at one length, so that it still works on a full disk."""
    with path.open("r+") as file:
        file.write(json.dumps(guesses).ljust(_GUESSES_BYTES))


def _signing_key(folder: Path) -> str:
    """Kept in the data folder, so that all processes share it and logins survive a restart."""
    path = folder / "signing-key"
    with FileLock(path.with_suffix(".lock")):
        if not path.exists() or not path.read_text():
            path.touch(mode=0o600)
            path.write_text(secrets.token_hex(32))
        return path.read_text()


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]
