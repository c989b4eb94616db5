"""L D Lᵀ of the mesh's complex symmetric band matrix, and its solution for one right side or for many.

Nodes are numbered down each column. No pivoting is needed, since the real and the imaginary part are both definite.
The two parts lie in separate arrays, so that the inner loops vectorise.
"""

import numpy as np
from numpy.typing import NDArray

from core.arrays import ComplexArray, FloatArray
from core.inversion.compiling import compiled, inlined

Singles = NDArray[np.float32]

_NEGLIGIBLE = 1e-18


@compiled
def factorised(cells: ComplexArray, first_row: int) -> FloatArray:
    """Node × part × offset: 1/D, then that node's column of L, then zeros. Nodes above `first_row` are left out."""
    columns, rows = cells.shape[:2]
    height = rows + 1 - first_row
    count, width = (columns + 1) * height, height + 2
    band = np.zeros((count + width + 2, 2, width + 4))
    band[count:, 0, 0] = 1
    for column in range(columns):
        for row in range(rows):
            for first in range(4):
                node = (column + first // 2) * height + row + first % 2 - first_row
                for second in range(first, 4):
                    if row + min(first % 2, second % 2) >= first_row:
                        offset = (second // 2 - first // 2) * height + second % 2 - first % 2
                        band[node, 0, offset] += cells[column, row, first, second].real
                        band[node, 1, offset] += cells[column, row, first, second].imag
    # Two nodes at a time, which halves the passes over the rows that they change.
    for node in range(0, count, 2):
        one, two = band[node], band[node + 1]
        first_inverse = 1 / _at(one, 0)
        link = _at(one, 1) * first_inverse
        for at in range(width - 1):
            _set(two, at, _at(two, at) - link * _at(one, at + 1))
        second_inverse = 1 / _at(two, 0)
        for offset in range(1, width):
            near, far = _at(one, offset + 1) * first_inverse, _at(two, offset) * second_inverse
            real, imaginary = band[node + 1 + offset, 0], band[node + 1 + offset, 1]
            a, b, c, d = one[0, offset + 1 :], one[1, offset + 1 :], two[0, offset:], two[1, offset:]
            for at in range(width - offset):
                real[at] -= near.real * a[at] - near.imag * b[at] + far.real * c[at] - far.imag * d[at]
                imaginary[at] -= near.real * b[at] + near.imag * a[at] + far.real * d[at] + far.imag * c[at]
            _set(one, offset + 1, near)
            _set(two, offset, far)
        _set(one, 1, link)
        _set(one, 0, first_inverse)
        _set(two, 0, second_inverse)
    return band[:count]


@compiled
def solved(band: FloatArray, source: ComplexArray) -> ComplexArray:
    count, width = len(source), band.shape[2]
    field = np.zeros((2, count + width))
    field[0, :count], field[1, :count] = source.real, source.imag
    for node in range(count):
        value, real, imaginary = _at(field, node), field[0, node + 1 :], field[1, node + 1 :]
        a, b = band[node, 0, 1:], band[node, 1, 1:]
        for at in range(width - 1):
            real[at] -= value.real * a[at] - value.imag * b[at]
            imaginary[at] -= value.real * b[at] + value.imag * a[at]
    for node in range(count - 1, -1, -1):
        real, imaginary = field[0, node + 1 :], field[1, node + 1 :]
        a, b = band[node, 0, 1:], band[node, 1, 1:]
        real_sum = imaginary_sum = 0.0
        for at in range(width - 1):
            real_sum += real[at] * a[at] - imaginary[at] * b[at]
            imaginary_sum += real[at] * b[at] + imaginary[at] * a[at]
        _set(field, node, _at(field, node) * _at(band[node], 0) - complex(real_sum, imaginary_sum))
    return field[0, :count] + 1j * field[1, :count]


@compiled
def solve_many(band: FloatArray, fields: Singles) -> None:
    """In place, for right sides of about unit size, as node × part × side with a band's width of zeros at each end.

    Single precision is twice as quick, and ample for a Jacobian.
    """
    count, width, sides = len(band), band.shape[2], fields.shape[2]
    factors, active = np.zeros((2, width), dtype=np.float32), 0
    for node in range(count):
        own = fields[width + node]
        # A right side stays zero until its source is reached, and the stations come in order.
        for side in range(active, sides):
            if own[0, side] != 0 or own[1, side] != 0:
                active = min(side // 8 * 8 + 8, sides)
        for offset in range(1, min(width, node + 1)):
            factors[0, offset], factors[1, offset] = band[node - offset, 0, offset], band[node - offset, 1, offset]
        _subtract_neighbours(fields, width + node, -1, factors, active)
    for node in range(count - 1, -1, -1):
        own = fields[width + node]
        for offset in range(width):
            factors[0, offset], factors[1, offset] = band[node, 0, offset], band[node, 1, offset]
        for side in range(sides):
            a, b = own[0, side], own[1, side]
            own[0, side], own[1, side] = a * factors[0, 0] - b * factors[1, 0], a * factors[1, 0] + b * factors[0, 0]
        _subtract_neighbours(fields, width + node, 1, factors, sides)


@compiled
def corner_products(fields: Singles, moved: ComplexArray) -> Singles:
    """Over each cell's corners, the sum of node column × node row × part × side times column × row × corner.

    It comes as row × column × part × side.
    """
    columns, rows = moved.shape[:2]
    total = np.zeros((rows, columns, 2, fields.shape[3]), dtype=np.float32)
    for column in range(columns):
        for row in range(rows):
            own = total[row, column]
            for corner in range(4):
                field, value = fields[column + corner // 2, row + corner % 2], moved[column, row, corner]
                for side in range(field.shape[1]):
                    own[0, side] += value.real * field[0, side] - value.imag * field[1, side]
                    own[1, side] += value.real * field[1, side] + value.imag * field[0, side]
    return total


@compiled
def _subtract_neighbours(fields: Singles, node: int, way: int, factors: Singles, sides: int) -> None:
    real, imaginary, p, q = fields[node, 0], fields[node, 1], factors[0], factors[1]
    for at in range(1, factors.shape[1] - 3, 3):
        a, b, c = fields[node + way * at], fields[node + way * (at + 1)], fields[node + way * (at + 2)]
        pa, qa, pb, qb, pc, qc = p[at], q[at], p[at + 1], q[at + 1], p[at + 2], q[at + 2]
        for side in range(sides):
            ar, ai, br, bi, cr, ci = a[0, side], a[1, side], b[0, side], b[1, side], c[0, side], c[1, side]
            real[side] -= pa * ar - qa * ai + pb * br - qb * bi + pc * cr - qc * ci
            imaginary[side] -= pa * ai + qa * ar + pb * bi + qb * br + pc * ci + qc * cr
    # Subnormal numbers would make every later step many times slower.
    for side in range(sides):
        if abs(real[side]) + abs(imaginary[side]) < _NEGLIGIBLE:
            real[side] = imaginary[side] = 0


@inlined
def _at(parts: FloatArray, at: int) -> complex:
    return complex(parts[0, at], parts[1, at])


@inlined
def _set(parts: FloatArray, at: int, value: complex) -> None:
    parts[0, at], parts[1, at] = value.real, value.imag
