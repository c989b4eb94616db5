"""Files that only describe another: an ESRI .prj, an ASEG .dfn, or the .xml beside a Geosoft grid."""

from collections.abc import Iterable
from pathlib import PurePosixPath

from core.formats.compression import without_compression_ending

_DESCRIBED_BY = {".prj": (".asc", ".grd", ".txt", ".csv", ".xyz", ".gxf", ".dat"), ".dfn": (".dat",)}


def companion_names(name: str) -> dict[str, str]:
    """What a file's companions would be called, in lower case, by their ending."""
    path = PurePosixPath(without_compression_ending(name).lower())
    names = {ending: str(path.with_suffix(ending)) for ending, of in _DESCRIBED_BY.items() if path.suffix in of}
    return names | ({".xml": f"{path}.xml"} if path.suffix == ".grd" else {})


def match_companions(names: Iterable[str]) -> dict[str, dict[str, str]]:
    """For each of these files that has companions among them: their names by ending."""
    present = {str(PurePosixPath(name.lower())): name for name in names}
    found = {
        name: {ending: present[other] for ending, other in companion_names(name).items() if other in present}
        for name in present.values()
    }
    return {name: companions for name, companions in found.items() if companions}
