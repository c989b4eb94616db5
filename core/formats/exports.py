"""Sets of files for other programs, under names that are safe on every system."""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence

from core.formats.mt.edi_writer import write_edi
from core.mt.station import Station

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def safe_file_name(name: str) -> str:
    """A name that cannot choose a folder, hide itself or upset Windows."""
    safe = re.sub(r"[^\w\-. ()]|\.(?=\.)", "_", name)[:60].strip(". ") or "unnamed"
    return "_" + safe if _RESERVED_ON_WINDOWS.match(safe) else safe


def edi_files(corrected: Iterable[tuple[Station, Sequence[str]]]) -> dict[str, bytes]:
    """An EDI file for each station that has an impedance or a tipper, with the lines that say what was done to it."""
    files: dict[str, bytes] = {}
    taken: set[str] = set()
    for station, history in corrected:
        if not (station.impedance.has_data or station.tipper.has_data):
            continue
        name, copy = safe_file_name(station.name), 1
        while name.casefold() in taken:
            copy += 1
            name = f"{safe_file_name(station.name)}_{copy}"
        taken.add(name.casefold())
        files[name + ".edi"] = write_edi(station, history)
    return files


def zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()
