"""What the log says of the MT stations, once it is replayed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from core.geography import Position
from core.mt.corrections import Corrections
from core.mt.distortion.removal import Distortion
from core.mt.fixes import POSITION_FIXES, SCALES, Setup, moved_element
from core.mt.masks import Mask
from core.mt.static_shift import Shift
from core.survey.edits import Edit, Kind

KINDS = Kind.FIXES, Kind.SETUP, Kind.DECLINATION, Kind.MASKS, Kind.DISTORTIONS, Kind.SHIFTS
_UNTOUCHED = Setup()


@dataclass(frozen=True)
class SavedShift:
    shift: Shift
    method: str
    revision: int
    setup: Setup
    distortion: Distortion | None
    """With the setup, as they were saved when the factors were chosen."""


@dataclass(frozen=True)
class SavedDistortion:
    distortion: Distortion
    setup: Setup
    """The station's when it was decomposed."""


@dataclass
class MtDecisions:
    """By station key."""

    setups: dict[str, Setup] = field(default_factory=dict)
    declination_deg: float = 0.0
    """For every station that has none of its own, later ones too."""
    declinations: dict[str, float] = field(default_factory=dict)
    masks: dict[str, tuple[Mask, ...]] = field(default_factory=dict)
    distortions: dict[str, SavedDistortion] = field(default_factory=dict)
    shifts: dict[str, SavedShift] = field(default_factory=dict)
    edited: dict[str, int] = field(default_factory=dict)
    """The latest revision that changed the station's corrections."""

    def setup(self, key: str) -> Setup:
        declination = self.declinations.get(key, self.declination_deg)
        setup = self.setups.get(key, _UNTOUCHED)
        return replace(setup, declination_deg=declination) if declination else setup

    def distortion(self, key: str) -> Distortion | None:
        """The saved angles, or None if there are none or the channels or axes have changed since."""
        saved, now = self.distortions.get(key), self.setup(key)
        if saved is None or _what_angles_depend_on(saved.setup) != _what_angles_depend_on(now):
            return None
        turn = now.declination_deg - saved.setup.declination_deg
        return replace(saved.distortion, strike_deg=saved.distortion.strike_deg + turn)

    def shift(self, key: str) -> Shift | None:
        """The saved factors, or None if there are none or they belong to other axes or channels than today's."""
        saved, now = self.shifts.get(key), self.setup(key)
        if saved is None or _what_factors_depend_on(saved.setup) != _what_factors_depend_on(now):
            return None
        if saved.distortion != self._saved_distortion(key):
            return None
        turn = now.declination_deg - saved.setup.declination_deg
        return replace(saved.shift, azimuth_deg=saved.shift.azimuth_deg + turn) if turn else saved.shift

    def corrections(self, key: str) -> Corrections:
        corrections = Corrections(self.setup(key), self.masks.get(key, ()), self.distortion(key))
        if shift := self.shift(key):
            return replace(corrections, shift=shift, shift_method=self.shifts[key].method)
        return corrections

    def apply(self, edit: Edit) -> None:
        if edit.kind == Kind.DECLINATION:
            self._set_declination(edit.body["stations"], edit.body["declination_deg"])
            return
        for key, change in edit.body["stations"].items():
            self.edited[key] = edit.revision
            if edit.kind == Kind.FIXES:
                self._add_fixes(key, change)
            elif edit.kind == Kind.SETUP:
                self._set_up(key, change)
            elif edit.kind == Kind.MASKS:
                added = (Mask(element, low, high, edit.body["hides"]) for element, low, high in change)
                self.masks[key] = (*self.masks.get(key, ()), *added)
            elif edit.kind == Kind.DISTORTIONS:
                self.distortions.pop(key, None)
                if change:
                    self.distortions[key] = SavedDistortion(Distortion(**change), self.setup(key))
            else:
                self._set_shift(key, change, edit)

    def _saved_distortion(self, key: str) -> Distortion | None:
        """The one in force, as it was saved: a later declination does not make it another."""
        return self.distortions[key].distortion if self.distortion(key) else None

    def _set_declination(self, keys: list[str] | None, declination_deg: float | None) -> None:
        if keys is None:
            self.declination_deg, self.declinations = declination_deg or 0.0, {}
        for key in keys or ():
            self.declinations.pop(key, None)
            if declination_deg is not None:
                self.declinations[key] = declination_deg

    def _add_fixes(self, key: str, added: list[str]) -> None:
        setup = self.setups.get(key, _UNTOUCHED)
        fixes = list(setup.fixes)
        for fix in added:
            if fixes[-1:] == [fix] and fix not in SCALES:
                fixes.pop()
            else:
                fixes.append(fix)
            # Masks stay on the same measurements when channels change places.
            masks = self.masks.get(key, ())
            self.masks[key] = tuple(replace(each, element=moved_element(each.element, fix)) for each in masks)
        self.setups[key] = replace(setup, fixes=tuple(fixes))

    def _set_up(self, key: str, change: Mapping[str, Any]) -> None:
        if change.get("position"):
            change = {**change, "position": Position(**change["position"])}
        self.setups[key] = replace(self.setups.get(key, _UNTOUCHED), **change)

    def _set_shift(self, key: str, factors: Mapping[str, float], edit: Edit) -> None:
        before, shift, method = self.shift(key), Shift(**factors), edit.body["method"]
        earlier = self.shifts.pop(key, None)
        # A factor for one component joins the other's only if both were picked in the same axes.
        if shift.is_set and before and earlier and abs(before.azimuth_deg - shift.azimuth_deg) < 1e-9:
            shift = replace(before, **factors)
            if any(name not in factors and getattr(shift, name) > 0 for name in ("xy", "yx")):
                method = " and ".join(sorted({*earlier.method.split(" and "), method}))
        if shift.is_set:
            self.shifts[key] = SavedShift(shift, method, edit.revision, self.setup(key), self._saved_distortion(key))


def _what_factors_depend_on(setup: Setup) -> tuple[object, ...]:
    return setup.azimuth_deg, [fix for fix in setup.fixes if fix in SCALES or fix in ("swap_e", "swap_h")]


def _what_angles_depend_on(setup: Setup) -> tuple[object, ...]:
    return setup.azimuth_deg, [fix for fix in setup.fixes if fix not in (*POSITION_FIXES, *SCALES, "hz", "time")]
