"""A few layers, as a user gives them."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from core.arrays import FloatArray
from core.errors import SondageError

RESISTIVITY_LIMITS = 0.01, 1e5
THICKNESS_LIMITS_M = 0.01, 1e6


@dataclass(frozen=True)
class Layers:
    resistivity: tuple[float, ...]
    """In ohm-m, top first."""
    thickness_m: tuple[float, ...] = ()
    """One fewer."""

    def __post_init__(self) -> None:
        if len(self.resistivity) != len(self.thickness_m) + 1:
            raise SondageError("Every layer but the last needs a thickness, and the last has none.")
        if not all(RESISTIVITY_LIMITS[0] <= each <= RESISTIVITY_LIMITS[1] for each in self.resistivity):
            raise SondageError("A resistivity must lie between 0.01 and 100,000 Ω·m.")
        if not all(THICKNESS_LIMITS_M[0] <= each <= THICKNESS_LIMITS_M[1] for each in self.thickness_m):
            raise SondageError("A thickness must lie between 0.01 m and 1,000 km.")

    @classmethod
    def from_text(cls, text: str) -> "Layers":
        """From resistivities and thicknesses in turn, such as "100 20 5"."""
        try:
            numbers = [float(word.rstrip(",")) for word in text.replace(";", " ").split()]
        except ValueError:
            raise SondageError("Give resistivities and thicknesses in turn, such as 100 20 5.") from None
        return cls(tuple(numbers[::2]), tuple(numbers[1::2]))

    @property
    def top_m(self) -> FloatArray:
        return np.array([0.0, *accumulate(self.thickness_m)])

    def log_resistivity_in(self, top_m: FloatArray) -> FloatArray:
        """At the middle of each of other layers."""
        return np.asarray(np.log(self.resistivity)[layer_at(self.top_m, middles(top_m))])


def middles(top_m: FloatArray) -> FloatArray:
    """The depth that stands for each layer; for the half-space, a little below its top."""
    return np.append((top_m[:-1] + top_m[1:]) / 2, 1.1 * top_m[-1])


def layer_at(top_m: FloatArray, depth_m: FloatArray | float) -> np.ndarray:
    return np.maximum(np.searchsorted(top_m, depth_m, side="right") - 1, 0)
