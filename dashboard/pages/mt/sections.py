"""Pseudo-sections along a profile."""

from functools import partial

import numpy as np
from dash.development.base_component import Component

from core.arrays import ComplexArray, FloatArray
from core.formats.csv_writer import Columns, write_csv
from core.mt.dimensionality.classes import ClassThresholds
from core.mt.profiles import MtProfile
from core.mt.stack import Stack
from dashboard.components import panels
from dashboard.components.picker import STATION, chosen_profile, draw_profile, profile_picker
from dashboard.components.quantity import Choice, chosen_quantity, draw_quantity, phase_tensors, quantity_controls
from dashboard.components.thresholds import threshold_actions
from dashboard.figures.quantities import LOOKS, Scale
from dashboard.figures.sections import ellipse_periods, ellipse_section, pseudo_section
from dashboard.gate import Visit
from dashboard.page import Drawing, Page

_DEFAULT = "rho_determinant"
_VERSIONS = "raw", "corrected"


def _layout() -> Component:
    return panels.workspace(
        [profile_picker(), STATION.layout(), *quantity_controls()],
        [panels.plot(each, f"{each}.csv") for each in _VERSIONS],
    )


def _default(visit: Visit, profile: MtProfile) -> str:
    """The determinant, which no rotation changes, unless the stations have no diagonals to make it from."""
    whole = (np.isfinite(visit.survey.active[key].impedance.value).all(axis=(1, 2)).any() for key in profile.keys)
    return _DEFAULT if any(whole) else "rho_xy"


def _periods(choice: Choice, profile: MtProfile) -> FloatArray:
    periods = next(iter(choice.stacks.values())).common_periods()
    return ellipse_periods(profile.distance_m, periods) if choice.is_ellipses else periods


def _draw(visit: Visit, drawing: Drawing) -> None:
    profile = draw_profile(visit, drawing).placed()
    selected = STATION.draw(visit, drawing, profile.keys, is_some=True)
    choice = draw_quantity(visit, drawing, profile.keys, _default(visit, profile))
    periods = _periods(choice, profile)
    stacks = {version: each.at(periods) for version, each in choice.stacks.items()}
    values = {version: choice.values(each) for version, each in stacks.items()}
    scale = Scale.spanning(LOOKS[choice.name], list(values.values()))
    frame = profile.keys, profile.distance_m, periods
    for version in _VERSIONS:
        drawing.set(f"{version}-plot", hidden=version not in stacks)
    for version, stack in stacks.items():
        if choice.is_ellipses:
            figure = ellipse_section(
                *frame, phase_tensors(stack), values[version], scale, _arrows(choice, stack), selected
            )
        else:
            figure = pseudo_section(*frame, values[version], scale, selected)
        drawing.plot(version, figure, f"{choice.title(version)}; {profile.name}, towards {profile.azimuth_deg:.0f}°")
    if not any(np.isfinite(each).any() for each in values.values()):
        drawing.set("banner", children="These stations lack the components that this quantity needs, in these axes.")


def _arrows(choice: Choice, stack: Stack) -> dict[str, ComplexArray]:
    """Those longer than their error."""
    tipper = stack.tipper * (-1 if choice.convention == "parkinson" else 1)
    error, arrows = np.linalg.norm(stack.tipper_error, axis=-1), {}
    for part in choice.parts if np.isfinite(tipper).any() else ():
        vector = (tipper.real if part == "real" else tipper.imag) @ [1j, 1]
        arrows[part.capitalize()] = np.where(np.abs(vector) < error, np.nan, vector)
    return arrows


def _numbers(version: str, visit: Visit) -> bytes:
    profile = chosen_profile(visit).placed()
    choice = chosen_quantity(visit, profile.keys, _default(visit, profile))
    periods = _periods(choice, profile)
    stack = choice.stack(version).at(periods)
    where: Columns = {
        "station": [key for key in profile.keys for _ in periods],
        "distance_m": np.repeat(profile.distance_m, len(periods)),
        "period_s": stack.period_s.ravel(),
    }
    return write_csv({**where, **choice.columns(stack)})


PAGE = Page(
    "sections",
    "Pseudo-sections",
    "Any quantity along a profile against period. Vertical stripes in resistivity but not in phase are static shift.",
    _layout,
    _draw,
    threshold_actions(ClassThresholds),
    {f"{each}.csv": partial(_numbers, each) for each in _VERSIONS},
)
