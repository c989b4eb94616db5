"""The median that QC and the shift methods take along an axis."""

import numpy as np

from core.arrays import FloatArray


def median_of(values: FloatArray, axis: int = -1) -> FloatArray:
    """Of what is not NaN, and NaN where all is: like numpy's nanmedian, but silent and many times quicker."""
    ordered = np.sort(np.moveaxis(values, axis, -1), axis=-1)
    if ordered.shape[-1] == 0:
        return np.full(ordered.shape[:-1], np.nan)
    count = (ordered == ordered).sum(axis=-1).ravel()
    rows, starts = ordered.ravel(), np.arange(len(count)) * ordered.shape[-1]
    middle = (rows[starts + np.maximum(count - 1, 0) // 2] + rows[starts + count // 2]) / 2
    return np.asarray(middle.reshape(ordered.shape[:-1]))
