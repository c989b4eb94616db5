"""Running behind a reverse proxy."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from dashboard.settings import ServerSettings


def behind_proxy(inner: WSGIApplication, settings: ServerSettings) -> WSGIApplication:
    """The proxy may pass the prefix on, or take it off."""

    def under_prefix(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{settings.prefix}/"):
            path = path.removeprefix(settings.prefix)
        environ["SCRIPT_NAME"], environ["PATH_INFO"] = settings.prefix, path or "/"
        return inner(environ, start_response)

    return ProxyFix(under_prefix if settings.prefix else inner, x_for=settings.proxies, x_proto=0)
