"""The dialog in which a user says which system flew the lines, which column is which, and how large the errors are."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import count, takewhile
from typing import Any, cast, get_args

import dash_mantine_components as dmc
from dash import html

from core.errors import SondageError
from core.hem.describe import HEADER, TABLE, wired_preset, with_columns_of
from core.hem.lines import LineData
from core.hem.readings import length_channel, readings_of
from core.hem.system import PRESETS, CoilPair, Description, Orientation
from core.survey import edits
from dashboard.components import controls, forms
from dashboard.gate import Visit
from dashboard.page import Action, Control, Drawing, Outcome, Payload, save
from dashboard.pages.em.airborne.choices import flight_of, guess_of

_SOURCE = Control("hem_system")
_NOW = "As now"
_SPARE_ROWS, _FEWEST_ROWS = 1, 6
_PAIR_HEADINGS = "Frequency (Hz)", "Orientation", "Separation (m)", "In-phase", "Quadrature", "Scale"
_ERRORS = {"error_percent": "Error (% of the value)", "error_ppm": "Plus (ppm)", "highest_m": "Flag a bird above (m)"}
_BLANK = CoilPair(math.nan, "HCP", math.nan, "", "", 1.0)


def describe_button() -> Any:
    return controls.command("Describe the system", "choose", f"{_SOURCE.key}={_NOW}")


def system_dialog() -> Any:
    hint = (
        "Use the true frequencies: column names often carry nominal ones. Values are multiplied by the scale, so "
        "coaxial data stored × 4 take 0.25. A pair with neither column is left out."
    )
    body = [
        controls.select(_SOURCE, "Fill in from", searchable=False),
        html.Div(id="system-form"),
        controls.note(hint),
        controls.row(
            controls.button("Save", "describe", id="describe", className="primary"),
            controls.command("Close", "choose", f"{_SOURCE.key}="),
        ),
    ]
    fixed = {"withCloseButton": False, "closeOnEscape": False, "closeOnClickOutside": False, "keepMounted": True}
    return dmc.Modal(forms.form(body), id="system-dialog", title="The airborne system", size="xl", **fixed)


def draw_dialog(visit: Visit, drawing: Drawing, key: str) -> None:
    lines, asked = visit.survey.inventory.lines[key], visit.query.text(_SOURCE.key)
    description = guess_of(visit, key).description
    with suppress(SondageError):
        description = flight_of(visit).description
    sources = {
        _NOW: description.pairs or (_BLANK,),
        HEADER: lines.stated_pairs,
        TABLE: with_columns_of(lines, visit.survey.inventory.coil_pairs),
        **{name: wired_preset(lines, name) for name in PRESETS},
    }
    offered = [name for name, pairs in sources.items() if pairs]
    is_open = asked in offered
    drawing.set("system-dialog", opened=is_open)
    drawing.set("describe", hidden=not visit.can_edit)
    drawing.set(_SOURCE, data=controls.options(offered), value=asked if is_open else None)
    drawing.set("system-form", children=_form(lines, replace(description, pairs=sources[asked])) if is_open else None)


def _form(lines: LineData, description: Description) -> Any:
    def column(name: str, label: str, chosen: str) -> Any:
        return forms.choice(name, label, {"": "(none)", **{each: each for each in lines.channels}}, chosen)

    spare = max(_SPARE_ROWS, _FEWEST_ROWS - len(description.pairs))
    cells: list[Any] = [html.B(each) for each in _PAIR_HEADINGS]
    for row, pair in enumerate((*description.pairs, *[_BLANK] * spare)):
        labels = [f"{heading} of pair {row + 1}" for heading in _PAIR_HEADINGS]
        cells += [
            forms.number(f"frequency-{row}", labels[0], pair.frequency_hz),
            forms.choice(f"coils-{row}", labels[1], {each: each for each in get_args(Orientation)}, pair.orientation),
            forms.number(f"separation-{row}", labels[2], pair.separation_m),
            column(f"inphase-{row}", labels[3], pair.inphase_column),
            column(f"quadrature-{row}", labels[4], pair.quadrature_column),
            forms.number(f"scale-{row}", labels[5], pair.scale),
        ]
    heights = {"height_column": "Bird height above ground", "elevation_column": "Ground elevation"}
    rest = [html.B(label) for label in (*heights.values(), *_ERRORS.values())]
    rest += [column(name, label, getattr(description, name)) for name, label in heights.items()]
    rest += [forms.number(name, label, getattr(description, name)) for name, label in _ERRORS.items()]
    return html.Div([forms.grid(cells, 6), forms.grid(rest, 5)], className="stack", key=repr(description))


def _pairs(payload: Payload) -> Iterable[CoilPair]:
    for row in takewhile(lambda each: f"coils-{each}" in payload, count()):
        coils, inphase, quadrature = (str(payload[f"{name}-{row}"]) for name in ("coils", "inphase", "quadrature"))
        if (inphase or quadrature) and coils in get_args(Orientation):
            frequency, separation = (forms.typed(payload, f"{name}-{row}") for name in ("frequency", "separation"))
            scale = forms.typed(payload, f"scale-{row}", 1.0)
            yield CoilPair(frequency, cast(Orientation, coils), separation, inphase, quadrature, scale)


def _describe(visit: Visit, payload: Payload) -> Outcome:
    key = str(payload.get("flight"))
    lines = visit.survey.inventory.lines.get(key)
    if lines is None:
        raise SondageError("Those lines are no longer in the survey.")
    description = Description(
        tuple(_pairs(payload)),
        str(payload.get("height_column", "")),
        str(payload.get("elevation_column", "")),
        forms.typed(payload, "error_percent", 0.0),
        forms.typed(payload, "error_ppm", 0.0),
        forms.typed(payload, "highest_m", Description.highest_m),
    )
    try:
        readings_of(lines, description)
        if description.elevation_column:
            length_channel(lines, description.elevation_column, "the elevation")
    except SondageError as error:
        raise SondageError(f"{key} cannot be described so: {error}.") from None
    edit = edits.set_entries(edits.Kind.AIRBORNE, {key: description.as_json()}, f"System of {key} described")
    return replace(save(visit, edit), unset=_SOURCE.key)


ACTIONS = {"describe": Action(_describe)}
