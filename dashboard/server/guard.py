"""What is checked and set on every request, and the login page."""

import hashlib
import secrets
import time
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from filelock import FileLock
from flask import Flask, abort, redirect, render_template_string, request
from werkzeug.wrappers import Response

from dashboard.gate import Gate
from dashboard.settings import is_loopback

_SECONDS_BETWEEN_GUESSES = 1.0
_LOGIN_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Log in to Sondage</title><link rel="stylesheet" href="/assets/style.css">
<link rel="icon" href="/assets/icon.svg"></head>
<body><header class="top"><span class="brand">Sondage</span></header>
<main class="sheet"><form method="post" class="stack">
<h1>Log in</h1>{% if problem %}<p class="warning">{{ problem }}</p>{% endif %}
<div class="row"><label>Password <input type="password" name="password" autofocus required></label>
<button class="primary">Log in</button></div></form></main></body></html>"""


def register_guard(server: Flask, gate: Gate) -> None:
    server.secret_key = _signing_key(gate.settings.data)
    # Cookies ignore the port, so two servers on one machine must not share a name.
    server.config.update(SESSION_COOKIE_NAME=f"sondage-{_short_hash(server.secret_key)}", SESSION_COOKIE_SAMESITE="Lax")
    # Otherwise a slow answer brings back an older cookie, and a link opened meanwhile is forgotten.
    server.config["SESSION_REFRESH_EACH_REQUEST"] = False

    @server.before_request
    def refuse_strangers() -> Response | None:
        if gate.settings.password is None:
            # Without a login, another site must not reach this one through the user's browser.
            own = f"{request.scheme}://{request.host}"
            if not is_loopback(urlsplit(own).hostname or "") or request.headers.get("Origin", own) != own:
                abort(403, "This server answers only to pages on this computer.")
        # Another site can send a form with our cookie, but neither JSON nor a header of its own.
        is_scripted = request.is_json or "X-Sondage" in request.headers
        if request.method == "POST" and request.endpoint != "login" and not is_scripted:
            abort(403, "Changes must come from Sondage's own page.")
        if (
            request.method == "GET"
            and (request.path == "/" or request.path.startswith("/survey/"))
            and not gate.is_owner()
        ):
            return redirect("/login?" + urlencode({"next": request.full_path.rstrip("?")}))
        return None

    @server.after_request
    def set_headers(response: Response) -> Response:
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["X-Frame-Options"] = "DENY"
        return response

    @server.route("/login", methods=["GET", "POST"])
    def login() -> Response | str:
        problem = _try_password(gate, request.form.get("password", "")) if request.method == "POST" else None
        if not gate.is_owner():
            return render_template_string(_LOGIN_PAGE, problem=problem)
        onward = request.args.get("next", "")
        return redirect(onward if onward.startswith("/survey/") and onward.isprintable() else "/")


def _try_password(gate: Gate, password: str) -> str | None:
    """One wrong guess a second for the whole server, kept in a file so that every process counts."""
    marker = gate.settings.data / "last-wrong-password"
    with FileLock(marker.with_suffix(".lock")):
        if marker.exists() and 0 <= time.time() - marker.stat().st_mtime < _SECONDS_BETWEEN_GUESSES:
            return "Too many attempts. Wait a moment and try again."
        if gate.log_in(password):
            return None
        marker.touch()
    return "That is not the password."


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
