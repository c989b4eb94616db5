"""TEM soundings: each one's decay and the smooth model that fits it, and those models side by side."""

from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.arrays import FloatArray
from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.model_tables import layer_table, section_table, tem_fit_table
from core.geography import Position
from core.mt.profiles import ALL_STATIONS, Layout, profiles_of
from core.survey import edits
from core.tem.details import Details, lacks_of
from core.tem.invert import TemModel
from core.tem.masking import usable_gates
from core.tem.sounding import Sounding
from dashboard.components import controls, panels
from dashboard.components.picker import SOUNDING
from dashboard.components.tem_models import tem_job, tem_model, tem_models, tem_section
from dashboard.figures.stitched import stitched_figure
from dashboard.figures.tem import apparent_figure, decay_figure, model_figure
from dashboard.gate import Visit
from dashboard.page import Action, Control, Drawing, Outcome, Page, Payload, save
from dashboard.pages.em import gates

_LINE = Control("tem_line")
_RAMP = Control("ramp", "edit", typed=True)
_PLACE = Control("place", "edit", typed=True)


class _Line(NamedTuple):
    name: str
    keys: tuple[str, ...]
    distance_m: FloatArray


def _layout() -> Component:
    ramp = controls.text(_RAMP, "Ramp time (µs)", placeholder="Not in the file")
    place = controls.text(_PLACE, "Position: lat, lon or east, north (m)", placeholder="Not in the file")
    table = controls.note("For many soundings, add a table of station, lat, lon and ramp_us on the Files page.")
    settings = [
        SOUNDING.layout(),
        html.Div(id="sounding-notes"),
        controls.text(gates.MASKED, "Masked gates", placeholder="Such as 1-3, 25"),
        controls.button("Mask by the rules again", gates.RESET, id=gates.RESET),
        ramp,
        place,
        html.Div(table, id="table-hint"),
        html.Div(controls.select(_LINE, "Section along"), id="lines"),
    ]
    main = [panels.plot("decay", "decay.csv"), panels.plot("section", "section.csv")]
    return panels.workspace(settings, main, [panels.plot("apparent", "decay.csv"), panels.plot("model", "model.csv")])


def _draw(visit: Visit, drawing: Drawing) -> None:
    soundings = visit.survey.soundings
    key = SOUNDING.draw(visit, drawing, soundings)
    sounding, models = soundings[key], tem_models(visit, drawing)
    result = models.get(key) or tem_model(visit, sounding)
    model = None if isinstance(result, str) else result
    drawing.gestures |= {name: {"click": gates.TOGGLE * visit.can_edit} for name in ("decay", "apparent")}
    loop = sounding.loop
    title = f"{key}, {loop.side_x_m:g} × {loop.side_y_m:g} m {loop.array} loop"
    drawing.plot("decay", decay_figure(sounding, model), title)
    drawing.plot("apparent", apparent_figure(sounding, model), "Late-time resistivity")
    drawing.plot("model", model_figure(model), "Smoothest model that fits")
    _draw_gates(visit, drawing, sounding, result)
    _draw_details(visit, drawing, key)
    lines, line = _lines(visit, key)
    drawing.set(_LINE, data=controls.options(lines), value=line.name)
    drawing.set("lines", hidden=len(lines) == 1)
    drawing.set("section-plot", hidden=len(models) < 2)
    if len(models) > 1:
        section = tem_section(visit, models, line.keys, line.distance_m)
        drawing.plot("section", stitched_figure(section, SOUNDING.control.key, key), line.name)


def _draw_gates(visit: Visit, drawing: Drawing, sounding: Sounding, result: TemModel | str) -> None:
    usable = usable_gates(sounding)
    used, warnings = usable if isinstance(result, str) else result.used, [*sounding.notes, *lacks_of(sounding)]
    if (usable & ~used).any():
        warnings.append(f"Masked for standing out from the fit: {gates.as_ranges(usable & ~used)}.")
    if isinstance(result, str):
        warnings.append(f"It cannot be inverted: {result}.")
    elif not result.reached_target:
        warnings.append(f"No layered earth fits within the errors; the best smooth one has RMS {result.rms:.2f}.")
    masking = f"{used.sum()} of {len(used)} gates are used. Flagged, negative, saturated and noisy gates are masked."
    masking += " Click a gate to mask it or use it." * visit.can_edit
    drawing.set("sounding-notes", children=controls.notes([masking], warnings))
    drawing.set(gates.MASKED, value=gates.as_ranges(~used), disabled=not visit.can_edit)
    drawing.set(gates.RESET, hidden=not (visit.can_edit and (sounding.used_by_hand or sounding.masked_by_hand)))


def _lines(visit: Visit, key: str) -> tuple[Collection[str], _Line]:
    """The lines' names; and the line in the URL, else the first that holds the chosen sounding."""
    lines = _lines_through(tuple((name, each.position) for name, each in visit.survey.soundings.items()))
    return lines, lines.get(visit.query.text(_LINE.key)) or next(each for each in lines.values() if key in each.keys)


@lru_cache(maxsize=16)
def _lines_through(positions: tuple[tuple[str, Position], ...]) -> dict[str, _Line]:
    """Found as MT profiles are. Soundings that cannot be put on the map make a line of their own."""
    layout = Layout.of(dict(positions))
    unplaced = tuple(key for key, site in zip(layout.keys, layout.sites, strict=True) if np.isnan(site))
    placed = Layout.of({key: position for key, position in positions if key not in unplaced})
    lines = [
        _Line(
            "All with a position" if name == ALL_STATIONS else f"{each.keys[0]} to {each.keys[-1]}",
            each.keys,
            each.distance_m,
        )
        for name, each in (profiles_of(placed, {}) if placed.keys else {}).items()
    ]
    lines += [_Line("Soundings without a position", unplaced, np.full(len(unplaced), np.nan))] * bool(unplaced)
    return {each.name: each for each in lines}


def _draw_details(visit: Visit, drawing: Drawing, key: str) -> None:
    """What the file states is shown but cannot be changed."""
    stated, shown = visit.survey.inventory.soundings[key], visit.survey.soundings[key]
    ramp, at = 1e6 * shown.gates.ramp_s.max(), shown.position
    drawing.set(
        _RAMP, value=f"{ramp:.6g}" if ramp else "", disabled=bool(stated.gates.ramp_s.any()) or not visit.can_edit
    )
    drawing.set(_PLACE, value=controls.position_text(at), disabled=stated.position.is_known or not visit.can_edit)
    drawing.set("table-hint", hidden=not lacks_of(stated))


def _give_ramp(visit: Visit, payload: Payload) -> Outcome:
    ramp_us = controls.typed_number(payload["value"]) or 0.0
    if not 0 <= ramp_us <= 1e5:
        raise SondageError("A ramp time must lie between 0 and 100,000 µs.")
    return save(visit, edits.set_details(str(payload["sounding"]), Details(ramp_s=ramp_us * 1e-6)))


def _give_place(visit: Visit, payload: Payload) -> Outcome:
    position = controls.typed_position(payload["value"])
    return save(visit, edits.set_details(str(payload["sounding"]), Details(position)))


def _decay(visit: Visit) -> bytes:
    sounding = visit.survey.soundings[SOUNDING.chosen(visit, visit.survey.soundings)]
    return write_csv(tem_fit_table(sounding, tem_model(visit, sounding)))


def _section(visit: Visit) -> bytes:
    _, line = _lines(visit, SOUNDING.chosen(visit, visit.survey.soundings))
    return write_csv(section_table(tem_section(visit, tem_models(visit), line.keys, line.distance_m)))


def _model(visit: Visit) -> bytes:
    key = SOUNDING.chosen(visit, visit.survey.soundings)
    model = tem_model(visit, visit.survey.soundings[key])
    if isinstance(model, str):
        raise SondageError(f"{key} has no model: {model}.")
    return write_csv(layer_table(key, "TEM", model))


PAGE = Page(
    "tem",
    "TEM",
    "A TEM decay, its Occam model, and a section stitched from the models along a line.",
    _layout,
    _draw,
    actions={"ramp": Action(_give_ramp), "place": Action(_give_place), **gates.ACTIONS},
    downloads={"decay.csv": _decay, "model.csv": _model, "section.csv": _section},
    job=tem_job,
)
