"""ModEM's list of data: impedance, tipper and the inter-station tensor."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.mt.conventions import finished_station, impedance_scale, require_known_units
from core.formats.mt.readings import Reading, element_named, in_orthogonal_axes, station_from
from core.formats.numbers import check_last_number, header_number, parse_run
from core.formats.options import Context
from core.geography import Position, flat_map, geographic_position
from core.mt.rotation import rotate
from core.mt.station import TENSOR_ELEMENTS, TIPPER_ELEMENTS, Station

_HEADER = re.compile(r"^[ \t]*>[ \t]*(\w+)[ \t]*\n\s*>(.*\bi.*)\n\s*>(.*)\n\s*>(.*)\n\s*>.*\n\s*>(.*)$", re.M | re.I)
_READ = (
    "full_impedance",
    "off_diagonal_impedance",
    "full_vertical_components",
    "full_interstation_tf",
    "te_impedance",
    "tm_impedance",
)
_UNKNOWN_ERROR = 1e12
_ATTRIBUTES = {"z": "impedance", "t": "tipper", "m": "interstation"}


@dataclass
class _Site:
    position: Position
    readings: list[Reading] = field(default_factory=list)
    frames: dict[str, tuple[float, ...]] = field(default_factory=dict)
    """By kind of transfer function: its block's orientation, or the azimuths of Hx, Hy, Ex and Ey."""


def is_modem(head: str) -> bool:
    return bool(re.search(r"^[ \t]*>[ \t]*(?:Full_|Off_Diagonal_|T[EM]_Impedance|Phase_Tensor)", head, re.M | re.I))


def read_modem(text: str, _context: Context) -> Contents:
    pieces = _HEADER.split(text)[1:]
    sites: dict[str, _Site] = {}
    notes = []
    for kind, sign, units, orientation, counts, body in zip(*(pieces[start::6] for start in range(6)), strict=True):
        if kind.lower() not in _READ:
            notes.append(f"Its {kind} block is not read.")
            continue
        scale = impedance_scale(require_known_units(units)) if "impedance" in kind.lower() else 1.0
        codes = set()
        for cells, at in _rows(body, 13 if "interstation" in kind.lower() else 7):
            numbers = parse_run(" ".join([cells[0], *cells[2:7], *cells[at + 1 :]]), f"a row of {cells[1]}").tolist()
            element = element_named(cells[at])
            if element is None or len(numbers) < 9:
                raise FormatError(f"a row of {cells[1]} has the component {cells[at]}, or too few numbers")
            period, lat, lon, north, east, _, real, imaginary, error, *azimuths = numbers
            position = geographic_position(lat, lon)
            site = sites.setdefault(
                cells[1], _Site(position if position.is_known else Position(easting_m=east, northing_m=north))
            )
            value = complex(real if abs(real) < 1e10 else math.nan, -imaginary if "-" in sign else imaginary)
            site.readings.append(Reading(period, element, value * scale, error * scale if error < 1e10 else math.nan))
            site.frames[element[0]] = tuple(azimuths) if len(azimuths) == 4 else (header_number(orientation),)
            codes.add(cells[1])
        if len(codes) < (promised := header_number((counts.split() or [""])[-1])):
            if body is pieces[-1] and (len(pieces) == 6 or not text[-1].isspace()):
                raise FormatError(f"its {kind} block ends after {len(codes)} of {promised:.0f} stations")
            notes.append(f"Its {kind} block has {len(codes)} of the {promised:.0f} stations that it announces.")
    if not sites:
        raise FormatError(f"it holds no impedance, tipper or inter-station data. {' '.join(notes)}".rstrip(". "))
    check_last_number(text)
    return Contents(
        "ModEM data", stations=tuple(_station(name, site) for name, site in sites.items()), notes=tuple(notes)
    )


def write_modem(stations: Sequence[Station]) -> bytes:
    """Impedance and tipper, in the stations' axes if they share them, else turned to north.

    Names lose their spaces, and a missing error is written as 1e12, which gives the datum no weight.
    """
    frames = {
        each.common_azimuth_deg for station in stations for each in (station.impedance, station.tipper) if each.has_data
    }
    azimuth = (frames.pop() or 0.0) if len(frames) == 1 else 0.0
    points = flat_map([station.position for station in stations])
    origin = points.centre or Position(0.0, 0.0)
    cos, sin = math.cos(math.radians(azimuth)), math.sin(math.radians(azimuth))
    places, codes = [], set[str]()
    for station, east, north in zip(stations, points.x_m, points.y_m, strict=True):
        code = re.sub(r"[\s,/#>]", "_", station.name)[:36] or "_"
        while code in codes:
            code += "_"
        codes.add(code)
        degrees = np.nan_to_num([station.position.lat, station.position.lon])
        x, y = np.nan_to_num([north * cos + east * sin, east * cos - north * sin])
        places.append(f"{code} {degrees[0]:.7f} {degrees[1]:.7f} {x:.3f} {y:.3f} 0.000")

    lines = []
    turned = [rotate(station, azimuth) for station in stations]
    for kind, units, letter in (("Full_Impedance", "[mV/km]/[nT]", "z"), ("Full_Vertical_Components", "[]", "t")):
        rows = [
            row for station, place in zip(turned, places, strict=True) for row in _written_rows(station, place, letter)
        ]
        if rows:
            lines += ["# Written by Sondage", "# Period(s) Code GG_Lat GG_Lon X(m) Y(m) Z(m) Component Real Imag Error"]
            lines += [
                f"> {kind}",
                r"> exp(+i\omega t)",
                f"> {units}",
                f"> {azimuth:.4f}",
                f"> {origin.lat:.6f} {origin.lon:.6f}",
            ]
            lines += ["> {} {}".format(*(len({row.split()[at] for row in rows}) for at in (0, 1))), *rows]
    return "".join(line + "\n" for line in lines).encode()


def _written_rows(station: Station, place: str, letter: str) -> Iterator[str]:
    transfer = getattr(station, _ATTRIBUTES[letter])
    elements = TENSOR_ELEMENTS if letter == "z" else TIPPER_ELEMENTS
    errors = np.nan_to_num(transfer.error, nan=_UNKNOWN_ERROR)
    for period, value, error in zip(station.period_s, transfer.value, errors, strict=True):
        for key, at in elements.items():
            if np.isfinite(value[at]):
                numbers = f"{value[at].real:.8E} {value[at].imag:.8E} {error[at]:.8E}"
                yield f"{period:.8E} {place} {(letter + key).upper()} {numbers}"


def _rows(body: str, component_at: int) -> Iterator[tuple[list[str], int]]:
    for line in body.split("\n"):
        cells = line.split()
        if cells and cells[0][0] not in "#+":
            if len(cells) < component_at + 4:
                raise FormatError(f"a row ends after {len(cells)} of {component_at + 4} values")
            yield cells, component_at


def _station(name: str, site: _Site) -> Station:
    station = station_from(name, site.position, site.readings, 0.0)
    for letter, frame in site.frames.items():
        transfer = getattr(station, _ATTRIBUTES[letter])
        if len(frame) == 4 and letter != "m":
            transfer = getattr(in_orthogonal_axes(station, *frame), _ATTRIBUTES[letter])
        else:
            transfer = replace(transfer, azimuth_deg=np.full(len(station.period_s), np.nan_to_num(frame[0])))
        station = replace(station, **{_ATTRIBUTES[letter]: transfer})
    return finished_station(station)
