"""All that is done to a station, in one fixed order: fixes and axes, masks, decomposition, static shift.

Each stage is remembered by the objects that went in, so the same corrections give the very same station, and
whatever is computed from it can be remembered in turn.
"""

from dataclasses import dataclass, field
from functools import lru_cache

from core.mt.distortion.removal import Distortion, remove_distortion
from core.mt.fixes import FIXES, Setup, as_set_up
from core.mt.masks import Mask, hidden_points, present_points, without
from core.mt.static_shift import Shift, remove_shift
from core.mt.station import Station

_REMEMBERED = 8192


@dataclass(frozen=True)
class Corrections:
    setup: Setup = field(default_factory=Setup)
    masks: tuple[Mask, ...] = ()
    distortion: Distortion | None = None
    shift: Shift = field(default_factory=Shift)
    shift_method: str = ""

    def fixed(self, delivered: Station) -> Station:
        return _fixed(delivered, self.setup)

    def masked(self, delivered: Station) -> Station:
        return _masked(self.fixed(delivered), self.masks)

    def unshifted(self, delivered: Station) -> Station:
        """With every correction but the static shift."""
        masked = self.masked(delivered)
        return _undistorted(masked, self.distortion) if self.distortion else masked

    def corrected(self, delivered: Station) -> Station:
        return _without_shift(self.unshifted(delivered), self.shift)

    def described(self, delivered: Station, figures: int = 6) -> list[str]:
        """A phrase for each correction, in ASCII, for pages and for the headers of exported files."""
        setup, fixed = self.setup, self.fixed(delivered)
        phrases = [f"Fix: {FIXES[fix]}" for fix in setup.fixes]
        if setup.position is not None:
            phrases.append("Position given by hand")
        if setup.azimuth_deg is not None:
            phrases.append(f"Azimuth of x taken as {setup.azimuth_deg:g} deg, whatever the file states")
        if setup.declination_deg:
            phrases.append(f"Declination of {setup.declination_deg:g} deg added")
        if count := (hidden_points(fixed.period_s, self.masks) & present_points(fixed)).sum():
            phrases.append(f"{count} value{'s' * int(count > 1)} masked")
        if self.distortion:
            phrases.append(self.distortion.described)
        if self.shift.is_set:
            named = ("xy", self.shift.xy), ("yx", self.shift.yx)
            factors = ", ".join(f"{name} {value:.{figures}g}" for name, value in named if value > 0)
            how = f"measured over true, x at {self.shift.azimuth_deg:.{figures}g} deg"
            how += f", by {self.shift_method}" * bool(self.shift_method)
            phrases.append(f"Static shift removed: {factors} ({how})")
        return phrases


_fixed = lru_cache(_REMEMBERED)(as_set_up)
_undistorted = lru_cache(_REMEMBERED)(remove_distortion)
_without_shift = lru_cache(_REMEMBERED)(remove_shift)


@lru_cache(_REMEMBERED)
def _masked(station: Station, masks: tuple[Mask, ...]) -> Station:
    return without(station, hidden_points(station.period_s, masks)) if masks else station
