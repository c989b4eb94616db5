"""For formats that list one element at one period at a time."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.arrays import COMPLEX_NAN, FloatArray
from core.errors import FormatError
from core.geography import Position
from core.mt.rotation import transform
from core.mt.station import TENSOR_ELEMENTS, TIPPER_ELEMENTS, Station, Transfer

_PLACES = {
    **{letter + key: (letter, *at) for letter in "zm" for key, at in TENSOR_ELEMENTS.items()},
    **{"t" + key: ("t", *at) for key, at in TIPPER_ELEMENTS.items()},
}
_ALIASES = {"tzx": "tx", "tzy": "ty", "te": "zxy", "tm": "zyx", "zte": "zxy", "ztm": "zyx"}


class Reading(NamedTuple):
    period_s: float
    element: str
    """As `element_named` gives it."""
    value: complex
    error: float


def element_named(text: str) -> str | None:
    """Our name, such as "zxy", "ty" or "myy", for a file's name of an element."""
    name = _ALIASES.get(text.lower(), text.lower())
    return name if name in _PLACES else None


def station_from(name: str, position: Position, readings: Iterable[Reading], azimuth_deg: float) -> Station:
    """Elements may have different periods. One given twice at a period makes a second row."""
    rows: dict[tuple[str, int], tuple[int, float]] = {}
    repeats: Counter[tuple[str, str]] = Counter()
    placed = []
    for each in readings:
        period = f"{each.period_s:.5e}"
        repeats[period, each.element] += 1
        row, _ = rows.setdefault((period, repeats[period, each.element]), (len(rows), each.period_s))
        placed.append((row, each))
    shapes = {"z": (len(rows), 2, 2), "t": (len(rows), 1, 2), "m": (len(rows), 2, 2)}
    values = {letter: np.full(shape, COMPLEX_NAN) for letter, shape in shapes.items()}
    errors = {letter: np.full(shape, np.nan) for letter, shape in shapes.items()}
    for row, each in placed:
        letter, output, source = _PLACES[each.element]
        values[letter][row, output, source], errors[letter][row, output, source] = each.value, each.error
    azimuth = np.full(len(rows), np.nan_to_num(azimuth_deg))
    z, tipper, m = (Transfer.measured(values[letter], errors[letter], azimuth) for letter in "ztm")
    return Station(name, position, np.array([period for _, period in rows.values()]), z, tipper, m)


def sensor_axes(x_deg: float, y_deg: float, frame_deg: float) -> FloatArray:
    """The matrix that gives two sensors' readings from a field in orthogonal axes at `frame_deg`."""
    angles = np.radians([x_deg - frame_deg, y_deg - frame_deg])
    axes = np.column_stack([np.cos(angles), np.sin(angles)]).round(15)
    if not abs(axes[0, 0] * axes[1, 1] - axes[0, 1] * axes[1, 0]) > 0.05:
        raise FormatError(f"its sensors at {x_deg:g}° and {y_deg:g}° are parallel, or have no direction")
    return axes


def in_orthogonal_axes(station: Station, hx: float, hy: float, ex: float, ey: float) -> Station:
    """From sensors at any azimuths to orthogonal axes with x along the Hx coil."""
    count = len(station.period_s)

    def turned(transfer: Transfer, left: FloatArray) -> Transfer:
        right = np.tile(sensor_axes(hx, hy, hx).T, (count, 1, 1))
        return replace(transform(transfer, np.tile(left, (count, 1, 1)), right), azimuth_deg=np.full(count, hx))

    electric: np.ndarray = np.linalg.inv(sensor_axes(ex, ey, hx)) if station.impedance.has_data else np.eye(2)
    return replace(station, impedance=turned(station.impedance, electric), tipper=turned(station.tipper, np.eye(1)))
