"""What a 2D inversion is asked to do."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from core.mt.responses import Band
from core.thresholds import Thresholds, threshold

MODES = {"te": "TE", "tm": "TM", "tipper": "Tipper"}


@dataclass(frozen=True)
class Tuning(Thresholds):
    """The names are stored and are typed on the command line, so they never change."""

    te_rho_floor: float = threshold(10.0, "TE ρ floor (%)", 0.01, 1e4)
    te_phase_floor: float = threshold(1.43, "TE phase floor (°)", 0.001, 3000)
    tm_rho_floor: float = threshold(5.0, "TM ρ floor (%)", 0.01, 1e4)
    tm_phase_floor: float = threshold(1.43, "TM phase floor (°)", 0.001, 3000)
    tipper_floor: float = threshold(0.03, "Tipper floor", 1e-4, 10)
    periods_a_decade: float = threshold(4.0, "Periods a decade", 0.5, 100)
    start: float = threshold(0.0, "Start (Ω·m; 0: mean)", 0, 1e5)
    horizontal: float = threshold(1.0, "Horizontal / vertical", 0.01, 100)
    target: float = threshold(1.0, "Target RMS", 0.05, 100)
    tau: float = threshold(0.0, "τ (0: automatic)", 0, 1e8)
    iterations: float = threshold(20.0, "Most iterations", 1, 200)


@dataclass(frozen=True)
class Settings:
    strike_deg: float
    modes: tuple[str, ...] = ("te", "tm")
    band: Band | None = None
    free_shifts: bool = False
    mesh: str = "medium"
    tuning: Tuning = field(default_factory=Tuning)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Settings":
        band = stored["band"] and (stored["band"][0], stored["band"][1])
        tuning = Tuning.stored(stored["tuning"])
        return cls(stored["strike_deg"], tuple(stored["modes"]), band, stored["free_shifts"], stored["mesh"], tuning)
