"""A survey's files: kept byte for byte under their SHA-256, and never changed."""

import hashlib
import os
import re
import secrets
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from cachetools import LRUCache

from core.errors import FormatError, SondageError
from core.formats.contents import Contents
from core.formats.detect import read_file
from core.formats.options import ReadOptions

# Keyed by content, so it holds no state: any process gets the same answer with or without it.
_recent: LRUCache[tuple[object, ...], tuple[Contents, int]] = LRUCache(2**30, lambda entry: entry[1])
_recent_lock = threading.Lock()


class Files:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def keep(self, data: bytes) -> str:
        """Write to disk for good, and return the hash. A damaged copy is mended."""
        sha256 = hashlib.sha256(data).hexdigest()
        if self.kept_as(sha256) not in (None, data):
            (self._folder / sha256).replace(self._folder / f"{sha256}.damaged")
        self.keep_as(sha256, data)
        return sha256

    def keep_as(self, name: str, data: bytes) -> None:
        """Whole or not at all, and only if nothing has that name yet."""
        if self.has(name):
            return
        part = self._folder / f"{secrets.token_hex(8)}.part"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with open(part, "wb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            part.replace(self._folder / name)
        except OSError as error:
            with suppress(OSError):
                part.unlink()
            raise SondageError(f"The data folder cannot be written: {error.strerror}. Nothing was changed.") from error

    def has(self, name: str) -> bool:
        return (self._folder / name).is_file()

    def kept_as(self, name: str) -> bytes | None:
        return (self._folder / name).read_bytes() if self.has(name) else None

    def sync(self) -> None:
        """Make the names of kept files durable too. Windows has no call for it, and needs none."""
        if os.name == "posix" and self._folder.is_dir():
            for folder in (self._folder, self._folder.parent):
                descriptor = os.open(folder, os.O_RDONLY)
                try:
                    os.fsync(descriptor)
                finally:
                    os.close(descriptor)

    def holds(self, sha256: str) -> bool:
        return bool(re.fullmatch("[0-9a-f]{64}", sha256)) and self.has(sha256)

    def data(self, sha256: str) -> bytes:
        data = self.kept_as(sha256) if self.holds(sha256) else None
        if data is None or hashlib.sha256(data).hexdigest() != sha256:
            raise FormatError("its stored copy is missing or damaged; drop the file again, or restore a backup")
        return data

    def read(self, name: str, sha256: str, options: ReadOptions, companions: Mapping[str, str]) -> Contents:
        """`companions` are hashes by file ending."""
        key = sha256, name, options, tuple(companions.items())
        with _recent_lock:
            if key in _recent:
                return _recent[key][0]
        data = self.data(sha256)
        contents = read_file(name, data, options, self.companion_data(companions))
        with _recent_lock:
            _recent[key] = contents, len(data)
        return contents

    def companion_data(self, companions: Mapping[str, str]) -> dict[str, bytes]:
        return {ending: self.data(sha256) for ending, sha256 in companions.items()}
