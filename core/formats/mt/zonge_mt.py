"""The .avg files of Zonge's MTEdit."""

import cmath
import math
import re
from dataclasses import dataclass, field, replace

from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.mt.conventions import finished_station
from core.formats.mt.readings import Reading, element_named, station_from
from core.formats.numbers import header_number, parse_degrees, parse_number
from core.formats.options import Context
from core.geography import geographic_position

_NAME_KEYS = ("stn.name", "rx.stn", "rx.gdpstn")


@dataclass
class _Site:
    keys: dict[str, str]
    readings: list[Reading] = field(default_factory=list)
    flagged: int = 0
    notes: dict[str, None] = field(default_factory=dict)


def is_mtedit(head: str) -> bool:
    return bool(re.search(r"^[ \t]*\$\s*(?:MTEdit:|Rx\.Cmp\s*=\s*Z[xy]{2})", head, re.IGNORECASE | re.MULTILINE))


def read_mtedit(text: str, context: Context) -> Contents:
    keys: dict[str, str] = {}
    columns: list[str] = []
    sites: dict[str, _Site] = {}
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        cells = re.split(r"\s*,\s*|\s+", line.rstrip(", "))
        if line.startswith("$"):
            key, _, value = line[1:].partition("=")
            keys[key.strip().lower()] = value.strip().strip('"')
            if key.strip().lower() in _NAME_KEYS:
                keys["name"] = keys[key.strip().lower()]
        elif "freq" in map(str.lower, cells):
            columns = [cell.lower() for cell in cells]
        elif line and line[0] not in '\\/!"#' and columns:
            values = [parse_number(cell) for cell in cells]
            if len(values) != len(columns) or None in values:
                raise FormatError(
                    f"line {number} ends after {sum(each is not None for each in values)} of {len(columns)} values"
                )
            row = {name: value for name, value in zip(columns, values, strict=True) if value is not None}
            site = sites.setdefault(keys.get("name") or context.stem, _Site(dict(keys)))
            component = keys.get("rx.cmp", "")
            # A final "r" marks a ratio to the remote site's magnetic field.
            element = element_named(component.removesuffix("r"))
            if element is None:
                site.notes[f"Its component {component} is not read."] = None
            else:
                if component.endswith("r"):
                    site.notes["Its values are against a remote site's magnetic field, not its own."] = None
                site.readings.append(_reading(element, row))
                site.flagged += row.get("skp", 2) < 2
    if not sites:
        raise FormatError("it ends before its first row of data")

    stations = []
    for name, site in sites.items():
        position = geographic_position(parse_degrees(site.keys.get("gps.lat")), parse_degrees(site.keys.get("gps.lon")))
        station = station_from(
            name, position, site.readings, header_number(site.keys.get("rx.hpr", "").partition(",")[0])
        )
        note = f"{site.flagged} values that MTEdit marks as skipped are kept."
        stations.append(finished_station(replace(station, notes=(*site.notes, *[note] * bool(site.flagged)))))
    return Contents("Zonge MTEdit AVG", stations=tuple(stations))


def _reading(element: str, row: dict[str, float]) -> Reading:
    """Phase is in milliradians, and the error is a percentage of the apparent resistivity."""
    period = 1 / row["freq"] if row["freq"] > 1e-30 else math.nan
    size = row.get("z.mag", math.sqrt(abs(5 * row.get("ares.mag", math.nan) / period)))
    # The file does not say what its percentage means for a tipper.
    error = size * row.get("ares.%err", math.nan) / 200 if element[0] == "z" else math.nan
    return Reading(period, element, cmath.rect(size, row.get("z.phz", math.nan) / 1000), error)
