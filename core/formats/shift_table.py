"""A table of static-shift factors."""

import math
import re

import numpy as np

from core.errors import FormatError
from core.formats.detect import table_in
from core.formats.tables.table import Table
from core.mt.static_shift import FACTOR_LIMITS, Shift

_HEADINGS = {
    "station": r"station|site|name|(station|site)(name|id)",
    "xy": r"(shift|factor|s|ss)?(xy|te)",
    "yx": r"(shift|factor|s|ss)?(yx|tm)",
    "azimuth": r"(rotation|azimuth|strike)(deg)?",
}


def read_shifts(data: bytes) -> dict[str, Shift]:
    """By station name. Blank factors are not set, and the azimuth is NaN where the table gives none."""
    table = table_in(data, {})
    columns = {name: _column(table, pattern) for name, pattern in _HEADINGS.items()} if table else {}
    if table is None or columns["station"] is None or columns["xy"] is columns["yx"] is None:
        raise FormatError("it is not a table with the columns station, and shift_xy or shift_yx")
    names = table.texts(columns.pop("station") or 0)
    numbers = np.array([np.full(len(names), np.nan) if at is None else table.numbers(at) for at in columns.values()]).T
    shifts: dict[str, Shift] = {}
    for name, (xy, yx, azimuth) in zip(names, numbers.tolist(), strict=True):
        if any(not FACTOR_LIMITS[0] <= each <= FACTOR_LIMITS[1] for each in (xy, yx) if not math.isnan(each)):
            raise FormatError(
                f"a factor of {name} is not between 0.0001 and 10,000; factors are ratios, not logarithms"
            )
        if name in shifts:
            raise FormatError(f"it lists {name} twice")
        if name:
            shifts[name] = Shift(xy, yx, azimuth)
    return shifts


def _column(table: Table, pattern: str) -> int | None:
    found = [at for at, each in enumerate(table.headings) if re.fullmatch(pattern, re.sub(r"[\W_]", "", each.lower()))]
    if len(found) > 1:
        raise FormatError(f"its columns {table.label(found[0])} and {table.label(found[1])} mean the same; keep one")
    return found[0] if found else None
