"""Telling a file's format from its content, and reading it."""

from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from core.errors import FormatError, UnknownFormatError
from core.formats.contents import Contents
from core.formats.grids.surfer import is_surfer_ascii, read_surfer_ascii
from core.formats.mt.edi import is_edi, read_edi
from core.formats.options import ReadOptions
from core.formats.tables.plain import read_plain_table
from core.formats.tables.table import read_table
from core.formats.tem.usf import is_usf, read_usf
from core.formats.text import decode

_TEXT_FORMATS = ((is_surfer_ascii, read_surfer_ascii), (is_edi, read_edi), (is_usf, read_usf))
_PROMISED_BY_ENDING = {".edi": "an EDI", ".usf": "a USF", ".grd": "a grid", ".zip": "a zip"}
_HEAD_CHARACTERS = 20_000


def read_file(name: str, data: bytes, options: ReadOptions | None = None) -> Contents:
    """Everything in a file. Its name only labels what has no name of its own, and words the errors."""
    path = PurePosixPath(name)
    try:
        # Absurd numbers overflow into NaN or infinity, which the readers treat as missing.
        with np.errstate(all="ignore"):
            return _read(path.stem, data, options or ReadOptions())
    except UnknownFormatError as error:
        promised = _PROMISED_BY_ENDING.get(path.suffix.lower())
        if promised is None:
            raise
        raise FormatError(f"it is not {promised} file, whatever its name says: {error}") from None


def _read(stem: str, data: bytes, options: ReadOptions) -> Contents:
    if not data.strip():
        raise FormatError("the file is empty")
    text, code_page = decode(data)
    if not text.strip():
        raise FormatError("the file is empty")
    reader = next((read for recognises, read in _TEXT_FORMATS if recognises(text[:_HEAD_CHARACTERS])), None)
    contents = reader(text, stem) if reader else read_plain_table(read_table(text), stem, options)
    names = [each.name for items in (contents.stations, contents.soundings, contents.wells) for each in items]
    if code_page and not all(name.isascii() or name == stem for name in names):
        note = f"Names were read in code page {code_page}; if they look wrong, save the file as UTF-8."
        return replace(contents, notes=(*contents.notes, note))
    return contents
