"""The NFG settings and the choice of N, which the section, the volume and the model builder share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.jobs.job import Job
from core.potential.fields import Grid, Profile
from core.potential.harmonics import Sweep, choose_harmonics, sweep_harmonics
from core.potential.highs import search_settings
from core.potential.nfg import NfgSettings, default_max_depth, length_and_intervals
from core.potential.series import COEFFICIENT_RULES
from core.potential.wells import PlacedWell, harmonics_by_well
from dashboard.components import controls
from dashboard.components.field_picker import FIELD
from dashboard.components.pending import awaited
from dashboard.gate import Visit
from dashboard.page import Control, Drawing

_SMOOTHING = Control("mu", slider="linear")
_POWER = Control("nu")
_COEFFICIENTS = Control("coefficients")
_POWERS = "1", "0.5", "2", "4"
_BY_RULE, _BY_HAND, _BY_WELL = "rule", "hand", "well "
_FORMER_KEY = "n"
"""Once the N of both the section and the volume, and still in links."""
_MOST_QUICK_NODES = 400_000
_MOST_QUICK_BLANKS = 10_000
_MOST_QUICKLY_SWEPT_NODES = 7_000


@dataclass(frozen=True)
class NfgControls:
    """Each page has an N of its own, since one N means another wavelength on another length."""

    key: str
    depth_key: str = "depth"
    resets: str = ""
    """Keys that a new N makes void."""

    @property
    def _harmonics(self) -> Control:
        return Control(self.key, slider="linear", resets=self.resets)

    @property
    def _chooser(self) -> Control:
        return Control("n_by", resets=",".join(filter(None, (_FORMER_KEY, self.key, self.resets))))

    @property
    def _depth(self) -> Control:
        return Control(self.depth_key, slider="linear")

    def layout(self, is_live: bool = True) -> list[Any]:
        """`is_live` says whether μ, on which the whole curve depends, acts while it is dragged."""
        smoothing: Any = controls.slider(_SMOOTHING, "Smoothing μ", min=0, max=4, step=0.25)
        smoothing.children[1].updatemode = "drag" if is_live else "mouseup"
        return [
            controls.slider(self._harmonics, "Harmonics N", min=2, step=1),
            controls.select(self._chooser, "N chosen by", searchable=False),
            smoothing,
            controls.slider(self._depth, "Depth range", is_range=True, min=0),
        ]

    def settings(self, visit: Visit, drawing: Drawing, field: Profile | Grid) -> NfgSettings:
        """All but N."""
        query, length = visit.query, length_and_intervals(field)[0]
        smoothing, power = query.number(_SMOOTHING.key, 2, 0, 4), query.choice(_POWER.key, _POWERS)
        coefficients = query.choice(_COEFFICIENTS.key, COEFFICIENT_RULES)
        top, bottom = query.numbers(self.depth_key, 2) or (0, 0)
        if not 0 <= top < bottom:
            top, bottom = 0, default_max_depth(field)
        step = float(f"{length / 400:.1g}")
        limits = {"max": max(round(length / 2 / step) * step, bottom), "step": step, "minRange": step}
        drawing.set(self._depth, value=[top, bottom], **limits)
        drawing.set(_SMOOTHING, value=smoothing)
        drawing.set(_POWER, value=power)
        drawing.set(_COEFFICIENTS, value=coefficients)
        drawing.set(controls.readout(_SMOOTHING), children=f"{smoothing:g}")
        drawing.set(controls.readout(self._depth), children=f"{top:,g} to {bottom:,g} m")
        return NfgSettings(None, smoothing, float(top), float(bottom), None, float(power), coefficients)

    def choose(
        self, visit: Visit, drawing: Drawing, field: Profile | Grid, settings: NfgSettings, wells: Sequence[PlacedWell]
    ) -> tuple[NfgSettings, Sweep, str]:
        """The settings with N, the curve, and the ground for the choice. An N in the address goes before all."""
        searched = search_settings(field, settings)
        is_quick = is_small(field) and (isinstance(field, Profile) or field.value.size <= _MOST_QUICKLY_SWEPT_NODES)
        sweep = awaited(visit, drawing, Job(sweep_harmonics, (field, searched), is_quick), "Trying each N")
        choice, by = choose_harmonics(field, sweep), _BY_RULE
        harmonics, ground = choice.harmonics, choice.ground
        offered = {_BY_WELL + well.name: well for well in wells if well.depth_m > 0}
        if well := offered.get(visit.query.text(self._chooser.key)):
            job = Job(harmonics_by_well, (field, searched, well), isinstance(field, Profile))
            matched, words = awaited(visit, drawing, job, "Matching the well")
            harmonics, ground = (matched, words) if matched else (harmonics, f"{words} {ground}")
            by = _BY_WELL + well.name
        labels = {_BY_RULE: "The published rule", **{key: f"Well {each.name}" for key, each in offered.items()}}
        if (given := self._given(visit, drawing, field)) not in (None, harmonics):
            harmonics, by, labels = given or harmonics, _BY_HAND, {**labels, _BY_HAND: "Hand"}
            ground = f"N = {harmonics} is set by hand. {ground}"
        drawing.set(self._chooser, data=[{"value": key, "label": label} for key, label in labels.items()], value=by)
        drawing.set(self._harmonics, max=max(int(sweep.harmonics[-1]), harmonics), value=harmonics)
        drawing.set(controls.readout(self._harmonics), children=str(harmonics))
        return replace(settings, harmonics=harmonics), sweep, ground

    def _given(self, visit: Visit, drawing: Drawing, field: Profile | Grid) -> int | None:
        query = visit.query
        # The former key holds only for the field that the link names.
        is_named = FIELD.key in drawing.context and query.text(FIELD.key) in ("", drawing.context[FIELD.key])
        given = query.number(self.key, query.number(_FORMER_KEY, math.nan) if is_named else math.nan)
        return None if math.isnan(given) else round(min(max(given, 2), length_and_intervals(field)[1]))


def is_small(field: Profile | Grid) -> bool:
    """Whether its NFG is quick enough to be worked out in the request."""
    return bool(field.value.size <= _MOST_QUICK_NODES and np.isnan(field.value).sum() <= _MOST_QUICK_BLANKS)


def more_settings(*others: Any) -> Any:
    rare = [
        controls.segments(_POWER, "Power of the gradient ν", {each: each for each in sorted(_POWERS)}),
        controls.segments(_COEFFICIENTS, "Coefficients", {each: each.capitalize() for each in COEFFICIENT_RULES}),
    ]
    return controls.folded("More settings", *rare, *others)
