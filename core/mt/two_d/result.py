"""What a 2D inversion gives."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core.arrays import BoolArray, ComplexArray, FloatArray
from core.mt.two_d.mesh import Mesh

_LEAST_SENSITIVITY = 2.0
_QUANTITIES: dict[str, tuple[int, Callable[[ComplexArray], FloatArray]]] = {
    "rho_te": (0, np.real),
    "phase_te": (0, np.imag),
    "rho_tm": (1, np.real),
    "phase_tm": (1, np.imag),
    "ty_re": (2, np.real),
    "ty_im": (2, np.imag),
}


@dataclass(frozen=True, eq=False)
class Inversion:
    """The data are as in `Problem`, and `predicted` includes any free shifts."""

    keys: tuple[str, ...]
    y_m: FloatArray
    period_s: FloatArray
    observed: ComplexArray
    error: ComplexArray
    predicted: ComplexArray
    mesh: Mesh
    resistivity: FloatArray
    sensitivity: FloatArray
    """For each cell, the length of its column of the error-weighted Jacobian."""
    shifts: FloatArray
    """(TE, TM) × station, measured over true; NaN where not free."""
    history: FloatArray = field(default_factory=lambda: np.empty((0, 3)))
    """Iteration × (RMS, τ, roughness), from the start."""
    ending: str = ""
    """Why it stopped; empty while it runs."""

    @property
    def residual(self) -> ComplexArray:
        """Observed less predicted, in errors, for each part."""
        difference = self.observed - self.predicted
        return np.asarray(difference.real / self.error.real + 1j * (difference.imag / self.error.imag))

    @property
    def rms(self) -> float:
        return float(self.rms_over((0, 1, 2)))

    @property
    def quantities(self) -> list[str]:
        """The names of those that were fitted."""
        return [name for name, (mode, _) in _QUANTITIES.items() if np.isfinite(self.observed[mode]).any()]

    def quantity(self, name: str) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Observed and predicted in ohm-m, degrees or as they are, and the residual; each station × period."""
        mode, take = _QUANTITIES[name]
        pair = take(np.array([self.observed[mode], self.predicted[mode]]))
        if mode < 2:
            pair = np.degrees(pair) if name.startswith("phase") else 0.2 * self.period_s * np.exp(2 * pair)
        return pair[0], pair[1], take(self.residual[mode])

    def rms_over(self, axes: tuple[int, ...]) -> FloatArray:
        """Of mode, station and period; NaN where there are no data."""
        squares = np.abs(self.residual) ** 2 / 2
        count = np.isfinite(squares).sum(axis=axes)
        return np.asarray(np.sqrt(np.nansum(squares, axis=axes) / np.where(count > 0, count, np.nan)))

    @property
    def core(self) -> tuple[slice, slice]:
        """The columns under the stations, and the rows down to a little below the last that is seen."""
        first, last = self.mesh.nodes_at(self.y_m[[0, -1]])
        columns = slice(max(int(first) - 2, 0), int(last) + 2)
        rows = np.flatnonzero(self.is_seen[columns].mean(axis=0) > 0.1)
        return columns, slice(0, int(rows[-1]) + 3 if len(rows) else None)

    @cached_property
    def is_seen(self) -> BoolArray:
        """Where changing a block as wide as its depth and half as high, by a factor e, moves the data by two errors.

        Near the ground a block is at least as wide as the stations are apart.
        """
        (y, depth), edges = self.mesh.centres, self.mesh.y_m
        summed = np.vstack([np.zeros(len(depth)), np.cumsum(self.sensitivity, axis=0)])
        reach = np.maximum(depth, np.ptp(self.y_m) / (len(self.y_m) - 1)) / 2
        wide = np.array(
            [
                np.interp(y + half, edges, row) - np.interp(y - half, edges, row)
                for half, row in zip(reach, summed.T, strict=True)
            ]
        )
        return np.asarray(wide.T * np.maximum(depth / 2 / np.diff(self.mesh.depth_m), 1) >= _LEAST_SENSITIVITY)
