"""Writing a command's files."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from core.errors import SondageError
from core.formats.exports import edi_files
from core.mt.corrections import Corrections
from core.mt.station import Station
from core.survey.reading import Loaded
from dashboard.commands.loading import say


def write_files(folder: Path, files: Mapping[str, bytes], protected: Iterable[str] = ()) -> None:
    """Write nothing if that would replace one of the protected paths: measurements cannot be made again."""
    inputs = {Path(each).resolve() for each in protected}
    if clash := next((folder / name for name in files if (folder / name).resolve() in inputs), None):
        raise SondageError(f"{clash}: it is one of the inputs and would be overwritten; choose another folder")
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    say(str(folder), f"wrote {len(files)} file{'s' * (len(files) != 1)}")


def write_corrected(folder: Path, loaded: Loaded, corrected: Iterable[tuple[Station, Corrections]]) -> None:
    """An EDI file for each station, which records its corrections."""
    files = edi_files((each.corrected(station), each.described(station)) for station, each in corrected)
    write_files(folder, files, protected=[origin.name for origin in loaded.inventory.origins.values()])
