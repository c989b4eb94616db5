"""Alan Jones's J format, which BIRRP also writes."""

import re
from dataclasses import replace

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.mt.conventions import finished_station, impedance_from_curve, in_our_conventions
from core.formats.mt.readings import Reading, element_named, station_from
from core.formats.numbers import header_number, parse_degrees, parse_number, parse_run
from core.formats.options import Context
from core.geography import geographic_position
from core.mt.station import TENSOR_ELEMENTS, Station, Transfer

_BLOCK = re.compile(r"^[ \t]*([RSZQCT](?:XX|XY|YX|YY|TE|TM|AV|DE|ZX|ZY))\b(.*)\n\s*(\d{1,6})[ \t]*$", re.I | re.M)
_KEYWORD = re.compile(r"^[ \t]*>[ \t]*(\w+)[ \t]*=(.*)$", re.MULTILINE)
_MISSING = -999.0
_LOOKS_LIKE_M = "Its diagonal is near 1, as in an inter-station tensor. If it is one, say so in the file's settings."


def is_j_file(head: str) -> bool:
    return bool(_BLOCK.search(head)) or bool(re.search(r"^>LATITUDE\s*=", head, re.MULTILINE))


def read_j_file(text: str, context: Context) -> Contents:
    head, *pieces = _BLOCK.split(text)
    if not pieces:
        raise FormatError("it ends before its first block of data")
    labels, blocks = {}, {}
    for name, label, count, body in zip(*(pieces[start::4] for start in range(4)), strict=True):
        labels[name.lower()], blocks[name.lower()] = label, _rows(name, int(count), body)
    keys = {key.upper(): value for key, value in _KEYWORD.findall(head)}
    position = geographic_position(
        parse_degrees(keys.get("LATITUDE")), parse_degrees(keys.get("LONGITUDE")), header_number(keys.get("ELEVATION"))
    )
    last = head.strip().rpartition("\n")[2].strip()
    if len(last.split()) >= 4 and all(parse_number(word) is not None for word in last.split()):
        raise FormatError("the heading of its first block is damaged")
    # BIRRP may write the output path where the name belongs.
    name = context.stem if last[:1] in ("", "#", ">") else last.rpartition("/")[2] if last[0] == "/" else last
    azimuth = header_number(keys.get("AZIMUTH"))
    complex_readings = _complex_readings(blocks)

    if context.options.interstation:
        readings = [
            each._replace(element="m" + each.element[1:]) for each in complex_readings if each.element[0] == "z"
        ]
        note = "Read as an inter-station tensor; its other blocks are left out."
        station = replace(station_from(name, position, readings, azimuth), notes=(note,))
    elif any(each.element[0] == "z" for each in complex_readings):
        station = station_from(name, position, complex_readings, azimuth)
        label = next(label for key, label in labels.items() if key[0] == "z")
        station = in_our_conventions(station, "ohm" if _is_in_ohms(label, blocks, head) else "", False)
        station = replace(station, notes=station.notes + (_LOOKS_LIKE_M,) * _looks_like_m(complex_readings))
    else:
        station = _from_curves(station_from(name, position, complex_readings + _curve_readings(blocks), azimuth))
    return Contents("Jones J", stations=(finished_station(station),))


def _rows(name: str, count: int, body: str) -> FloatArray:
    """Period first; a negative one is a frequency. Short rows are padded with NaN."""
    lines = [line for line in body.split("\n") if line.strip() and not line.lstrip().startswith("#")][:count]
    rows = [parse_run(line, f"block {name}")[:9] for line in lines]
    whole = sum(len(row) >= max(len(rows[0]), 4) for row in rows)
    if whole < count:
        raise FormatError(f"block {name} ends after {whole} of {count} rows")
    table = np.array([np.pad(row, (0, 9 - len(row)), constant_values=np.nan) for row in rows]).reshape(-1, 9)
    table[table == _MISSING] = np.nan
    table[:, 0] = np.where(table[:, 0] < 0, -1 / table[:, 0], table[:, 0])
    return np.asarray(table[table[:, 0] > 0])


def _complex_readings(blocks: dict[str, FloatArray]) -> list[Reading]:
    """A negative weight marks a rejected value."""
    return [
        Reading(period, element, complex(np.nan if weight < 0 else real, imaginary), error)
        for name, rows in blocks.items()
        if name[0] in "zt" and (element := element_named(name))
        for period, real, imaginary, error, weight in rows[:, :5].tolist()
    ]


def _curve_readings(blocks: dict[str, FloatArray]) -> list[Reading]:
    """Resistivity and phase ride as the two parts of a "z" value, and their errors as those of an "m" value."""
    readings = []
    for name, rows in blocks.items():
        if name[0] == "r" and (element := element_named("z" + name[1:])):
            for period, rho, phase, rho_high, rho_low, phase_high, phase_low, *weights in rows.tolist():
                spreads = complex(abs(rho_high - rho_low) / 2, abs(phase_high - phase_low) / 2)
                value = complex(np.nan if weights[0] < 0 or weights[1] < 0 else rho, phase)
                readings += [Reading(period, element, value, 0), Reading(period, "m" + element[1:], spreads, 0)]
    return readings


def _from_curves(packed: Station) -> Station:
    curves, spreads = packed.impedance.value, packed.interstation.value
    value, error = impedance_from_curve(packed.period_s, curves.real, curves.imag, spreads.real)
    impedance = Transfer.measured(value, error, packed.impedance.azimuth_deg)
    phase_error = np.where(np.isfinite(value), spreads.imag, np.nan) if impedance.has_data else None
    return replace(
        packed, impedance=impedance, interstation=Transfer.absent(len(value), 2), phase_error_deg=phase_error
    )


def _is_in_ohms(label: str, blocks: dict[str, FloatArray], head: str) -> bool:
    """The resistivity blocks decide, since BIRRP labels field units "S.I."; failing them, the label does."""
    for key in TENSOR_ELEMENTS:
        stated = dict(blocks.get("r" + key, np.empty((0, 2)))[:, :2].tolist())
        rows = blocks.get("z" + key, np.empty((0, 3)))
        ratio = np.array([stated.get(period, np.nan) for period in rows[:, 0]]) / (
            0.2 * rows[:, 0] * (rows[:, 1:3] ** 2).sum(axis=1)
        )
        if np.isfinite(ratio).any():
            return bool(np.nanmedian(np.abs(ratio)) > 1e3)
    return bool(re.search(r"S\.?I\b|ohm", label, re.IGNORECASE)) and "birrp" not in head.lower()


def _looks_like_m(readings: list[Reading]) -> bool:
    diagonal = np.array([each.value for each in readings if each.element in ("zxx", "zyy")])
    others = np.array([each.value for each in readings if each.element in ("zxy", "zyx")])
    if not (np.isfinite(diagonal).any() and np.isfinite(others).any()):
        return False
    return bool(max(0.3, np.nanmedian(np.abs(others))) < np.nanmedian(diagonal.real) < 3)
