"""The tables under an NFG figure, of sources, enclosed lows and wells, and the small plot beside them."""

import math
from collections.abc import Callable
from typing import Any

from dash import html
from dash.development.base_component import Component

from core.formats.csv_writer import write_csv
from core.formats.field_tables import low_table, source_table, sweep_table, well_table
from core.potential.cautions import LENGTH_IN_DEPTHS, trusted_depth
from core.potential.depths import Source
from core.potential.fields import Grid, Profile
from core.potential.highs import High
from core.potential.lows import OTHER_CAUSES, Low
from core.potential.sources import with_highs
from core.potential.wells import Comparison, PlacedWell, compare
from dashboard.components import controls, panels
from dashboard.components.job_panel import finished_result
from dashboard.components.nfg_findings import Findings
from dashboard.figures.harmonics import curve_figure, wells_histogram
from dashboard.gate import Visit
from dashboard.page import Control, Drawing

_LISTING = Control("listing")
_LISTINGS = {"sources": "Sources", "lows": "Enclosed lows", "wells": "Wells"}
_PLACE = {"headerName": "At (km)", "width": 112}
_COLUMNS: dict[str, dict[str, dict[str, Any]]] = {
    "sources": {
        "number": {"headerName": "", "width": 34},
        "place": _PLACE,
        "nfg": {
            "headerName": "NFG (m)",
            "width": 96,
            "headerTooltip": "The depth of the closed high, at the N in brackets",
        },
        "depth": {
            "headerName": "Refined depth (m)",
            "width": 136,
            "headerTooltip": "With its range, from a simple body fitted to the data",
        },
        "euler": {"headerName": "Euler (m)", "width": 76, "headerTooltip": "Depth (m) by Euler deconvolution"},
        "remarks": {"headerName": "Fitted as", "flex": 1, "minWidth": 120, **panels.WRAPPED},
    },
    "lows": {
        "place": _PLACE,
        "depth": {"headerName": "Depth (m)", "width": 100},
        "rim": {"headerName": "NFG of its rim", "width": 120},
        "run": {"headerName": "Persists over N", "flex": 1},
    },
    "wells": {
        "name": {"headerName": "Well", "flex": 1, "minWidth": 80},
        "place": _PLACE,
        "depth": {"headerName": "Depth (m)", "width": 90},
        "outcome": {"headerName": "Outcome", "width": 90},
        "nfg": {"headerName": "NFG", "width": 70},
        "low": {"headerName": "Over a low", "width": 95},
    },
}


def listing_layout() -> Component:
    tabs = panels.tabs(_LISTING, _LISTINGS, controls.command("CSV", "download", "listing.csv", className="quiet"))
    tables = [panels.table(name, columns, suppressNoRowsOverlay=True) for name, columns in _COLUMNS.items()]
    return html.Div([tabs, html.P(id="listing-note", className="hint"), *tables], className="listing", id="listing-box")


def draw_listing(visit: Visit, drawing: Drawing, findings: Findings, sources: list[tuple[Source, High]] | None) -> None:
    shown = panels.draw_tabs(visit, drawing, _LISTING, {name: [f"{name}-table"] for name in _LISTINGS})
    field = findings.field
    counts = {
        "sources": "…" if sources is None else len(sources),
        "lows": len(findings.lows),
        "wells": len(findings.placed),
    }
    drawing.set(_LISTING, data=[{"value": key, "label": f"{name} ({counts[key]})"} for key, name in _LISTINGS.items()])
    rows = {
        "sources": [_source_row(field, number, *each) for number, each in enumerate(sources or (), 1)],
        "lows": [_low_row(field, each) for each in findings.lows],
        "wells": [_well_row(field, each) for each in findings.wells],
    }
    for name, own in rows.items():
        drawing.table(name, [{"id": str(index), **row} for index, row in enumerate(own)])
    if shown == "wells":
        note = _wells_note(compare(field, findings.wells, findings.lows), findings, len(visit.survey.inventory.wells))
    elif shown == "lows" or sources is None:
        note = OTHER_CAUSES * (shown == "lows")
    else:
        note = "" if sources else "No high of the NFG is borne out by the data as a source."
    drawing.set("listing-note", children=note, hidden=not note)


def draw_detail(visit: Visit, drawing: Drawing, findings: Findings, key: str) -> None:
    """The curve against N, on which a click sets `key`; or the histogram, while the wells are listed."""
    if _shows_wells(visit, findings):
        drawing.plot("detail", wells_histogram(findings.wells), "NFG at the wells")
    else:
        assert findings.settings.harmonics is not None
        drawing.plot("detail", curve_figure(findings.sweep, findings.settings.harmonics, key), "Click to choose N")


def downloads_of(findings_of: Callable[[Visit], Findings]) -> dict[str, Callable[[Visit], bytes]]:
    def listing(visit: Visit) -> bytes:
        findings, shown = findings_of(visit), visit.query.choice(_LISTING.key, _LISTINGS)
        field = findings.field
        if shown == "sources":
            found = finished_result(visit, findings.source_job)
            return write_csv(source_table(field, with_highs(field, findings.settings, found)))
        return write_csv(low_table(field, findings.lows) if shown == "lows" else well_table(field, findings.wells))

    def detail(visit: Visit) -> bytes:
        findings = findings_of(visit)
        return write_csv(
            well_table(findings.field, findings.wells) if _shows_wells(visit, findings) else sweep_table(findings.sweep)
        )

    return {"listing.csv": listing, "detail.csv": detail}


def three_figures(number: float) -> str:
    """As many as a depth is good for; nothing for NaN."""
    return f"{float(f'{number:.3g}'):,.10g}" if math.isfinite(number) else ""


def _shows_wells(visit: Visit, findings: Findings) -> bool:
    return visit.query.text(_LISTING.key) == "wells" and any(math.isfinite(each.nfg) for each in findings.wells)


def _place(field: Profile | Grid, place: complex) -> str:
    """In kilometres, to about a thousandth of the field's length."""
    decimals = max(0, 3 - math.floor(math.log10(LENGTH_IN_DEPTHS * trusted_depth(field) / 1e3)))
    parts = (place.real, place.imag)[: field.value.ndim]
    return ", ".join(f"{round(each / 1e3, decimals) + 0:.{decimals}f}" for each in parts)


def _source_row(field: Profile | Grid, number: int, source: Source, high: High) -> dict[str, Any]:
    remarks = [
        source.shape.capitalize()
        + f", {three_figures(source.size_m)} m across" * (source.size_m > 0)
        + "." * bool(source.shape),
        f"A wide body at {three_figures(source.wide_depth_m)} m fits too." * (source.wide_depth_m > 0),
        source.warning,
    ]
    span = f"{three_figures(source.depth_m)} ({three_figures(source.depth_low_m)}–{three_figures(source.depth_high_m)})"
    return {
        "number": number,
        "place": _place(field, source.place),
        "nfg": f"{three_figures(high.depth_m)} (N {high.harmonics})",
        "depth": span if source.depth_m > 0 else "",
        "euler": three_figures(source.euler_depth_m),
        "remarks": " ".join(filter(None, remarks)),
        "warning": bool(source.warning),
    }


def _low_row(field: Profile | Grid, low: Low) -> dict[str, Any]:
    first, last = low.harmonics
    run = f"{first} to {last}" if last > first else f"only {first}"
    return {"place": _place(field, low.place), "depth": three_figures(low.depth_m), "rim": f"{low.rim:.3g}", "run": run}


def _well_row(field: Profile | Grid, well: PlacedWell) -> dict[str, Any]:
    return {
        "name": well.name,
        "place": _place(field, well.place),
        "depth": f"{well.depth_m:,.10g}" if math.isfinite(well.depth_m) else "",
        "outcome": well.outcome,
        "nfg": round(well.nfg, 2) if math.isfinite(well.nfg) else None,
        "low": "yes" if well.is_over_low else "no",
    }


def _wells_note(comparison: Comparison, findings: Findings, in_survey: int) -> str:
    if not in_survey:
        return "Add a table of wells on the Files page: name, position, depth_m and outcome (producing or dry)."
    sentences = []
    for outcome, group in comparison.groups.items():
        if group.count:
            interval = f" ± {three_figures(group.margin)}" if group.margin >= 0 else ""
            mean = f"mean NFG {group.mean:.3g}{interval} (n = {group.sampled}); " if group.sampled else ""
            sentences.append(f"{outcome.capitalize()}: {mean}{group.over_lows} of {group.count} over a low.")
    if sentences:
        sentences.append(f"Intervals are 95 %. Lows cover {100 * comparison.area_over_lows:.2g} % of the data.")
    if comparison.p >= 0:
        verdict = "differ" if comparison.p < 0.05 else "cannot be told apart"
        sentences.append(f"The two means {verdict} (Welch's p = {comparison.p:.2g}).")
    if away := in_survey - len(findings.placed):
        sentences.append(f"{away} of {in_survey} wells lie outside these data, or in other coordinates.")
    return " ".join(sentences)
