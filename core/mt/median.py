"""The median that QC and the shift methods take along an axis."""

import numpy as np

from core.arrays import FloatArray


def median_of(values: FloatArray, axis: int = -1) -> FloatArray:
    """Of what is not NaN, and NaN where all is: like numpy's nanmedian, but silent and many times quicker."""
    ordered = np.sort(values if axis == -1 else np.moveaxis(values, axis, -1))
    if ordered.shape[-1] == 0:
        return np.full(ordered.shape[:-1], np.nan)
    # NaN sorts last. Most calls have none, and so need no counting.
    if not np.isnan(ordered[..., -1]).any():
        return np.asarray((ordered[..., (ordered.shape[-1] - 1) // 2] + ordered[..., ordered.shape[-1] // 2]) / 2)
    count = (ordered == ordered).sum(axis=-1).ravel()
    rows, starts = ordered.ravel(), np.arange(len(count)) * ordered.shape[-1]
    middle = (rows[starts + np.maximum(count - 1, 0) // 2] + rows[starts + count // 2]) / 2
    return np.asarray(middle.reshape(ordered.shape[:-1]))
