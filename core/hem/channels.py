"""What contractors call their columns."""

import re
from collections.abc import Collection, Sequence

from core.geography import METRES_PER_FOOT
from core.hem.system import Orientation

_PARTS = (
    ("inphase", "quadrature"),
    ("inphase", "quad"),
    ("real", "quad"),
    ("real", "imag"),
    ("re", "im"),
    *(("ip", quadrature) for quadrature in ("q", "qp", "qd", "op", "quad")),
    ("i", "q"),
    ("p", "q"),
)
# The surest first. A radar altimeter is often on the aircraft and not on the bird.
_HEIGHTS = (
    "(bird|sensor|coil|tx|em)(height|hgt|alt|altitude|agl)|(height|alt|h)(bird|em)",
    ".*laser.*|.*lidar.*|altlas.*|lalt",
    "(height|altitude|alt|clearance|h)(agl)?|agl|(flight|flying)height|(ground|terrain)clearance",
    ".*radar.*|altrad.*|ra?d?alt",
)
_ELEVATIONS = ("(dtm|dem|topo|topography|terrain)(final|f)?|(ground|surface)(elevation|elev|level)?", "elevation|elev")
_UNIT = re.compile(r"(?:[_ ](?:m|ft|feet|ppm))?\s*(?:[(\[].*)?$", re.IGNORECASE)


def paired_channels(headings: Sequence[str]) -> list[tuple[str, str]]:
    """In-phase and quadrature columns whose names differ only in saying so, in the file's order."""
    bare = [_bare(heading) for heading in headings]
    columns, pairs, taken = dict(zip(bare, headings, strict=True)), [], set[str]()
    for index, name in enumerate(bare):
        wanted = [
            name[: found.start()] + quadrature + name[found.end() :]
            for inphase, quadrature in _PARTS
            for found in re.finditer(inphase, name)
            if len(inphase) > 2 or re.search(r"\d", name)
        ]
        other = next((each for each in wanted if each in columns), None)
        # A header of fixed width may cut its last name short.
        if other is None and index + 1 < len(bare) and len(following := bare[index + 1]) > 3:
            other = following if any(each.startswith(following) for each in wanted) else None
        if other is not None and not {name, other} & taken:
            taken |= {name, other}
            pairs.append((headings[index], columns[other]))
    return pairs


def nominal_coils(heading: str) -> tuple[float, Orientation] | None:
    """The frequency (Hz) and orientation that a name such as CPI140k or CXI3300 suggests."""
    name = re.sub(r"(\d)k(\d)\b", r"\1.\2k", _UNIT.sub("", heading).lower())
    numbers = [float(value) * (1e3 if kilo else 1) for value, kilo in re.findall(r"(\d+(?:\.\d+)?)(k?)", name)]
    if max(numbers, default=0) < 100:
        return None
    return max(numbers), "CX" if re.search("cx|coax|vca", name) else "VCP" if "vcp" in name else "HCP"


def likely_height(headings: Collection[str]) -> str:
    return _first_like(_HEIGHTS, headings)


def likely_elevation(headings: Collection[str]) -> str:
    return _first_like(_ELEVATIONS, headings)


def column_called(name: str, headings: Collection[str]) -> str | None:
    """As written, or failing that but for case, punctuation and a unit."""
    if name in headings:
        return name
    alike = [each for each in headings if _bare(each) == _bare(name)]
    return alike[0] if len(alike) == 1 else None


def metres_per_unit_of(heading: str) -> float:
    return METRES_PER_FOOT if re.search(r"[_ (\[](?:ft|feet)[)\]]?$", heading, re.IGNORECASE) else 1.0


def _bare(heading: str) -> str:
    return re.sub(r"[\W_]", "", _UNIT.sub("", heading).casefold())


def _first_like(patterns: Sequence[str], headings: Collection[str]) -> str:
    return next((each for pattern in patterns for each in headings if re.fullmatch(pattern, _bare(each))), "")
