"""The field and the NFG settings, which the section and the volume share."""

from collections.abc import Mapping
from typing import Any

from core.errors import SondageError
from core.potential.fields import Field, Grid, Profile
from core.potential.nfg import NfgSettings, default_max_depth, length_and_intervals, published_harmonics
from core.potential.sampling import evenly_sampled
from dashboard.components import controls
from dashboard.gate import Visit
from dashboard.page import Control, Drawing

_FIELD = Control("field", resets="line,n,depth,levels,slice")
_HARMONICS = Control("n", slider="linear")
_SMOOTHING = Control("mu", slider="linear")
_DEPTH = Control("depth", slider="linear")
_MOST_HARMONICS_OFFERED = 200


def nfg_controls() -> list[Any]:
    return [
        controls.select(_FIELD, "Field"),
        controls.slider(_HARMONICS, "Harmonics N", min=2, step=1),
        controls.slider(_SMOOTHING, "Smoothing μ", min=0, max=4, step=0.25),
        controls.slider(_DEPTH, "Depth range", is_range=True, min=0),
        controls.note("Highs move up or down as N changes. Trust only a depth that holds over a range of N."),
    ]


def chosen_field(visit: Visit, drawing: Drawing, fields: Mapping[str, Field], when_empty: str) -> Profile | Grid:
    if not fields:
        raise SondageError(when_empty)
    key = visit.query.choice(_FIELD.key, fields)
    if visit.query.text(_FIELD.key) not in ("", key):
        drawing.set("banner", children=f"{visit.query.text(_FIELD.key)} cannot be shown on this page; this is {key}.")
    drawing.set(_FIELD, data=controls.options(fields), value=key)
    field = evenly_sampled(fields[key])
    drawing.set("field-notes", children=[controls.note(text, "warning") for text in field.notes])
    return field


def chosen_settings(visit: Visit, drawing: Drawing, field: Profile | Grid) -> NfgSettings:
    length, intervals = length_and_intervals(field)
    harmonics = round(visit.query.number(_HARMONICS.key, published_harmonics(field), 2, intervals))
    smoothing = visit.query.number(_SMOOTHING.key, 2, 0, 4)
    top, bottom = visit.query.numbers(_DEPTH.key, 2) or (0, 0)
    if not 0 <= top < bottom:
        top, bottom = 0, default_max_depth(field)
    step = float(f"{length / 400:.1g}")
    drawing.set(_HARMONICS, max=max(min(intervals, _MOST_HARMONICS_OFFERED), harmonics), value=harmonics)
    drawing.set(_SMOOTHING, value=smoothing)
    drawing.set(_DEPTH, max=max(round(length / 2 / step) * step, bottom), step=step, minRange=step, value=[top, bottom])
    drawing.set(controls.readout(_HARMONICS), children=str(harmonics))
    drawing.set(controls.readout(_SMOOTHING), children=f"{smoothing:g}")
    drawing.set(controls.readout(_DEPTH), children=f"{top:,g} to {bottom:,g} m")
    return NfgSettings(harmonics, smoothing, float(top), float(bottom))
