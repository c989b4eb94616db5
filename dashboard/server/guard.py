"""What is checked and set on every request."""

from urllib.parse import urlencode, urlsplit

from dash import Dash
from flask import abort, redirect, request
from werkzeug.wrappers import Response

from dashboard.gate import Gate, href
from dashboard.settings import is_loopback

# Plotly builds its WebGL programs with eval, and it and Mantine set styles inline.
_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-eval' {hashes}; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; font-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)


def register_guard(app: Dash, gate: Gate) -> None:
    headers = {
        "Content-Security-Policy": _POLICY.format(hashes=" ".join(app.csp_hashes())),
        "Referrer-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
    }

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
        is_owners_page = request.path == "/" or (request.path.startswith("/survey/") and request.path.count("/") < 4)
        if request.method == "GET" and is_owners_page and not gate.is_owner():
            return redirect(href("/login?") + urlencode({"next": request.full_path.rstrip("?")}))
        return None

    def set_headers(response: Response) -> Response:
        response.headers.update(headers)
        # Survey data must not stay in a proxy's or a shared browser's cache.
        if not request.path.startswith(("/assets/", "/_dash-component-suites/")):
            response.headers["Cache-Control"] = "no-store"
        return response

    app.server.before_request(refuse_strangers)
    app.server.after_request(set_headers)
