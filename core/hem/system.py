"""The coil pairs of an airborne system, and how a file's columns are to be taken."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal

Orientation = Literal["HCP", "CX", "VCP"]


@dataclass(frozen=True)
class CoilPair:
    frequency_hz: float
    orientation: Orientation
    separation_m: float
    inphase_column: str
    quadrature_column: str
    scale: float
    """What the columns are multiplied by to give ppm of the pair's own primary field."""

    @property
    def label(self) -> str:
        return f"{self.orientation} {self.frequency_hz:g} Hz"


@dataclass(frozen=True)
class Description:
    """All that must be said of line data before they can be inverted. Stored with the survey."""

    pairs: tuple[CoilPair, ...]
    height_column: str
    """Of the coils above the ground."""
    elevation_column: str = ""
    """Of the ground."""
    error_percent: float = 5.0
    error_ppm: float = 10.0
    highest_m: float = 100.0
    """A bird above this is pointed out."""

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Description":
        return cls(**{**stored, "pairs": tuple(CoilPair(**pair) for pair in stored["pairs"])})


def _unwired(*coils: tuple[float, Orientation, float]) -> tuple[CoilPair, ...]:
    return tuple(CoilPair(*each, "", "", 1.0) for each in coils)


PRESETS = {
    "RESOLVE": _unwired(
        (382, "HCP", 7.86),
        (1822, "HCP", 7.86),
        (3258, "CX", 8.99),
        (7970, "HCP", 7.86),
        (35920, "HCP", 7.86),
        (130100, "HCP", 7.86),
    ),
    "Five-pair 6.4 m bird": _unwired(
        (875, "HCP", 6.4), (927, "CX", 6.4), (4490, "CX", 6.4), (4920, "HCP", 6.4), (33000, "HCP", 6.4)
    ),
}
