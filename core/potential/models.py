"""Models to learn the method on, and what a survey over a model would measure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from core.arrays import FloatArray
from core.potential.bodies import KINDS, Body, gravity_of, plan_outline
from core.potential.depths import Source
from core.potential.fields import Grid, Profile


@dataclass(frozen=True)
class Layout:
    """A planned survey, centred on easting and northing zero."""

    is_grid: bool
    length_m: float
    spacing_m: float
    northing_m: float = 0.0
    """Of a profile, which runs from west to east."""

    @property
    def axis_m(self) -> FloatArray:
        intervals = int(self.length_m / self.spacing_m + 1e-9)
        return self.spacing_m * (np.arange(intervals + 1) - intervals / 2)


@dataclass(frozen=True)
class Preset:
    label: str
    bodies: tuple[Body, ...]
    layout: Layout
    grid_length_m: float | None = None

    def bodies_for(self, is_grid: bool) -> tuple[Body, ...]:
        """An anticline is an endless arch under a profile, and a cap under a grid."""
        return tuple(replace(each, kind="cap") if is_grid and each.kind == "arch" else each for each in self.bodies)

    def layout_for(self, is_grid: bool) -> Layout:
        length = self.grid_length_m if is_grid and self.grid_length_m else self.layout.length_m
        return replace(self.layout, is_grid=is_grid, length_m=length)


def _dome(contrast: float) -> tuple[Body, ...]:
    return (
        Body("cap", top=1000, base=1500, width=1000, contrast=contrast),
        Body("cone", top=1500, base=2500, radius=500, base_radius=250, contrast=contrast),
    )


ANTICLINE = Body("arch", top=1800, base=2000, width=4000, contrast=100)
SALT_DOME = (*_dome(-100), Body("cone", top=2500, base=3000, radius=250, base_radius=325, contrast=-100))
_COLLAR = Body("collar", top=1650, base=2150, radius=2350, inner_radius=400, contrast=170)
_FIVE_BODIES = (
    Body("sphere", -10_000, 0, 1000, radius=500, contrast=200),
    Body("sphere", 5000, 10_000, 2000, radius=1000, contrast=100),
    Body("sphere", -5000, -10_000, 2000, radius=1000, contrast=-100),
    *_dome(-200),
    Body("cap", 10_000, 0, top=1500, base=2000, width=4000, contrast=100, filled=250),
)
_PAIR = Body("cylinder", -1500), Body("cylinder", 1500)

PRESETS = {
    "cylinder": Preset("Horizontal cylinder", (Body("cylinder"),), Layout(False, 26_000, 500)),
    "two-cylinders": Preset("Two dry cylinders", _PAIR, Layout(False, 30_000, 500)),
    "sphere": Preset("Sphere", (Body("sphere", depth=3000, radius=1000),), Layout(True, 40_000, 500)),
    "dry-anticline": Preset("Anticline, dry", (ANTICLINE,), Layout(False, 30_000, 500), 26_000),
    "charged-anticline": Preset(
        "Anticline, charged", (replace(ANTICLINE, filled=100),), Layout(False, 30_000, 500), 26_000
    ),
    "salt-dome": Preset("Salt dome", SALT_DOME, Layout(False, 40_000, 500)),
    "flank-trap": Preset("Dome with flank trap", (*SALT_DOME, _COLLAR), Layout(False, 40_000, 500)),
    "five-bodies": Preset("Five bodies", _FIVE_BODIES, Layout(True, 40_000, 500)),
}


# Fields hash by identity, so handing back the same one keeps what was computed from it.
@lru_cache(maxsize=4)
def measured(bodies: tuple[Body, ...], layout: Layout, noise_mgal: float = 0.0, seed: int = 0) -> Profile | Grid:
    """The bodies' gravity with seeded Gaussian noise. A profile's distance is its easting."""
    axis = layout.axis_m
    value = np.random.default_rng(seed).normal(0, noise_mgal, (len(axis),) * (1 + layout.is_grid))
    value += sum(anomaly_of(body, layout) for body in bodies)
    return Grid("Model", axis, axis, value, "mGal") if layout.is_grid else Profile("Model", axis, value, "mGal")


@lru_cache(maxsize=64)
def anomaly_of(body: Body, layout: Layout) -> FloatArray:
    """One body's gravity (mGal) at the stations."""
    axis = layout.axis_m
    return gravity_of(body, axis, axis[:, None] if layout.is_grid else np.array(layout.northing_m))


def source_at(body: Body, layout: Layout, sources: Sequence[Source]) -> Source | None:
    """The nearest source that lies over the body, or within half its own depth of that."""
    outline = plan_outline(body, layout.length_m)
    middle, half = (outline[0] + outline[len(outline) // 2]) / 2, float(np.ptp(outline.real)) / 2
    has_northing = layout.is_grid and not KINDS[body.kind].is_endless
    away = [abs(each.place - middle) if has_northing else abs(each.easting_m - middle.real) for each in sources]
    near = [(gap, at) for at, gap in enumerate(away) if gap <= half + sources[at].scale_m / 2]
    return sources[min(near)[1]] if near else None
