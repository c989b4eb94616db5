"""The simple sources that are fitted to an anomaly.

Each gives the terms of its field, whose weights are found by linear least squares. Offsets are east + i north,
in units of the depth, so that a shape does not know its own scale.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.potential.forward import disc_solid_angle

Terms = list[FloatArray]
Size = tuple[float, ...]
"""Nothing; or a half-width; or the east and north parts of a half-length, and perhaps a half-width across it."""


@dataclass(frozen=True)
class Shape:
    name: str
    """Says what the depth is the depth of."""
    terms: Callable[[ComplexArray, Size], Terms]
    index: float
    """Euler's structural index."""
    penalty: float = 0.0
    """The χ² by which it must beat a plain shape to be preferred."""
    size_parameters: int = 0
    is_between: bool = False
    """It lies between the plain shapes, and is tried only once the sources are known."""


_LESS_PLAIN = 4.0
INTRICATE = 14.0


def _bell(power: float, offset: ComplexArray, _size: Size) -> Terms:
    """1 / (r² + z²)^q: q is 1/2 for a vertical rod, 1 for a horizontal cylinder and 3/2 for a sphere."""
    return [(offset.real**2 + offset.imag**2 + 1) ** -power]


def _strip(offset: ComplexArray, size: Size) -> Terms:
    half = max(abs(size[0]), 1e-3)
    return [np.arctan(offset.real + half) - np.arctan(offset.real - half)]


def _magnetic_strip(offset: ComplexArray, size: Size) -> Terms:
    half = max(abs(size[0]), 1e-3)
    ratio = np.log((offset + half + 1j) / (offset - half + 1j))
    return [ratio.real, ratio.imag]


def _step(offset: ComplexArray, _size: Size) -> Terms:
    return [np.arctan(offset.real)]


def _contact(offset: ComplexArray, _size: Size) -> Terms:
    return [np.arctan(offset.real), np.log1p(offset.real**2) / 2]


def _line_pole(order: int, offset: ComplexArray, _size: Size) -> Terms:
    """Any direction of field and magnetisation only turns the phase of C / (x + iz)^n."""
    field = (offset + 1j) ** -order
    return [field.real, field.imag]


def _dipole(on_grid: bool, offset: ComplexArray, _size: Size) -> Terms:
    """The second derivatives of 1/r, which make up a dipole's anomaly in any direction of field."""
    x, y = offset.real, offset.imag
    decay = (x**2 + y**2 + 1) ** -2.5
    if not on_grid:
        return [decay, x * decay, x**2 * decay]
    return [each * decay for each in (2 - x**2 - y**2, x, y, x * y, x**2 - y**2)]


def _pole(offset: ComplexArray, _size: Size) -> Terms:
    decay = (offset.real**2 + offset.imag**2 + 1) ** -1.5
    return [decay, offset.real * decay, offset.imag * decay]


def _disc(offset: ComplexArray, size: Size) -> Terms:
    # The elliptic integrals are slow, and the field is smooth enough to be read from a table.
    distance, radius = np.abs(offset), max(abs(size[0]), 0.02)
    table = np.linspace(0, np.arcsinh(distance.max()), 150)
    scaled = disc_solid_angle(np.sinh(table), 1.0, radius) * np.cosh(table) ** 3
    return [np.interp(np.arcsinh(distance), table, scaled) / (distance**2 + 1) ** 1.5]


def _sheet(offset: ComplexArray, size: Size) -> Terms:
    """The solid angle of a horizontal rectangle. A narrow one is a rod."""
    turned, length, width = offset * np.exp(-1j * math.atan2(size[1], size[0])), math.hypot(*size[:2]), abs(size[2])
    total = np.zeros(offset.shape)
    for along, across in itertools.product((-1, 1), repeat=2):
        x, y = turned.real + along * max(length, 0.02), turned.imag + across * max(width, 0.02)
        total += along * across * np.arctan(x * y / np.sqrt(x**2 + y**2 + 1))
    return [total]


def _dyke(offset: ComplexArray, size: Size) -> Terms:
    """The three components of the field of a horizontal line of poles."""
    turned, half = offset * np.exp(-1j * math.atan2(size[1], size[0])), max(math.hypot(*size), 1e-3)
    across = turned.imag**2 + 1
    ahead, behind = (np.sqrt((turned.real + end) ** 2 + across) for end in (half, -half))
    down = ((turned.real + half) / ahead - (turned.real - half) / behind) / across
    return [down, turned.imag * down, 1 / ahead - 1 / behind]


def gravity_shapes(dimensions: int) -> list[Shape]:
    """The first is the usual one."""
    on_grid = dimensions == 2
    plain = {1.5: "sphere, centre", 0.5: "pipe, top"}
    plain = plain if on_grid else {1.0: "cylinder, centre", **plain}
    between = [power for power in np.linspace(0.5, 1.5, 9).tolist() if power not in plain]
    # A bell's spectrum is that of a source whose index is q along a profile, and q + 1/2 on a grid.
    bells = [Shape(name, partial(_bell, power), power + on_grid / 2) for power, name in plain.items()]
    bells += [Shape("compact body", partial(_bell, q), q + on_grid / 2, _LESS_PLAIN, is_between=True) for q in between]
    disc = Shape("disc, middle", _disc, 1.5, INTRICATE, 1)
    if on_grid:
        return [*bells, disc, Shape("oblong sheet, middle", _sheet, 1, INTRICATE + 2 * _LESS_PLAIN, 3)]
    return [*bells, disc, Shape("strip, middle", _strip, 1, INTRICATE, 1), Shape("step, middle", _step, 0, INTRICATE)]


def magnetic_shapes(dimensions: int) -> list[Shape]:
    """The first is the usual one. All take any direction of field and of magnetisation."""
    if dimensions == 2:
        return [
            Shape("pipe, top", _pole, 2),
            Shape("sphere, centre", partial(_dipole, True), 3, _LESS_PLAIN),
            Shape("dyke, top", _dyke, 1, INTRICATE, 2),
        ]
    return [
        Shape("cylinder, centre", partial(_line_pole, 2), 2),
        Shape("dyke, top", partial(_line_pole, 1), 1),
        Shape("sphere, centre", partial(_dipole, False), 2.5, _LESS_PLAIN),
        Shape("wide dyke, top", _magnetic_strip, 1, INTRICATE, 1),
        Shape("contact, top", _contact, 0, INTRICATE),
    ]
