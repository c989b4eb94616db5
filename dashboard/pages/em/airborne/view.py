"""The airborne page's layout, and what fills it."""

import re
from dataclasses import replace

import dash_mantine_components as dmc
import numpy as np
from dash import html
from dash.development.base_component import Component

from core.hem.describe import HEADER, TABLE
from core.hem.flight import Flight
from core.hem.invert import REASONS
from core.hem.slices import Inverted, thinned
from core.hem.sounding import fit_sounding
from core.inversion.section import colour_limits
from dashboard.components import controls, panels
from dashboard.components.job_panel import follow_job
from dashboard.components.picker import Picker
from dashboard.figures.airborne.channels import profile_figure, sounding_figure
from dashboard.figures.airborne.maps import panel_maps, path_map
from dashboard.figures.airborne.volumes import MOST_LINES, curtain_figure, stack_figure
from dashboard.figures.resistivity import Limits
from dashboard.figures.stitched import stitched_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing
from dashboard.pages.em.airborne import choices
from dashboard.pages.em.airborne.choices import DEPTHS, FLIGHT, MORE_LINES, READING, SCOPE, Choices
from dashboard.pages.em.airborne.colours import COLOUR, colour_titles, colouring_of
from dashboard.pages.em.airborne.system import describe_button, draw_dialog, system_dialog

_VIEW = Control("hem_view")
_SCALE = Control("hem_colours", typed=True)
_VIEWS = {
    "data": "Data",
    "apparent": "Quick look",
    "section": "Section",
    "stack": "All lines",
    "slices": "Slices",
    "volume": "3D",
}
_NUMBERS_OF_VIEWS = {"data": "line.csv", "apparent": "apparent.csv", "section": "section.csv", "slices": "slices.csv"}
_LABELS = {
    "layers": "Layers",
    "depth_m": "Depth (m)",
    "target_rms": "Target RMS",
    "iterations": "Iterations",
    "start": "Start model",
    "prior": "Prior model",
    "smoothing_m": "Smooth along (m)",
}
_MOST_SECTION_COLUMNS = 900
_MOST_MAP_NODES_A_SIDE = 180


def layout() -> Component:
    placeholders = {"start": "Apparent", "prior": "None"}
    boxes = [
        controls.text((choices.NUMBERS | choices.MODELS)[name], label, placeholder=placeholders.get(name))
        for name, label in _LABELS.items()
    ]
    rare = [
        html.Div([*boxes, controls.text(_SCALE, "Colour scale (Ω·m)", placeholder="Such as 1 300")], className="pair"),
        controls.note("A model is a resistivity, or resistivities and thicknesses in turn: 100 20 5."),
    ]
    exports = [
        controls.command("Models, CSV", "download", "models.csv"),
        controls.command("Slices, GeoTIFF", "download", "slices.zip"),
    ]
    described = [
        Picker(READING, "Line", "").layout(),
        html.Div(controls.text(DEPTHS, "Slice depths (m)"), id="slice-depths"),
        controls.select(COLOUR, "Colour the map by"),
        controls.segments(SCOPE, "Invert", choices.SCOPES),
        html.Div(dmc.MultiSelect(id=MORE_LINES.id, label="This line and", size="xs", searchable=True), id="more-lines"),
        controls.row(*exports),
        controls.folded("Inversion settings", *rare),
    ]
    settings = [
        html.Div(controls.select(FLIGHT, "Line data"), id="flights"),
        describe_button(),
        html.Div(described, id="described", className="stack"),
        system_dialog(),
    ]
    main = [panels.plot(name, _NUMBERS_OF_VIEWS.get(name, "models.csv")) for name in _VIEWS]
    side = [panels.plot("path", "map.csv"), html.Div(id="findings", className="findings")]
    return panels.workspace(settings, [panels.tabs(_VIEW, _VIEWS), *main, panels.plot("reading", "sounding.csv")], side)


def draw(visit: Visit, drawing: Drawing) -> None:
    key, held = choices.flight_key(visit), visit.survey.inventory.lines
    drawing.context[FLIGHT.key] = key
    drawing.set(FLIGHT, data=controls.options(held), value=key)
    drawing.set("flights", hidden=len(held) == 1)
    drawing.set("described", hidden=True)
    if not follow_job(visit, drawing, choices.WARM_UP, "Preparing the inversion, once after installing"):
        drawing.set("describe", hidden=True)
        drawing.set("columns", className="columns stale")
        return
    draw_dialog(visit, drawing, key)
    chosen, view = choices.choices_of(visit), visit.query.choice(_VIEW.key, _VIEWS)
    _draw_controls(visit, drawing, chosen, view)
    inverted = None
    if chosen.scope != "sounding":
        label = f"Inverting {len(chosen.job.arguments[0].height_m):,} soundings"
        inverted = chosen.inverted(models) if (models := follow_job(visit, drawing, chosen.job, label)) else None
    colouring = colouring_of(visit.query, chosen.flight, inverted)
    # With its unit, a label would be cut short before its frequency.
    titles = {each: re.sub(r" \(.*\)", "", title) for each, title in colour_titles(chosen.flight).items()}
    drawing.set(COLOUR, data=[{"value": each, "label": title} for each, title in titles.items()], value=colouring.key)
    path = path_map(chosen.flight, colouring.values, colouring.title, colouring.is_resistivity, chosen.row, READING.key)
    drawing.plot("path", path, "Flight path")
    shown = _draw_view(visit, drawing, chosen, view, inverted)
    for name in _VIEWS:
        drawing.set(f"{name}-plot", hidden=name != shown)
    drawing.set("reading-plot", hidden=shown not in ("data", "section"))
    if shown in ("data", "section"):
        fit = fit_sounding(chosen.flight, chosen.row, chosen.settings)
        outcome = f"not inverted: {fit.reason}" if fit.reason else f"RMS {fit.rms:.2f}"
        missed = not fit.reason and not chosen.settings.is_met_by(np.array(fit.rms))
        drawing.plot(
            "reading", sounding_figure(fit), f"Row {chosen.row + 1}, {outcome}" + ", above the target" * missed
        )
    if shown != view and chosen.scope == "sounding":
        drawing.set("banner", children=f"{_VIEWS[view]} needs models. Under Invert, choose Lines or Everything.")
    notes = [*_findings(chosen.flight), *_outcome(chosen, inverted), *_source(visit, key)]
    drawing.set("findings", children=notes)


def _draw_controls(visit: Visit, drawing: Drawing, chosen: Choices, view: str) -> None:
    rows_by_line = chosen.flight.lines.rows_by_line
    # The chosen sounding stands for its line, so that one setting holds both.
    rows = {label: choices.middle_row(each) for label, each in rows_by_line.items()} | {chosen.line: chosen.row}
    lines = [{"value": str(row + 1), "label": label or "(unnamed)"} for label, row in rows.items()]
    drawing.set(READING, data=lines, value=str(chosen.row + 1))
    drawing.steps = READING.key
    drawing.set("described", hidden=False)
    drawing.set(_VIEW, value=view)
    drawing.set(SCOPE, value=chosen.scope)
    listed = {choices.listed_as(label): label for label in rows_by_line}
    drawing.set(
        MORE_LINES,
        data=[{"value": value, "label": label} for value, label in listed.items()],
        value=list(map(choices.listed_as, chosen.more_lines)),
    )
    drawing.set("more-lines", hidden=chosen.scope != "lines" or len(rows) == 1)
    drawing.set("slice-depths", hidden=view != "slices")
    drawing.set(DEPTHS, value=visit.query.text(DEPTHS.key))
    drawing.set(_SCALE, value=" ".join(f"{each:g}" for each in _asked_limits(visit) or ()))
    for name, control in choices.NUMBERS.items():
        drawing.set(control, value=f"{getattr(chosen.settings, name):g}")
    for name, control in choices.MODELS.items():
        typed, model = visit.query.text(control.key), getattr(chosen.settings, name)
        drawing.set(control, value=typed, error="Not a model, so not used" if typed and not model else None)


def _draw_view(visit: Visit, drawing: Drawing, chosen: Choices, view: str, inverted: Inverted | None) -> str:
    """Gives the view that it drew: the data, while there are no models for the one asked for."""
    flight, line = chosen.flight, f"Line {chosen.line}" if chosen.line else chosen.flight.lines.name
    one_line = replace(chosen, scope="lines", more_lines=())
    if view == "section" and not inverted and chosen.scope != "sounding" and one_line.job.is_quick:
        inverted = one_line.inverted(models) if (models := visit.runner.ensure(one_line.job).result) else None
    is_placed = np.isfinite(flight.lines.easting_m).any()
    if view == "apparent" and is_placed:
        apparent = {pair.label: flight.apparent(index)[0] for index, pair in enumerate(flight.description.pairs)}
        _draw_maps(drawing, view, flight, apparent, _asked_limits(visit), "Apparent resistivity")
        return view
    if view in ("data", "apparent") or inverted is None or not (is_placed or view == "section"):
        drawing.plot("data", profile_figure(flight, chosen.line_rows, chosen.row, READING.key), line)
        return "data"
    limits = _asked_limits(visit) or inverted.colour_limits()
    if view == "section":
        section = inverted.section(chosen.line, _MOST_SECTION_COLUMNS)
        nearest = min(section.keys, key=lambda each: abs(int(each) - chosen.row - 1))
        part = f", {len(section.keys):,} of {len(chosen.line_rows):,} soundings shown"
        title = line + part * (len(section.keys) < len(chosen.line_rows))
        drawing.plot(view, stitched_figure(section, READING.key, nearest, limits), title)
    elif view == "slices":
        depths = choices.slice_depths(visit.query, inverted)
        drawing.set(DEPTHS, placeholder=" ".join(f"{each:g}" for each in depths))
        slices = {f"{each:g} m deep": inverted.at_depth(each) for each in depths}
        _draw_maps(drawing, view, flight, slices, limits, "Resistivity")
    else:
        labels = inverted.lines()
        some = [labels[index] for index in thinned(np.arange(len(labels)), MOST_LINES)]
        figure = (stack_figure if view == "stack" else curtain_figure)(inverted, some, limits)
        drawing.plot(view, figure, f"{flight.lines.name}, {len(some)} of {len(flight.lines.rows_by_line)} lines")
    return view


def _draw_maps(
    drawing: Drawing, view: str, flight: Flight, maps: dict[str, np.ndarray], limits: Limits | None, quantity: str
) -> None:
    gridder = choices.gridder_of(flight.lines, _MOST_MAP_NODES_A_SIDE)
    grids = {caption: np.exp(gridder.grid(np.log(values))) for caption, values in maps.items()}
    limits = limits or colour_limits(np.array(list(grids.values())))
    blank = "the signal is too weak" if view == "apparent" else "the data do not reach"
    figure = panel_maps(gridder.easting_m, gridder.northing_m, grids, limits, f"{quantity} (Ω·m)")
    drawing.plot(view, figure, f"{quantity}, blank where {blank}")


def _asked_limits(visit: Visit) -> Limits | None:
    low, high = visit.query.numbers(_SCALE.key, 2) or (0, 0)
    return (low, high) if 1e-3 <= low < high <= 1e6 else None


def _findings(flight: Flight) -> list[Component]:
    notes = [controls.note(each, "warning") for each in flight.warnings]
    notes += [_pointing_at(flagged, f"with {what}") for what, flagged in flight.flags.items() if flagged.any()]
    return notes or [controls.note("The checks find nothing: no dummies, negative values, high bird or odd pair.")]


def _outcome(chosen: Choices, inverted: Inverted | None) -> list[Component]:
    if inverted is None:
        return []
    models = inverted.models
    fitting = np.count_nonzero(chosen.settings.is_met_by(models.rms))
    blank = [
        _pointing_at(inverted.spread(models.reason == code) == 1, f"not inverted: {REASONS[code]}")
        for code in np.flatnonzero(np.bincount(models.reason)[1:]) + 1
    ]
    summary = f"{fitting:,} of {len(models.rms):,} soundings reach RMS {chosen.settings.target_rms:g}."
    return [*blank, controls.note(summary, "hint" if fitting >= 0.8 * len(models.rms) else "warning")]


def _pointing_at(rows: np.ndarray, words: str) -> Component:
    first = controls.link("Show", **{READING.key: str(rows.argmax() + 1)})
    return html.P([f"{rows.sum():,} sounding{'s' * int(rows.sum() > 1)} {words}. ", first], className="warning")


def _source(visit: Visit, key: str) -> list[Component]:
    source = choices.guess_of(visit, key).source
    origins = {choices.SAVED: "as described here", TABLE: "from the system table", HEADER: "from the file's header"}
    guessed = f"The system is the preset {source}, guessed from the column names. Check its true frequencies."
    is_table_unused = bool(visit.survey.inventory.coil_pairs) and source not in (TABLE, choices.SAVED)
    unused = "The survey's system table names columns that these data lack, so it is not used." * is_table_unused
    if source in origins:
        return controls.notes([f"The system is {origins[source]}."], [unused])
    return controls.notes([], [guessed, unused])
