"""Bilinear finite elements for -∇·(a ∇u) + iωμ0 b u = 0 on sheared cells.

A cell's four corners are numbered top left, bottom left, top right, bottom right.
"""

import numpy as np

from core.arrays import ComplexArray, FloatArray

CORNERS = (0, 0), (0, 1), (1, 0), (1, 1)

_SLOPE = np.array([[1.0, -1.0], [-1.0, 1.0]])
# Halfway between the consistent and the lumped mass, whose leading errors are opposite.
_MASS = np.array([[5.0, 1.0], [1.0, 5.0]]) / 12
_MIXED = np.array([[-0.5, -0.5], [0.5, 0.5]])
_ACROSS = np.kron(_MASS, np.ones((2, 2)))
_ROWS_APART = np.tile(1 - np.eye(2, dtype=int), (2, 2))
BOTTOM_EDGE = np.kron(_MASS, [[0, 0], [0, 1]])


def stiffness(width: FloatArray, thickness: FloatArray, slope: FloatArray) -> FloatArray:
    """Column × row × 4 × 4. With depth ζ below ground of slope s, ∂/∂y at one level is ∂/∂y + s ∂/∂ζ."""
    aspect, tilt = (width[:, None] / thickness)[..., None, None], slope[:, None, None, None]
    shear = np.kron(_MIXED, _MIXED.T) + np.kron(_MIXED.T, _MIXED)
    return np.asarray(np.kron(_SLOPE, _MASS) / aspect + (1 + tilt**2) * aspect * np.kron(_MASS, _SLOPE) + tilt * shear)


def induction_terms(x: ComplexArray, size: FloatArray) -> tuple[ComplexArray, ComplexArray]:
    """What induction adds to each cell's stiffness, and its derivative by ln x, where x is wavenumber × thickness.

    Downward the field is taken as two exponentials, not a line. So a layered earth is exact on any mesh, and a
    conductor screens what is below it even where its cells are thicker than its skin depth.
    """
    is_small = np.abs(x) < 0.03
    safe = np.where(is_small, 1, x)
    decay = np.exp(-safe)
    cosech, coth = 2 * safe * decay / (1 - decay**2), safe * (1 + decay**2) / (1 - decay**2)
    exact = coth - 1, 1 - cosech, coth - cosech**2, cosech * (coth - 1)
    square = x**2
    series = 1 / 3 - square / 45, 1 / 6 - 7 * square / 360, 2 / 3 - 4 * square / 45, 1 / 3 - 7 * square / 90
    same, other, same_change, other_change = (
        size * np.where(is_small, square * near, far) for near, far in zip(series, exact, strict=True)
    )
    return _by_rows(same, other), _by_rows(same_change, other_change)


def _by_rows(same: np.ndarray, other: np.ndarray) -> ComplexArray:
    """Cell matrices from the coupling of corners in one row, and in different rows."""
    return np.asarray(np.stack([same, other], axis=-1)[..., _ROWS_APART] * _ACROSS)


def at_corners(nodes: ComplexArray) -> list[ComplexArray]:
    """Views of node column × node row × ..., one for each corner of every cell."""
    columns, rows = nodes.shape[0] - 1, nodes.shape[1] - 1
    return [nodes[right : right + columns, down : down + rows] for right, down in CORNERS]
