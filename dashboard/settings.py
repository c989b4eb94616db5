"""How the server was started."""

import ipaddress
import os
import re
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from core.errors import SondageError
from core.jobs.cache import USUAL_CAP_BYTES

_OWN_PATHS = ("/survey/", "/surveys/", "/shared/", "/assets/", "/login/", "/logout/", "/health/")


@dataclass(frozen=True)
class ServerSettings:
    data: Path
    cache: Path
    password: str | None = None
    """None only for a server that this machine alone can reach."""
    loopback_only: bool = True
    cache_bytes: int = USUAL_CAP_BYTES
    redis_url: str = ""
    prefix: str = ""
    """The path under which a proxy shows the app, such as /sondage."""
    proxies: int = 0
    """How many stand in front, and are trusted to give the visitor's address."""

    @classmethod
    def from_environment(cls, password: str | None, loopback_only: bool, data: Path | None = None) -> "ServerSettings":
        prefix = f"/{os.environ.get('SONDAGE_PREFIX', '').strip('/')}".rstrip("/")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", prefix, re.ASCII) or f"{prefix}/".startswith(_OWN_PATHS):
            raise SondageError("SONDAGE_PREFIX must be a plain path that the app does not use, such as /sondage.")
        cache_bytes = _count("SONDAGE_CACHE_MB", USUAL_CAP_BYTES >> 20, least=16) << 20
        more = cache_bytes, os.environ.get("REDIS_URL", ""), prefix, _count("SONDAGE_PROXIES", 0, least=0)
        return cls(data_folder(data), cache_folder(), password, loopback_only, *more)


def data_folder(chosen: Path | None = None) -> Path:
    default = os.environ.get("SONDAGE_DATA") or platformdirs.user_data_dir("sondage", appauthor=False)
    return (chosen or Path(default)).expanduser().absolute()


def cache_folder() -> Path:
    default = os.environ.get("SONDAGE_CACHE") or platformdirs.user_cache_dir("sondage", appauthor=False)
    return Path(default).expanduser().absolute()


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _count(variable: str, default: int, least: int) -> int:
    text = os.environ.get(variable, "").strip() or str(default)
    if not text.isdecimal() or int(text) < least:
        raise SondageError(f"{variable} must be a whole number, at least {least}.")
    return int(text)
