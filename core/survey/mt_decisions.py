"""What the log says of the MT stations, once it is replayed.

Masks, angles and factors mean something only for the data that they were chosen on. So each such edit carries its
basis, and a later change or an undo that takes that basis away sets it aside.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from core.geography import Position
from core.mt.corrections import Corrections
from core.mt.distortion.removal import Distortion
from core.mt.fixes import POSITION_FIXES, SCALES, Setup, moved_element
from core.mt.masks import Mask
from core.mt.static_shift import Shift
from core.survey.edits import Edit, Kind

_WITH_A_BASIS = Kind.MASKS, Kind.DISTORTIONS, Kind.SHIFTS
KINDS = Kind.FIXES, Kind.SETUP, Kind.DECLINATION, *_WITH_A_BASIS
_UNTOUCHED = Setup()


@dataclass(frozen=True)
class Basis:
    fixes: tuple[str, ...] = ()
    azimuth_deg: float | None = None
    declination_deg: float = 0.0
    distortion: Distortion | None = None
    """As it was saved: a later declination does not make it another."""

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Basis":
        distortion = stored.get("distortion") and Distortion(**stored["distortion"])
        return cls(
            tuple(stored.get("fixes", ())), stored.get("azimuth_deg"), stored.get("declination_deg", 0.0), distortion
        )

    def as_json(self) -> dict[str, Any]:
        return {**vars(self), "distortion": self.distortion and vars(self.distortion)}

    @property
    def of_factors(self) -> tuple[object, ...]:
        return self.azimuth_deg, self.distortion, [fix for fix in self.fixes if fix in (*SCALES, "swap_e", "swap_h")]

    @property
    def of_angles(self) -> tuple[object, ...]:
        return self.azimuth_deg, [fix for fix in self.fixes if fix not in (*POSITION_FIXES, *SCALES, "hz", "time")]


@dataclass(frozen=True)
class SavedShift:
    shift: Shift
    method: str
    basis: Basis

    def on(self, now: Basis) -> Shift | None:
        if self.basis.of_factors != now.of_factors:
            return None
        turn = now.declination_deg - self.basis.declination_deg
        return replace(self.shift, azimuth_deg=self.shift.azimuth_deg + turn) if turn else self.shift


@dataclass(frozen=True)
class SavedDistortion:
    distortion: Distortion
    basis: Basis


@dataclass
class MtDecisions:
    """By station key."""

    setups: dict[str, Setup] = field(default_factory=dict)
    declination_deg: float = 0.0
    """For every station that has none of its own, later ones too."""
    declinations: dict[str, float] = field(default_factory=dict)
    file_masks: dict[str, tuple[Mask, ...]] = field(default_factory=dict)
    """By the elements of the file, so that they stay on their measurements when channels change places."""
    distortions: dict[str, SavedDistortion] = field(default_factory=dict)
    shifts: dict[str, SavedShift] = field(default_factory=dict)
    edited: dict[str, int] = field(default_factory=dict)
    """The latest revision that changed the station's corrections."""

    def setup(self, key: str) -> Setup:
        declination = self.declinations.get(key, self.declination_deg)
        setup = self.setups.get(key, _UNTOUCHED)
        return replace(setup, declination_deg=declination) if declination else setup

    def masks(self, key: str) -> tuple[Mask, ...]:
        masks, fixes = self.file_masks.get(key, ()), self.setup(key).fixes
        return (
            tuple(replace(each, element=reduce(moved_element, fixes, each.element)) for each in masks)
            if fixes
            else masks
        )

    def basis(self, key: str) -> Basis:
        setup, saved = self.setup(key), self.distortions.get(key)
        basis = Basis(setup.fixes, setup.azimuth_deg, setup.declination_deg)
        return (
            replace(basis, distortion=saved.distortion) if saved and saved.basis.of_angles == basis.of_angles else basis
        )

    def distortion(self, key: str) -> Distortion | None:
        """The saved angles, or None if there are none or they belong to other channels or axes than today's."""
        if key not in self.distortions or (now := self.basis(key)).distortion is None:
            return None
        turn = now.declination_deg - self.distortions[key].basis.declination_deg
        return replace(now.distortion, strike_deg=now.distortion.strike_deg + turn)

    def shift(self, key: str) -> Shift | None:
        """The saved factors, or None if there are none or they belong to other data than today's."""
        return self.shifts[key].on(self.basis(key)) if key in self.shifts else None

    def corrections(self, key: str) -> Corrections:
        corrections = Corrections(self.setup(key), self.masks(key), self.distortion(key))
        if shift := self.shift(key):
            return replace(corrections, shift=shift, shift_method=self.shifts[key].method)
        return corrections

    def with_basis(self, edit: Edit) -> Edit:
        """An edit that is about to be made on these data, ready for the log."""
        if edit.kind not in _WITH_A_BASIS:
            return edit
        bases = {key: basis.as_json() for key in edit.body["stations"] if (basis := self.basis(key)) != Basis()}
        return replace(edit, body={**edit.body, "basis": bases})

    def apply(self, edit: Edit) -> None:
        if edit.kind == Kind.DECLINATION:
            self._set_declination(edit.body["stations"], edit.body["declination_deg"])
            return
        for key, change in edit.body["stations"].items():
            self.edited[key], basis = edit.revision, Basis.from_json(edit.body.get("basis", {}).get(key, {}))
            if edit.kind == Kind.FIXES:
                self._add_fixes(key, change)
            elif edit.kind == Kind.SETUP:
                self._set_up(key, change)
            elif edit.kind == Kind.MASKS:
                added = (
                    Mask(reduce(moved_element, basis.fixes, name), low, high, edit.body["hides"])
                    for name, low, high in change
                )
                self.file_masks[key] = (*self.file_masks.get(key, ()), *added)
            elif edit.kind == Kind.DISTORTIONS:
                self.distortions.pop(key, None)
                if change:
                    self.distortions[key] = SavedDistortion(Distortion(**change), basis)
            else:
                self._set_shift(key, change, edit.body["method"], basis)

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
        self.setups[key] = replace(setup, fixes=tuple(fixes))

    def _set_up(self, key: str, change: Mapping[str, Any]) -> None:
        if change.get("position"):
            change = {**change, "position": Position(**change["position"])}
        self.setups[key] = replace(self.setups.get(key, _UNTOUCHED), **change)

    def _set_shift(self, key: str, factors: Mapping[str, float], method: str, basis: Basis) -> None:
        earlier, shift = self.shifts.pop(key, None), Shift(**factors)
        # A factor for one component joins the other's only if both were picked in the same axes.
        if shift.is_set and earlier and (before := earlier.on(basis)) and before.shares_axes(shift.azimuth_deg):
            shift = replace(before, **factors)
            if any(name not in factors and getattr(shift, name) > 0 for name in ("xy", "yx")):
                method = " and ".join(sorted({*earlier.method.split(" and "), method}))
        if shift.is_set:
            self.shifts[key] = SavedShift(shift, method, basis)
