"""Telling degrees from other coordinates."""

import numpy as np

from core.arrays import FloatArray


def could_be_degrees(x: FloatArray, y: FloatArray) -> bool:
    """Whether some places are known, and all of those lie within the range of longitude and latitude."""
    known = ~np.isnan(x) & ~np.isnan(y)
    return bool(known.any() and (np.abs(x[known]) <= 360).all() and (np.abs(y[known]) <= 90).all())
