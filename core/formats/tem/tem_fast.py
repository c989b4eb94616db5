"""The text export of AEMR's TEM-FAST 48."""

import re
from dataclasses import replace

import numpy as np

from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.numbers import header_number, parse_run
from core.formats.options import Context
from core.formats.tem.conventions import finished_sounding
from core.geography import Position, projected_position
from core.tem.sounding import Loop, Sounding
from core.tem.stacking import Sweep

_START = re.compile(r"^[ \t]*TEM-FAST\b", re.IGNORECASE | re.MULTILINE)
_COLUMNS = re.compile(r"^[ \t]*Channel\s+Time\s+E/I.*$", re.IGNORECASE | re.MULTILINE)
# The file states no ramp. Before this time, which grows with the loop, the turn-off still shows in the voltage.
_SETTLING_S, _SETTLING_S_PER_M = 5e-6, 2e-7


def is_tem_fast(head: str) -> bool:
    return bool(_START.search(head[:500]))


def read_tem_fast(text: str, context: Context) -> Contents:
    return Contents("TEM-FAST", soundings=tuple(_sounding(each, context) for each in _START.split(text)[1:]))


def _sounding(text: str, context: Context) -> Sounding:
    head, *body = _COLUMNS.split(text)

    def stated(label: str) -> float:
        found = re.search(rf"(?<![\w-]){re.escape(label)}\s*(\S+)", head.replace("Location:", " "), re.IGNORECASE)
        return header_number(found[1] if found else None)

    named = re.search(r"^[ \t]*#Set(.*)", head, re.IGNORECASE | re.MULTILINE)
    name = (named[1].strip() if named else "") or context.stem
    values = parse_run("".join(body), f"sounding {name}")
    # Each step of the time range adds four gates to the first twelve.
    promised = 12 + 4 * np.nan_to_num(stated("Time-Range"), nan=-2)
    if len(values) % 5 or len(values) < 5 * promised:
        raise FormatError(
            f"sounding {name} ends after {len(values) // 5} of {max(promised, len(values) // 5 + 1):.0f} gates"
        )
    _, time_us, voltage, error, _ = values.reshape(-1, 5).T

    side, receiver, turns = stated("T-LOOP (m)"), stated("R-LOOP (m)"), stated("TURN=")
    if not (receiver == side or 0 < receiver <= side / 3) or not turns > 0:
        raise FormatError(
            f"sounding {name} has loops of {side:g} and {receiver:g} m, which are neither coincident nor central"
        )
    loop = Loop("coincident" if receiver == side else "central", side, side)
    # The instrument's own apparent resistivity counts the turns once.
    area = np.square(receiver) * turns
    sweep = Sweep.plain(time_us * 1e-6, 0.0, np.where(voltage == 0, np.nan, voltage) / area, error / area)
    sweep = replace(sweep, rejected=sweep.gates.time_s < _SETTLING_S + _SETTLING_S_PER_M * side)
    x, y, z = stated("x="), stated("y="), stated("z=")
    position = projected_position(x, y, z, context.options.system) if abs(x) + abs(y) > 0 else Position()
    notes = ["Its smaller receiver loop is taken to lie at the centre."] * (receiver != side)
    notes += ["Voltages of a loop with several turns are divided by that number once, as the instrument does."] * (
        turns != 1
    )
    return finished_sounding(name, position, loop, [sweep], notes)
