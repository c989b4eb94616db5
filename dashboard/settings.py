"""How the server was started."""

import ipaddress
import os
from dataclasses import dataclass
from pathlib import Path

import platformdirs


@dataclass(frozen=True)
class ServerSettings:
    data: Path
    cache: Path
    password: str | None = None
    """None only for a server that this machine alone can reach."""
    loopback_only: bool = True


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
