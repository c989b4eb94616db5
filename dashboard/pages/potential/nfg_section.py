"""The NFG section under a profile, or under a line drawn on a grid."""

import re
from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.formats.csv_writer import stacked, write_csv
from core.formats.field_tables import grid_table, nfg_table
from core.formats.grids.geotiff import write_geotiff
from core.formats.grids.surfer import write_surfer_ascii
from core.potential.fields import Grid, Profile
from core.potential.harmonics import lows_at
from core.potential.nfg import NfgSettings, Section, length_and_intervals, nfg_section
from core.potential.wells import placed_wells
from dashboard.components import controls, panels
from dashboard.components.field_picker import FIELD, chosen_key, prepared_field
from dashboard.components.nfg_controls import NfgControls, more_settings
from dashboard.components.nfg_findings import Findings
from dashboard.components.nfg_listing import downloads_of, draw_detail, draw_listing, listing_layout
from dashboard.components.pending import page_with_jobs
from dashboard.figures.nfg import section_figure, sections_figure
from dashboard.gate import Visit
from dashboard.page import Control, Drawing
from dashboard.pages.potential.lines import LINE_ACTIONS, chosen_profile, line_controls

_EXPORTS = {"Surfer": "grid.grd", "GeoTIFF": "grid.tif"}
_NFG = NfgControls("section_n")
_SECTIONS = Control("sections")
_COMPARE = Control("compare", typed=True)
_VIEWS = {"one": "One N", "several": "Several N"}
_MOST_COMPARED = 6


def _layout() -> Component:
    exports = controls.row(*(controls.command(f"Grid as {kind}", "download", name) for kind, name in _EXPORTS.items()))
    settings = [
        controls.select(FIELD, "Field"),
        line_controls(),
        *_NFG.layout(),
        html.Div(controls.text(_COMPARE, f"Up to {_MOST_COMPARED} values of N"), id="compare-box"),
        html.Div(id="field-notes"),
        more_settings(html.Div(exports, id="grid-exports")),
    ]
    side = [panels.plot("grid", "grid.csv"), panels.plot("detail", "detail.csv")]
    main = [panels.tabs(_SECTIONS, _VIEWS), panels.plot("section", "section.csv"), listing_layout()]
    return panels.workspace(settings, main, side)


def _findings(visit: Visit, drawing: Drawing) -> tuple[Findings, str]:
    """With the title of the profile."""
    key = chosen_key(visit, drawing, visit.survey.inventory.fields)
    for only_for_grids in ("grid-plot", "line-box", "grid-exports"):
        drawing.set(only_for_grids, hidden=isinstance(visit.survey.inventory.fields[key], Profile))
    field, name = prepared_field(visit, drawing, key).residual, ""
    if isinstance(field, Grid):
        field, name = chosen_profile(visit, drawing, key, field)
    wells = placed_wells(field, visit.survey.inventory.wells)
    chosen = _NFG.choose(visit, drawing, field, _NFG.settings(visit, drawing, field), wells)
    return Findings(field, *chosen, wells), f"{name} on {field.name}" if name else field.name


def _sections(visit: Visit, drawing: Drawing, findings: Findings) -> list[tuple[NfgSettings, Section]]:
    profile, chosen = findings.field, findings.settings.harmonics
    assert isinstance(profile, Profile)
    assert chosen is not None
    view = panels.draw_tabs(visit, drawing, _SECTIONS, {"one": [], "several": ["compare-box"]})
    most = length_and_intervals(profile)[1]
    typed = [int(each) for each in re.findall(r"\b\d{1,5}\b", visit.query.text(_COMPARE.key)) if 2 <= int(each) <= most]
    around = sorted({min(max(round(chosen * share), 2), most) for share in (0.6, 0.8, 1, 1.25)})
    drawing.set(_COMPARE, value=", ".join(map(str, typed[:_MOST_COMPARED])), placeholder=", ".join(map(str, around)))
    shown = [chosen] if view == "one" else typed[:_MOST_COMPARED] or around
    return [(own, nfg_section(profile, own)) for own in (replace(findings.settings, harmonics=each) for each in shown)]


def _draw(visit: Visit, drawing: Drawing) -> None:
    findings, title = _findings(visit, drawing)
    profile, sections = findings.field, _sections(visit, drawing, findings)
    assert isinstance(profile, Profile)
    sources = findings.sources(visit, drawing)
    marks = findings.marks(sources)
    if [own for own, _ in sections] == [findings.settings]:
        figure = section_figure(profile, sections[0][1], marks)
    else:
        each_own = [replace(marks, lows=lows_at(profile, own, findings.sweep)) for own, _ in sections]
        figure = sections_figure(title, [section for _, section in sections], each_own)
    drawing.plot("section", figure, f"{title}, N = {', '.join(str(own.harmonics) for own, _ in sections)}")
    draw_detail(visit, drawing, findings, _NFG.key)
    draw_listing(visit, drawing, findings, sources)
    findings.finish(drawing, sources)


def _section_file(visit: Visit) -> bytes:
    sections = [section for _, section in _sections(visit, Drawing(), _findings(visit, Drawing())[0])]
    if len(sections) == 1:
        return write_csv(nfg_table(sections[0]))
    return write_csv(
        stacked([{**nfg_table(each), "harmonics": np.full(each.nfg.size, each.harmonics)} for each in sections])
    )


def _grid(visit: Visit) -> Grid:
    field = prepared_field(visit, Drawing(), chosen_key(visit, Drawing(), visit.survey.inventory.fields)).residual
    if not isinstance(field, Grid):
        raise SondageError(f"{field.name} is not a grid.")
    return field


PAGE = page_with_jobs(
    (
        "nfg-section",
        "NFG section",
        "The normalized full gradient under a line. A high moves with N: read depths from the table of sources.",
    ),
    _layout,
    _draw,
    {
        "section.csv": _section_file,
        "grid.csv": lambda visit: write_csv(grid_table(_grid(visit))),
        "grid.grd": lambda visit: write_surfer_ascii(_grid(visit)),
        "grid.tif": lambda visit: write_geotiff(_grid(visit)),
        **downloads_of(lambda visit: _findings(visit, Drawing())[0]),
    },
    LINE_ACTIONS,
)
