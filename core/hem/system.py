"""The coil pairs of an airborne system."""

from dataclasses import dataclass
from typing import Literal

Orientation = Literal["HCP", "CX", "VCP"]


@dataclass(frozen=True)
class CoilPair:
    frequency_hz: float
    orientation: Orientation
    separation_m: float
    inphase_column: str
    quadrature_column: str
    scale: float
