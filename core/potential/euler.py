"""Euler deconvolution in one window, as a second opinion on a depth."""

import math

import numpy as np

from core.potential.fields import Grid, Profile, axes_of, places_of, steps_of
from core.potential.filters import Spectrum


def euler_depth(field: Profile | Grid, place: complex, scale_m: float, index: float) -> float:
    """The depth (m) z0 that best solves (x − x0) gx + (y − y0) gy + (z − z0) gz = −N g + background.

    N is the structural index. `scale_m` is a rough depth: it sizes the window, and the height to which the field
    is first continued to calm its derivatives. NaN where the solution lies outside the window or above ground.
    """
    height, reach = scale_m / 2, max(1.5 * scale_m, 4 * max(steps_of(field)))
    spectrum, offset = Spectrum(field), places_of(axes_of(field)) - place
    near = (np.abs(offset) <= reach) & np.isfinite(field.value)
    value = spectrum.filtered(lambda k: np.exp(-np.abs(k) * height))[near]
    east, north, down = (each[near] for each in spectrum.gradient(height))
    x, y = offset[near].real, offset[near].imag
    columns = [down, east, np.ones(len(x)), x, *([north, y] if isinstance(field, Grid) else [])]
    if len(x) < len(columns) + 2:
        return math.nan
    matrix = np.column_stack(columns)
    scale = np.maximum(np.linalg.norm(matrix, axis=0), 1e-300)
    solution = np.linalg.lstsq(matrix / scale, x * east + y * north - height * down + index * value)[0] / scale
    is_near = abs(solution[1]) <= reach and (isinstance(field, Profile) or abs(solution[4]) <= reach)
    return float(solution[0]) if is_near and solution[0] > 0 else math.nan
