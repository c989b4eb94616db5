"""Choosing what a pseudo-section or a map shows, and of which data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.arrays import FloatArray
from core.formats.csv_writer import Columns
from core.mt.arrows import Convention
from core.mt.dimensionality.classes import ClassThresholds, class_names
from core.mt.dimensionality.invariants import invariants_of
from core.mt.dimensionality.quantities import quantity_of
from core.mt.shift_methods.factors import shared_azimuth
from core.mt.stack import Stack, stack_of
from core.survey.triage import class_thresholds
from dashboard.components import controls, descriptions
from dashboard.components.thresholds import draw_thresholds, threshold_boxes
from dashboard.figures.quantities import LOOKS
from dashboard.gate import Visit
from dashboard.page import Control, Drawing

CONVENTION = Control("convention")
PARTS = Control("parts")
PART_NAMES = {"real": "Real", "imaginary": "Imaginary"}
POINTING = {"parkinson": "towards", "wiese": "away from"}

_QUANTITY = Control("quantity")
_DATA = Control("data")
_ROTATE = Control("rotate", typed=True)
_ELLIPSES = {"ellipses_phimin": "pt_phimin", "ellipses_beta": "pt_beta"}
_NAMES = {"ellipses_phimin": "Ellipses by φmin", "ellipses_beta": "Ellipses by β"} | {
    name: look.label for name, look in LOOKS.items()
}
_VERSIONS = {"corrected": "Corrected", "raw": "Raw", "both": "Both"}


@dataclass(frozen=True)
class Choice:
    name: str
    """In LOOKS; for ellipses, what colours them."""
    is_ellipses: bool
    stacks: dict[str, Stack]
    """At their own periods, by "raw" and "corrected"."""
    azimuth_deg: float
    limits: ClassThresholds
    convention: Convention
    parts: list[str]

    @property
    def has_axes(self) -> bool:
        return self.name.startswith(("tx", "ty")) or self.name.endswith(("xx", "xy", "yx", "yy"))

    def values(self, stack: Stack) -> FloatArray:
        return quantity_of(stack, self.name, self.azimuth_deg, self.limits)

    def stack(self, version: str) -> Stack:
        """That version, or the other if it is not shown."""
        return self.stacks.get(version) or next(iter(self.stacks.values()))

    def columns(self, stack: Stack) -> Columns:
        """What is drawn, a row a station and period."""
        if self.is_ellipses:
            tipper = {
                f"t{axis}_{part}": quantity_of(stack, f"t{axis}_{part}", 0, self.limits)
                for axis in "xy"
                for part in ("re", "im")
            }
            return {name: each.ravel() for name, each in (phase_tensors(stack) | tipper).items()}
        values, classes = self.values(stack).ravel(), tuple(LOOKS[self.name].classes)
        axes = {"rotation_deg": np.full(len(values), self.azimuth_deg)} if self.has_axes else {}
        return {**axes, self.name: class_names(values, classes) if classes else values}

    def title(self, version: str) -> str:
        what = f"{LOOKS[self.name].label}{f', x at {self.azimuth_deg:g}°' * self.has_axes}"
        if self.is_ellipses and self.parts:
            what += f", {self.convention.capitalize()} arrows"
        return f"{version.capitalize()}: {what}"


def phase_tensors(stack: Stack) -> dict[str, FloatArray]:
    value = invariants_of(stack, with_errors=False).value
    return {name: value[name] for name in ("pt_phimin", "pt_phimax", "pt_azimuth", "pt_beta")}


def arrow_controls() -> list[Component]:
    return [
        controls.segments(CONVENTION, "Convention", {"parkinson": "Parkinson", "wiese": "Wiese"}),
        controls.checkboxes(PARTS, "Arrows", PART_NAMES),
    ]


def chosen_convention(visit: Visit) -> Convention:
    return "wiese" if visit.query.text(CONVENTION.key) == "wiese" else "parkinson"


def quantity_controls() -> list[Component]:
    return [
        html.Div(controls.select(_QUANTITY, "Quantity", data=[{"value": key, "label": _NAMES[key]} for key in _NAMES])),
        controls.segments(_DATA, "Data", _VERSIONS),
        html.Div(controls.text(_ROTATE, "Rotate x to azimuth (°)"), id="axes"),
        html.Div(arrow_controls(), id="arrow-settings", className="stack"),
        html.Div(id="quantity-notes"),
        html.Div(threshold_boxes(ClassThresholds), id="thresholds"),
    ]


def chosen_quantity(visit: Visit, keys: Sequence[str], default: str) -> Choice:
    asked, version = visit.query.choice(_QUANTITY.key, [default, *_NAMES]), visit.query.choice(_DATA.key, _VERSIONS)
    sources = {"raw": visit.survey.inventory.stations, "corrected": visit.survey.active}
    shown = {name: [source[key] for key in keys] for name, source in sources.items() if version in (name, "both")}
    azimuth = visit.query.number(_ROTATE.key, shared_azimuth([*shown.values()][-1]))
    return Choice(
        _ELLIPSES.get(asked, asked),
        asked in _ELLIPSES,
        {name: stack_of(each) for name, each in shown.items()},
        azimuth,
        class_thresholds(visit.survey),
        chosen_convention(visit),
        visit.query.choices(PARTS.key, PART_NAMES, ["real"]),
    )


def draw_quantity(visit: Visit, drawing: Drawing, keys: Sequence[str], default: str) -> Choice:
    choice = chosen_quantity(visit, keys, default)
    drawing.set(_QUANTITY, value=visit.query.choice(_QUANTITY.key, [default, *_NAMES]))
    drawing.set(_DATA, value=visit.query.choice(_DATA.key, _VERSIONS))
    drawing.set(_ROTATE, value=visit.query.typed(_ROTATE.key), placeholder=f"{choice.azimuth_deg:g}")
    drawing.set(CONVENTION, value=choice.convention)
    drawing.set(PARTS, value=choice.parts)
    drawing.set("axes", hidden=not choice.has_axes)
    drawing.set("arrow-settings", hidden=not choice.is_ellipses)
    drawing.set("thresholds", hidden=not LOOKS[choice.name].classes)
    draw_thresholds(visit, drawing, ClassThresholds)
    pointing = POINTING[choice.convention]
    hints = [
        descriptions.corrections_over(visit.survey, keys) * ("corrected" in choice.stacks),
        "Raw data are as delivered, with no fix, mask or declination." * ("raw" in choice.stacks),
        f"North is up for ellipses and arrows. Real arrows point {pointing} conductors." * choice.is_ellipses,
    ]
    warnings = descriptions.north_warnings(visit.survey.active[key] for key in keys)
    warnings += descriptions.set_aside_warnings(visit.survey, keys)
    is_decomposed = "corrected" in choice.stacks and any(visit.survey.mt.distortion(key) for key in keys)
    if is_decomposed and choice.name.startswith(("pt", "swift", "bahr", "wal")):
        warnings.append("Decomposed data look more 2D than the ground is. Judge dimensionality by the raw data.")
    drawing.set("quantity-notes", children=controls.notes(hints, warnings))
    return choice
