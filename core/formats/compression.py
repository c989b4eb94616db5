"""Single files compressed with gzip, xz or bzip2."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from typing import Any

from core.errors import FormatError

MOST_FILE_BYTES = 512 * 2**20
TOO_LARGE = f"it is larger than the limit of {MOST_FILE_BYTES >> 20} MB for one file"

_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open, b"BZh9": bz2.open}


def without_compression_ending(name: str) -> str:
    return re.sub(r"(?<=[^/])\.(gz|xz|bz2)$", "", name, flags=re.IGNORECASE)


def decompressed(data: bytes) -> bytes:
    """The data, unpacked if they are compressed."""
    opener = next((each for magic, each in _OPENERS.items() if data.startswith(magic)), None)
    if opener is None:
        return data
    try:
        # Measured first, so that a file that is too large is refused without being held.
        with opener(io.BytesIO(data)) as stream:
            while stream.read(2**22):
                if stream.tell() > MOST_FILE_BYTES:
                    raise FormatError(f"unpacked, {TOO_LARGE}")
        with opener(io.BytesIO(data)) as stream:
            return bytes(stream.read())
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise FormatError("it is a compressed file that is damaged or cut short") from None
