"""How each MT quantity is named and coloured on sections and maps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.inversion.section import colour_limits
from core.mt.dimensionality.classes import BAHR_CLASSES, WAL_CLASSES
from core.mt.responses import COMPONENTS
from dashboard.figures import style

CLASS_COLOURS = {
    "1D": "#f0e442",
    "2D": "#009e73",
    "3D/2Dtwist": "#56b4e9",
    "3D/1D": "#e69f00",
    "3D/1D2D": "#8c6d31",
    "3D/2Ddiag": "#cc79a7",
    "3D/2D": "#0060a8",
    "3D": "#b3350b",
    "undetermined": "#b4bcc7",
}
_GROWING = "#fde725", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154"
_SIGNED = "#2166ac", "#67a9cf", "#eeeeee", "#ef8a62", "#b2182b"
# High phases mean more conductive below, so they are warm too.
_PHASE = tuple(style.RESISTIVITY_COLOURS[::-1])


@dataclass(frozen=True)
class Look:
    label: str
    unit: str = ""
    colours: Sequence[str] = _GROWING
    span: tuple[float, float] | None = None
    """None to follow the data."""
    is_log: bool = False
    classes: Sequence[str] = ()

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


LOOKS: dict[str, Look] = {
    **{
        f"rho_{each}": Look(f"App. resistivity {each}", "Ω·m", style.RESISTIVITY_COLOURS, is_log=True)
        for each in COMPONENTS
    },
    **{
        f"phase_{each}": Look(f"Phase {each}", "°", _PHASE, (-180, 180) if each in ("xx", "yy") else (0, 90))
        for each in COMPONENTS
    },
    "tipper": Look("Tipper size"),
    **{
        f"t{axis}_{part}": Look(f"{part.capitalize()} T{axis}", colours=_SIGNED)
        for axis in "xy"
        for part in ("re", "im")
    },
    "pt_phimin": Look("Phase tensor φmin", "°", _PHASE, (0, 90)),
    "pt_phimax": Look("Phase tensor φmax", "°", _PHASE, (0, 90)),
    "pt_beta": Look("Phase tensor β", "°", _SIGNED, (-12, 12)),
    "bahr_kappa": Look("Swift skew κ", span=(0, 0.6)),
    "swift_ellipticity": Look("Swift ellipticity", span=(0, 1)),
    "bahr_sigma": Look("Bahr Σ", span=(0, 0.6)),
    "bahr_mu": Look("Bahr μ", span=(0, 0.6)),
    "bahr_eta": Look("Bahr η", span=(0, 0.6)),
    "bahr_class": Look("Bahr class", classes=BAHR_CLASSES),
    **{f"wal_i{number}": Look(f"WAL I{number}", "mV/km/nT", is_log=True) for number in (1, 2)},
    **{f"wal_i{number}": Look(f"WAL I{number}", span=(0, 1)) for number in (3, 4)},
    **{f"wal_i{number}": Look(f"WAL I{number}", colours=_SIGNED, span=(-1, 1)) for number in (5, 6, 7)},
    "wal_q": Look("WAL Q", span=(0, 1)),
    "wal_class": Look("WAL class", classes=WAL_CLASSES),
}
RESIDUAL = Look("Residual", "errors", _SIGNED, (-4, 4))


@dataclass(frozen=True)
class Scale:
    """One colour scale, which several plots can share."""

    look: Look
    low: float
    high: float

    @classmethod
    def spanning(cls, look: Look, values: Sequence[FloatArray], stray_percent: float = 2) -> "Scale":
        if look.classes:
            return cls(look, -0.5, len(look.classes) - 0.5)
        if look.span:
            return cls(look, *look.span)
        shown = np.concatenate([each.ravel() for each in values])
        if look.is_log:
            return cls(look, *np.log10(colour_limits(shown, stray_percent)).tolist())
        ends = np.nanpercentile(shown, [stray_percent, 100 - stray_percent]) if np.isfinite(shown).any() else 1.0
        reach = max(float(np.abs(ends).max()), 0.05)
        return cls(look, -reach if look.colours == _SIGNED else 0, reach)

    def positions(self, values: FloatArray) -> FloatArray:
        return np.log10(np.where(values > 0, values, np.nan)) if self.look.is_log else values

    def colour_axis(self, **bar: Any) -> dict[str, Any]:
        """For a layout's `coloraxis`."""
        look, ticks = self.look, dict[str, Any]()
        stops = list(zip(np.linspace(0, 1, len(look.colours)).tolist(), look.colours, strict=True))
        if look.classes:
            count = len(look.classes)
            stops = [
                ((at + end) / count, CLASS_COLOURS[name]) for at, name in enumerate(look.classes) for end in (0, 1)
            ]
            ticks = {"tickvals": list(range(count)), "ticktext": list(look.classes)}
        elif look.is_log:
            steps = (1, 2, 5) if self.high - self.low < 2.2 else (1, 3) if self.high - self.low < 4 else (1,)
            marks = [step * 10.0**power for power in range(int(self.low) - 1, int(self.high) + 1) for step in steps]
            ticks = {"tickvals": np.log10(marks).tolist(), "ticktext": [f"{each:g}" for each in marks]}
        legend = style.colour_bar(look.title, **ticks, **bar)
        return {"cmin": self.low, "cmax": self.high, "colorscale": stops, "colorbar": legend}

    def colour_at(self, share: float) -> str:
        """The colour so far up the scale, from 0 to 1."""
        channels = np.array([list(bytes.fromhex(each[1:])) for each in self.look.colours]).T
        return "#" + bytes(round(np.interp(share, np.linspace(0, 1, len(each)), each)) for each in channels).hex()

    def readings(self, values: FloatArray) -> list[str]:
        """The values in words, for hovering."""
        look = self.look
        return [
            "" if value != value else look.classes[int(value)] if look.classes else f"{value:.3g} {look.unit}"
            for value in values.tolist()
        ]
