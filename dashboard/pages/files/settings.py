"""The dialog in which a user says how one file is to be read: its columns, units and coordinate system."""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import html

from core.errors import FormatError, SondageError
from core.formats.contents import Contents
from core.formats.detect import table_in
from core.formats.field_notes import VALUE_UNITS
from core.formats.options import Context, QuestionError, ReadOptions
from core.formats.tables.columns import Columns
from core.formats.tables.headings import QUANTITIES
from core.formats.tables.table import Table
from core.potential.fields import Grid
from core.survey import edits
from core.survey.view import FileReport
from dashboard.components import controls, forms
from dashboard.gate import Visit
from dashboard.page import Action, Drawing, Outcome, Payload, save

_GRID_UNITS = {"": "As stated", "m": "m", "km": "km", "ft": "ft", "deg": "Degrees"}
_VALUE_UNITS = {"": "As stated", **{each: each for each in VALUE_UNITS}}
_TENSORS = {"impedance": "An impedance", "interstation": "The inter-station tensor M"}
_PREVIEW_ROWS = 5
_MOST_COLUMNS_SHOWN = 60
# Every name that a column can be given, in the spelling of --columns.
_COLUMN_NAMES = [
    name
    for quantity, kind in QUANTITIES.items()
    for name in (
        [quantity]
        if not kind.units or quantity == "value" or "deg" in kind.units
        else [f"{quantity}_{unit}" for unit in kind.units]
    )
]


def settings_dialog() -> Any:
    body = [
        html.Div(id="file-status"),
        html.Div(id="file-preview", className="preview"),
        html.Div(id="file-fields"),
        controls.row(
            controls.button("Read it so", "read-so", id="read-so", className="primary"),
            controls.command("Close", "choose", "file=", id="close-dialog"),
        ),
    ]
    fixed = {"withCloseButton": False, "closeOnEscape": False, "closeOnClickOutside": False, "keepMounted": True}
    return dmc.Modal(forms.form(body), id="file-dialog", size="xl", **fixed)


def draw_settings(visit: Visit, drawing: Drawing) -> None:
    report = _report(visit, visit.query.text("file"))
    drawing.set("file-dialog", opened=report is not None, title=report.origin.name if report else "")
    if report is None:
        drawing.set("file-preview", children=None)
        drawing.set("file-fields", children=None)
        return
    contents, options, table = _examine(visit, report)
    status = (
        f"{report.format}: {report.summary}."
        if not report.problem
        else f"{report.problem[0].upper()}{report.problem[1:]}."
    )
    notes = [controls.note(each, "warning") for each in report.notes]
    guessed = [controls.note("Below is a guess. Check it, and the units above all.")] * report.is_question
    drawing.set(
        "file-status", children=[controls.note(status, "warning" if report.problem else "hint"), *notes, *guessed]
    )
    drawing.set("file-preview", children=_preview(table, options, report.id, visit.can_edit) if table else None)
    drawing.context["file"] = report.id

    fields = contents.fields if contents else ()
    is_grid = any(isinstance(each, Grid) for each in fields) or bool(options.grid_unit)
    system = "Coordinate system of eastings and northings"
    tensor = "interstation" if options.interstation else "impedance"
    inputs = [
        (
            table or is_grid or (contents and contents.soundings),
            forms.text("system", system, value=options.system, placeholder="As stated, or such as EPSG:32611"),
        ),
        (is_grid, forms.labelled_choice("grid_unit", "Unit of the grid's coordinates", _GRID_UNITS, options.grid_unit)),
        (
            fields or report.is_question,
            forms.labelled_choice("value_unit", "Unit of the values", _VALUE_UNITS, options.value_unit),
        ),
        (report.format == "Jones J", forms.labelled_choice("tensor", "The tensor is", _TENSORS, tensor)),
    ]
    # Hidden ones still travel with the action, so that they keep their values.
    shown = [html.Div(each, hidden=not applies) for applies, each in inputs]
    drawing.set(
        "file-fields",
        children=html.Fieldset(shown, className="stack", disabled=not visit.can_edit, key=f"{report.id} {options}"),
    )
    is_idle = not (any(applies for applies, _ in inputs) and visit.can_edit)
    drawing.set("read-so", hidden=is_idle, disabled=is_idle)


def _report(visit: Visit, file_id: str) -> FileReport | None:
    return next((each for each in visit.survey.files if each.id == file_id), None)


def _examine(visit: Visit, report: FileReport) -> tuple[Contents | None, ReadOptions, Table | None]:
    """The file as it reads now, the settings to offer, and its table if it is one."""
    files, origin = visit.store.files(visit.survey.listing.id), report.origin
    contents, options, table = None, report.options, None
    if report.format == "Companion":
        return contents, options, table
    try:
        contents = files.read(origin.name, origin.sha256, options, report.companions)
    except QuestionError as question:
        options = question.guess
    except FormatError:
        pass
    with suppress(FormatError):
        table = table_in(files.data(origin.sha256), files.companion_data(report.companions))
    return contents, options, table


def _preview(table: Table, options: ReadOptions, file_id: str, can_edit: bool) -> Any:
    """The first rows, each column under a list of what it can be."""
    in_force: dict[int, str] = {}
    with suppress(FormatError):
        in_force = {int(column) - 1: name for name, column in Columns(table, Context("", options)).mapping()}
    columns = []
    for index, cells in enumerate(table.cells):
        if index >= _MOST_COLUMNS_SHOWN and index not in in_force:
            continue
        chosen = in_force.get(index, "")
        names = [
            html.Option(name or "(not used)", value=name, selected=name == chosen)
            for name in dict.fromkeys(["", chosen, *_COLUMN_NAMES])
        ]
        marks: dict[str, Any] = {"data-form": f"column-{index + 1}", "aria-label": f"Meaning of {table.label(index)}"}
        rows = [html.B(table.label(index)), *(html.Span(cell or "–") for cell in cells[:_PREVIEW_ROWS])]
        columns.append(html.Div([html.Select(names, key=f"{file_id} {chosen}", disabled=not can_edit, **marks), *rows]))
    return columns


def _read_so(visit: Visit, payload: Payload) -> Outcome:
    report = _report(visit, str(payload.get("file")))
    if report is None:
        raise SondageError("That file is no longer in the survey.")
    columns = [
        (str(name), key.removeprefix("column-")) for key, name in payload.items() if key.startswith("column-") and name
    ]
    if len({name.rpartition("_")[0] if name not in QUANTITIES else name for name, _ in columns}) < len(columns):
        raise SondageError("Two columns have the same meaning. Set one of them to (not used).")
    system, grid_unit, value_unit = (str(payload[key]).strip() for key in ("system", "grid_unit", "value_unit"))
    options = ReadOptions(
        tuple(columns), system, grid_unit, value_unit, payload["tensor"] == "interstation", bool(columns)
    )
    try:
        contents = visit.store.files(visit.survey.listing.id).read(
            report.origin.name, report.origin.sha256, options, report.companions
        )
    except FormatError as error:
        raise SondageError(f"{report.origin.name} cannot be read so: {error}.") from None
    save(visit, edits.set_options(report.id, report.origin.name, options))
    return Outcome(f"{contents.format}: {contents.summary}.", unset="file")


ACTIONS = {"read-so": Action(_read_so)}
