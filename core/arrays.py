"""Array types and constants that every method shares."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.int64]

Progress = Callable[[float], None]
"""Called by long computations with the share done, 0 to 1."""

MU_0 = 4e-7 * np.pi
COMPLEX_NAN = complex(np.nan, np.nan)


def ignore_progress(_share: float) -> None:
    """The default for callers with nobody to tell."""
