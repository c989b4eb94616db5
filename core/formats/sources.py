"""The files behind a path, a folder or a zip, within limits that keep a hostile one harmless."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from core.formats.companions import companion_names
from core.formats.compression import MOST_FILE_BYTES, TOO_LARGE

MOST_ZIP_BYTES = 4 * 2**30
MOST_ZIP_ENTRIES = 20_000
_DEEPEST_ZIP = 2
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError)


@dataclass(frozen=True)
class Source:
    """A file's bytes, or why they cannot be had."""

    name: str
    """With forward slashes; for a file in a zip, the zip's name comes first."""
    data: bytes = b""
    problem: str | None = None
    named_outright: bool = False


def sources_at(paths: Sequence[Path]) -> Iterator[Source]:
    """A file named outright brings its companions with it."""
    for path in paths:
        if not path.is_dir():
            yield from _sources_in_file(path, path.as_posix(), named_outright=True)
            for companion in _companions_beside(path):
                yield from (
                    _sources_in_file(companion, companion.as_posix(), named_outright=False)
                    if companion not in paths
                    else ()
                )
            continue
        files = [each for each in sorted(path.rglob("*")) if each.is_file()]
        files = [each for each in files if not _is_clutter(each.relative_to(path).as_posix())]
        if not files:
            yield Source(path.as_posix(), problem="the folder holds no files", named_outright=True)
        for file in files:
            yield from _sources_in_file(file, file.as_posix(), named_outright=False)


def sources_in(name: str, stream: IO[bytes]) -> Iterator[Source]:
    """The file itself, or what it holds if it is a zip."""
    if not _is_clutter(name.lstrip("./")):
        yield from _Unpacker().unpack(name, stream, named_outright=False, depth=0)


def _companions_beside(path: Path) -> list[Path]:
    wanted = companion_names(path.name).values()
    return [each for each in path.parent.glob("*") if each.name.lower() in wanted] if wanted else []


def _sources_in_file(path: Path, name: str, named_outright: bool) -> Iterator[Source]:
    try:
        with path.open("rb") as stream:
            seekable = stream if stream.seekable() else io.BytesIO(stream.read(MOST_FILE_BYTES + 1))
            yield from _Unpacker().unpack(name, seekable, named_outright, 0)
    except OSError as error:
        yield Source(name, problem=(error.strerror or "it cannot be opened").lower(), named_outright=named_outright)


def _is_clutter(name: str) -> bool:
    """What operating systems and version control leave in folders."""
    parts = PurePosixPath(name).parts
    return any(part in ("__MACOSX", "Thumbs.db", "desktop.ini") or (part[0] == "." and part != "..") for part in parts)


class _Unpacker:
    """Holds one budget for a zip and all the zips inside it."""

    def __init__(self) -> None:
        self._bytes_left, self._entries_left = MOST_ZIP_BYTES, MOST_ZIP_ENTRIES

    def unpack(self, name: str, stream: IO[bytes], named_outright: bool, depth: int) -> Iterator[Source]:
        is_zip = stream.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
        size = stream.seek(0, io.SEEK_END)
        stream.seek(0)
        if is_zip:
            try:
                archive = zipfile.ZipFile(stream)
            except _ZIP_FAULTS:
                yield Source(name, problem="the zip is damaged or cut short", named_outright=named_outright)
                return
            # Office documents are zips too, but they are one file to their user.
            if "[Content_Types].xml" not in archive.namelist():
                yield from self._members(name, archive, named_outright, depth)
                return
            stream.seek(0)
        if size > MOST_FILE_BYTES:
            yield Source(name, problem=TOO_LARGE, named_outright=named_outright)
        else:
            yield Source(name, stream.read(), named_outright=named_outright)

    def _members(self, name: str, archive: zipfile.ZipFile, named_outright: bool, depth: int) -> Iterator[Source]:
        entries = [each for each in archive.infolist() if each.filename and not each.is_dir()]
        entries = sorted((each for each in entries if not _is_clutter(each.filename)), key=lambda each: each.filename)
        self._entries_left -= len(entries)
        self._bytes_left -= sum(each.file_size for each in entries)
        refusals = {
            "the zip holds no files": not entries,
            f"the zip holds more than the limit of {MOST_ZIP_ENTRIES:,} files": self._entries_left < 0,
            f"the zip unpacks to more than the limit of {MOST_ZIP_BYTES >> 30} GB": self._bytes_left < 0,
            "it is a zip inside a zip inside a zip; unpack it first": depth >= _DEEPEST_ZIP,
        }
        if problem := next((text for text, applies in refusals.items() if applies), None):
            yield Source(name, problem=problem, named_outright=named_outright)
            return
        for entry in entries:
            inner = f"{name}/{entry.filename}".replace("\\", "/")
            if entry.file_size > MOST_FILE_BYTES:
                yield Source(inner, problem=TOO_LARGE)
                continue
            try:
                with archive.open(entry) as member:
                    data = member.read(entry.file_size + 1)
            except _ZIP_FAULTS:
                cause = "protected by a password" if entry.flag_bits & 1 else "damaged"
                yield Source(inner, problem=f"its copy in the zip is {cause}")
                continue
            yield from self.unpack(inner, io.BytesIO(data), False, depth + 1)
