"""One MT station's transfer functions."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import COMPLEX_NAN, ComplexArray, FloatArray
from core.geography import Position

TENSOR_ELEMENTS = {"xx": (0, 0), "xy": (0, 1), "yx": (1, 0), "yy": (1, 1)}
TIPPER_ELEMENTS = {"x": (0, 0), "y": (0, 1)}


@dataclass(frozen=True, eq=False)
class Transfer:
    """A transfer function at each period: 2 × 2 for a tensor, 1 × 2 for the tipper. NaN where missing."""

    value: ComplexArray
    error: FloatArray
    """The square root of the variance."""
    azimuth_deg: FloatArray
    """Azimuth of the x axis at each period."""

    @classmethod
    def measured(cls, value: ComplexArray, error: FloatArray, azimuth_deg: FloatArray) -> "Transfer":
        """From a file's numbers, where an exact zero stands for "not measured"."""
        present = np.isfinite(value) & (value != 0)
        usable_error = present & np.isfinite(error) & (error >= 0)
        return cls(np.where(present, value, COMPLEX_NAN), np.where(usable_error, error, np.nan), azimuth_deg)

    @classmethod
    def absent(cls, periods: int, rows: int) -> "Transfer":
        shape = (periods, rows, 2)
        return cls(np.full(shape, COMPLEX_NAN), np.full(shape, np.nan), np.zeros(periods))

    def at_rows(self, rows: np.ndarray | list[int]) -> "Transfer":
        return Transfer(self.value[rows], self.error[rows], self.azimuth_deg[rows])

    @property
    def has_data(self) -> bool:
        return bool(np.isfinite(self.value).any())

    @property
    def common_azimuth_deg(self) -> float | None:
        """The x azimuth, if every period that has data shares one."""
        angles = self.azimuth_deg[np.isfinite(self.value).any(axis=(1, 2))]
        if len(angles) == 0:
            return 0.0
        return float(angles[0]) if np.abs((angles - angles[0] + 180) % 360 - 180).max() <= 1e-8 else None


@dataclass(frozen=True, eq=False)
class Station:
    """Transfer functions of one site, shortest period first."""

    name: str
    position: Position
    period_s: FloatArray
    impedance: Transfer
    """E = Z H, in mV/km/nT."""
    tipper: Transfer
    """Hz = Tx Hx + Ty Hy."""
    interstation: Transfer
    """H(station) = M H(base)."""
    phase_error_deg: FloatArray | None = None
    """Only from files of resistivity and phase, whose two errors are independent."""
    frame: str = ""
    """What the file says that its azimuths are measured from, such as "geomagnetic north"."""
    notes: tuple[str, ...] = ()

    def sorted_by_period(self) -> "Station":
        """The same station, shortest period first, without rows that have no period."""
        order = np.argsort(self.period_s, kind="stable")
        order = order[np.isfinite(self.period_s[order]) & (self.period_s[order] > 0)]
        return replace(
            self,
            period_s=self.period_s[order],
            impedance=self.impedance.at_rows(order),
            tipper=self.tipper.at_rows(order),
            interstation=self.interstation.at_rows(order),
            phase_error_deg=None if self.phase_error_deg is None else self.phase_error_deg[order],
        )
