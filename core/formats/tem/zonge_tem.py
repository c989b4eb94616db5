"""The .avg files of Zonge's TEMAVG."""

import re
from dataclasses import replace

import numpy as np

from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.numbers import header_number, parse_run
from core.formats.options import Context
from core.formats.tem.conventions import finished_sounding
from core.geography import METRES_PER_FOOT, Position
from core.tem.sounding import Loop
from core.tem.stacking import Sweep

_KEYWORD = re.compile(r"\$\s*TEM:\s*(\w+)\s*=(.*)", re.IGNORECASE)
_NEEDED = ("station", "cmp", "time", "magnitude")
_Keys = tuple[tuple[str, str], ...]


def is_temavg(head: str) -> bool:
    return bool(re.search(r"^[ \t]*(?:\\\s*TEMAVG|\$\s*TEM:)", head, re.IGNORECASE | re.MULTILINE))


def read_temavg(text: str, _context: Context) -> Contents:
    """Times are in ms from the ramp's end, and magnitudes in µV/A."""
    keys: dict[str, str] = {}
    columns: list[str] = []
    decays: dict[tuple[str, str], dict[tuple[_Keys, str], list[dict[str, str]]]] = {}
    other_components = 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        cells = line.split()
        if keyword := _KEYWORD.match(line):
            keys[keyword[1].lower()] = keyword[2].strip().lower()
        elif set(_NEEDED) <= set(line.lower().split()):
            columns = line.lower().split()
        elif cells and line[0] not in "\\$!" and columns:
            if len(cells) != len(columns):
                raise FormatError(f"line {number} ends after {len(cells)} of {len(columns)} values")
            row = dict(zip(columns, cells, strict=True))
            if row["cmp"].lower() != "hz":
                other_components += 1
                continue
            site = decays.setdefault((row["station"].removesuffix("."), row.get("tx", "")), {})
            site.setdefault((tuple(keys.items()), row.get("freq", "")), []).append(row)
    if not decays:
        raise FormatError(f"it has no rows of Hz under the columns {', '.join(_NEEDED)}")

    soundings = []
    for (name, _), site in decays.items():
        sweeps = [_sweep(dict(settings), rows) for (settings, _), rows in site.items()]
        soundings.append(finished_sounding(name, Position(), _loop(dict(next(iter(site))[0])), sweeps))
    notes = (f"{other_components} rows of components other than Hz are left out.",) * bool(other_components)
    return Contents("Zonge TEMAVG", soundings=tuple(soundings), notes=notes)


def _length_m(text: str | None) -> float:
    return header_number(text) * (METRES_PER_FOOT if "f" in (text or "") else 1)


def _loop(keys: dict[str, str]) -> Loop:
    array = keys.get("array", "")
    if not re.search("in.?loop|central|coincident", array):
        raise FormatError(f"its array is {array or 'not given'}; only central and coincident loops are modelled")
    return Loop(
        "coincident" if "coincident" in array else "central", _length_m(keys.get("txdx")), _length_m(keys.get("txdy"))
    )


def _sweep(keys: dict[str, str], rows: list[dict[str, str]]) -> Sweep:
    def column(name: str, default: str) -> np.ndarray:
        values = parse_run(" ".join(row.get(name, default) for row in rows), f"the {name} column")
        if len(values) != len(rows):
            raise FormatError(f"the {name} column of station {rows[0]['station']} is damaged")
        return values

    # TXarea counts every turn of the loop.
    turns = np.nan_to_num(np.divide(header_number(keys.get("txarea")), _loop(keys).area_m2), nan=1)
    receiver_area = header_number(keys.get("rxarea"))
    if not receiver_area > 0:
        raise FormatError("it gives no RXarea to divide its voltages by")
    voltage = column("magnitude", "") * 1e-6 / (receiver_area * max(np.round(turns), 1))
    ramp = abs(np.nan_to_num(header_number(keys.get("txramp")))) * (1e-3 if "ms" in keys.get("txramp", "") else 1e-6)
    sweep = Sweep.plain(column("time", "") * 1e-3, ramp, voltage, np.abs(voltage) * column("%mag", "0") / 100)
    return replace(
        sweep,
        rejected=column("skp", "2")[np.argsort(column("time", ""), kind="stable")] < 2,
        channel=rows[0].get("freq", ""),
    )
