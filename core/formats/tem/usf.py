"""Universal Sounding Format (Stoyer), as written by WalkTEM, terraTEM and IX1D."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.numbers import header_number, parse_run
from core.formats.options import Context
from core.formats.tem.conventions import finished_sounding
from core.geography import METRES_PER_FOOT, Position, metres_per_unit, projected_position
from core.tem.sounding import ArrayKind, Gates, Loop, Sounding
from core.tem.stacking import Sweep

_SIGNATURE = re.compile(r"^[ \t]*(?://[ \t]*(?:USF|SOUNDINGS)|/[ \t]*(?:ARRAY|LOOP_SIZE))[ \t]*:", re.I | re.M)
_VOLTAGE_UNIT = re.compile(r"([NUΜM]?)(?:V|T/S(?:EC)?)(/?A(?:MP)?)?(/?M2)?")
_PREFIXES = {"": 1.0, "M": 1e-3, "U": 1e-6, "Μ": 1e-6, "N": 1e-9}
_LARGEST_CENTRAL_OFFSET = 0.05


@dataclass
class _Table:
    """One sweep as written: the keywords in force, and its rows."""

    keys: dict[str, str]
    starts_sounding: bool
    columns: list[str]
    rows: list[FloatArray] = field(default_factory=list)
    closed: bool = False

    def number(self, key: str, default: float = math.nan) -> float:
        value = header_number(self.keys.get(key)) if self.keys.get(key) != self.keys.get("DUMMY") else math.nan
        return default if math.isnan(value) else value

    def numbers(self, key: str) -> list[float]:
        return parse_run(self.keys.get(key, ""), f"/{key}").tolist()  # type: ignore[no-any-return]

    def column(self, *names: str) -> FloatArray:
        found = [self.columns.index(name) for name in names if name in self.columns]
        return np.array([row[found[0]] if found else math.nan for row in self.rows])

    @property
    def metres_per_unit(self) -> float:
        return METRES_PER_FOOT if self.keys.get("LENGTH_UNITS", "").upper().startswith("F") else 1.0


def is_usf(head: str) -> bool:
    return bool(_SIGNATURE.search(head))


def read_usf(text: str, context: Context) -> Contents:
    groups: list[list[_Table]] = []
    for table in _tables(text):
        if table.starts_sounding or not groups:
            groups.append([])
        groups[-1].append(table)
    if not groups:
        raise FormatError("it ends before its first table of gates")
    for group in groups:
        for table in group:
            if len(table.rows) < (points := table.number("POINTS", 1)) and (len(group) == 1 or not table.closed):
                raise FormatError(f"a sweep ends after {len(table.rows)} of {points:.0f} gates")
        _check_count(len(group), group[0].number("SWEEPS"), "sweeps")
    _check_count(len(groups), groups[0][0].number("SOUNDINGS"), "soundings")
    if not (groups[-1][-1].closed or text[-1].isspace()):
        raise FormatError("it is cut short: its last sweep ends without /END")

    soundings, notes = [], []
    for number, group in enumerate(groups, 1):
        name = group[0].keys.get("SOUNDING_NAME") or (context.stem if len(groups) == 1 else f"{context.stem} {number}")
        try:
            soundings.append(_sounding(name, group, context.options.system))
        except FormatError as error:
            if len(groups) == 1:
                raise
            notes.append(f"Sounding {name} is left out: {error}.")
    if not soundings:
        raise FormatError(f"none of its soundings can be used. {notes[0].removesuffix('.')}")
    return Contents("USF", soundings=tuple(soundings), notes=tuple(notes))


def _check_count(found: int, promised: float, what: str) -> None:
    if found < promised:
        raise FormatError(f"it ends after {found} of {promised:.0f} {what}")


def _tables(text: str) -> list[_Table]:
    """A keyword holds until it is given again, or until the next sounding begins."""
    main: dict[str, str] = {}
    fresh: dict[str, str] = {}
    tables: list[_Table] = []
    table = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line[0] in "!#%":
            continue
        if line.startswith("/"):
            key, _, value = line.lstrip("/").partition(":")
            if table is not None:
                table.closed, table = True, None
            (main if line.startswith("//") else fresh)[key.strip().upper()] = value.strip().strip('"').strip()
        elif table is None and (main or fresh) and re.search(r"\bTIME\b", line, re.IGNORECASE):
            starts = not tables or _starts_sounding(fresh, tables[-1].keys)
            inherited = main if starts else {**tables[-1].keys, "SWEEP_IS_NOISE": "0"}
            table = _Table({**inherited, **fresh}, starts, re.findall(r"\w+", line.upper()))
            tables.append(table)
            fresh = {}
        elif table is not None:
            table.rows.append(_row(line, number, table))
        elif fresh.get("ARRAY") and "TEM" not in fresh["ARRAY"].upper():
            raise FormatError(f"it holds a {fresh['ARRAY']} sounding; only TEM is read")
    return tables


def _starts_sounding(fresh: dict[str, str], before: dict[str, str]) -> bool:
    renamed = any(key in fresh and fresh[key] != before.get(key) for key in ("SOUNDING_NAME", "SOUNDING_NUMBER"))
    return renamed or ("ARRAY" in fresh and not header_number(fresh.get("SWEEP_NUMBER")) > 1)


def _row(line: str, number: int, table: _Table) -> FloatArray:
    if dummy := table.keys.get("DUMMY"):
        line = re.sub(rf"(?<![^\s,]){re.escape(dummy)}(?![^\s,])", "nan", line)
    row = parse_run(line, f"line {number}")
    if len(row) != len(table.columns):
        raise FormatError(f"line {number} ends after {len(row)} of {len(table.columns)} values")
    return row


def _sounding(name: str, tables: list[_Table], system: str) -> Sounding:
    signal = [table for table in tables if not table.number("SWEEP_IS_NOISE", 0) and table.rows]
    if not signal:
        raise FormatError("it holds only noise sweeps")
    loop = _loop(signal[0])
    if any(_loop(table) != loop for table in signal):
        raise FormatError("its sweeps were made with different loops")
    return finished_sounding(name, _position(signal[0], system), loop, [_sweep(table, loop) for table in signal])


def _loop(table: _Table) -> Loop:
    sides = [side * table.metres_per_unit for side in table.numbers("LOOP_SIZE")[:2]]
    if not sides or not all(0 < side < 1e5 for side in sides):
        raise FormatError("it gives no /LOOP_SIZE")
    stated = table.keys.get("ARRAY", "").upper()
    array: ArrayKind = "coincident" if "COINCIDENT" in stated or "SINGLE" in stated else "central"
    offsets = table.numbers("COIL_LOCATION")[:2] or table.numbers("RX_OFFSET")[:2]
    if array == "central" and not offsets and not re.search("CENTRAL|IN.?LOOP", stated):
        raise FormatError(f"/ARRAY is {stated or 'not given'}, and nothing says where the receiver was")
    offset = math.hypot(*offsets) * table.metres_per_unit
    if offset > _LARGEST_CENTRAL_OFFSET * min(sides):
        raise FormatError(f"its receiver is {offset:g} m off centre; only central and coincident loops are modelled")
    return Loop(array, sides[0], sides[-1])


def _sweep(table: _Table, loop: Loop) -> Sweep:
    if "VOLTAGE" not in table.columns:
        raise FormatError("its table has no VOLTAGE column")
    scale = _to_normalised_volts(table, loop) * table.number("FIELD_SHIFT_FACTOR", 1)
    time, ramp = table.column("TIME") + table.number("TIME_DELAY", 0), abs(table.number("RAMP_TIME", 0))
    if not np.isfinite(time).all():
        raise FormatError("a gate has no time")
    on_time = half_cycle = math.nan
    # WalkTEM describes its whole waveform on a clock that starts with the turn-off ramp.
    if table.number("TX_TURNONTIME") < 0:
        time = time - ramp
        if table.number("FREQUENCY") > 0:
            on_time, half_cycle = -table.number("TX_TURNONTIME"), 0.5 / table.number("FREQUENCY")
    voltage = table.column("VOLTAGE") * scale
    error = table.column("ST_DEV", "STD_DEV", "STDEV", "ERROR_BAR") * abs(scale)
    # Writers give ERROR_BAR in volts or in percent. In volts it would not exceed the early signal.
    if "ERROR_BAR" in table.columns and np.mean((error > np.abs(voltage))[: len(time) // 2 + 1]) > 0.5:
        error = table.column("ERROR_BAR") / 100 * np.abs(voltage)
    order = np.argsort(time, kind="stable")
    gates = Gates(time[order], *(np.full(len(time), each) for each in (ramp, on_time, half_cycle)))
    rejected = table.column("QUALITY", "MASK") == 0
    return Sweep(gates, voltage[order], error[order], rejected[order], table.keys.get("CHANNEL", ""))


def _to_normalised_volts(table: _Table, loop: Loop) -> float:
    stated = table.keys.get("VOLTAGE_UNITS", "")
    plain = re.sub(r"[\s()^*·]", "", stated.upper().replace("²", "2"))
    unit = _VOLTAGE_UNIT.fullmatch(plain)
    if unit is None:
        raise FormatError(f"/VOLTAGE_UNITS is {stated or 'not given'}; V/AM2, V/AMP, V/M2 or V is needed")
    turns = table.number("LOOP_TURNS", 1)
    receiver_area = loop.area_m2 * turns if loop.array == "coincident" else table.number("COIL_SIZE")
    divisors = {
        "LOOP_TURNS": turns,
        "CURRENT": 1 if unit[2] else table.number("CURRENT"),
        "COIL_SIZE": 1 if unit[3] or "T/S" in plain else receiver_area,
    }
    for key, divisor in divisors.items():
        if not divisor > 0:
            raise FormatError(f"its voltages are in {stated}, but it gives no /{key} to divide by")
    return _PREFIXES[unit[1]] / math.prod(divisors.values())


def _position(table: _Table, system: str) -> Position:
    x, y, elevation = [*table.numbers("LOCATION"), math.nan, math.nan, math.nan][:3]
    if x == y == 0 or math.isnan(x + y):
        return Position()
    system = f"EPSG:{table.number('EPSG'):.0f}" if table.number("EPSG") > 0 and not system else system
    scale = metres_per_unit(system) if system else table.metres_per_unit
    return projected_position(x * scale, y * scale, elevation * table.metres_per_unit, system)
