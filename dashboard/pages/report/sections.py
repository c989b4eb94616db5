"""The sections that have been computed, each with its settings.

2D runs belong to the survey. The others' settings live in the address and their results in the cache, so each is
looked for with the settings of the view that the report was asked from, and then with the defaults.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from dash import html

from core.errors import SondageError
from core.survey.potential import profiles_of
from core.survey.runs import kept_result, runs_of
from core.tem.invert import TemSettings
from dashboard.components import controls, descriptions
from dashboard.components.field_picker import FIELD
from dashboard.components.picker import PROFILE, STATION, chosen_profile
from dashboard.figures.stitched import stitched_figure
from dashboard.figures.style import Figure
from dashboard.figures.two_d import station_misfit_figure
from dashboard.gate import Visit
from dashboard.page import Control
from dashboard.pages.em import airborne, tem
from dashboard.pages.em.airborne.choices import FLIGHT, choices_of
from dashboard.pages.em.mt_1d import models as mt_1d
from dashboard.pages.mt_2d.results import model_plots, run_notes
from dashboard.pages.potential import nfg_section, nfg_volume
from dashboard.pages.report.document import plot
from dashboard.pages.report.viewing import View, at

Settings = Mapping[str, str]
Found = Iterator[tuple[str, list[Any]]]
"""Sections by their headings."""

_SCOPE = (
    "Making a report computes no section. Every finished 2D run is here. Other sections are here if the app has "
    "computed them from this revision's data: with the settings of the view that the report was made from, or else "
    "with the defaults. Those computed with other settings, and 3D views, are not."
)
_PALE = "pale is below the depth of investigation"
_HEM_SETTINGS = {
    "hem_layers": "layers",
    "hem_depth": "depth (m)",
    "hem_target": "target RMS",
    "hem_iterations": "most iterations",
    "hem_start": "start model",
    "hem_prior": "prior model",
    "hem_smoothing": "smoothing along the line (m)",
}
_NFG_SETTINGS = {"mu": "smoothing μ", "nu": "power ν", "coefficients": "coefficients", "depth": "depths"}


def computed_sections(visit: Visit) -> list[Any]:
    survey, held = visit.survey, visit.survey.inventory
    named_lines = [
        {**settings, FIELD.key: key, "line": ",".join(map(str, ends))}
        for key in held.fields
        for ends in profiles_of(survey, key).values()
        for settings in _variants(visit, FIELD, [key])[1:]
    ]
    methods = {
        "MT 2D": (held.stations, dict(_mt_2d(visit))),
        "MT 1D": (held.stations, _first(visit, _mt_1d, _variants(visit, PROFILE, survey.profiles))),
        "TEM": (held.soundings, _first(visit, _tem, [{}])),
        "airborne EM": (held.lines, _first(visit, _airborne, _variants(visit, FLIGHT, held.lines))),
        "NFG section": (held.fields, _first(visit, _nfg_section, _variants(visit, FIELD, held.fields) + named_lines)),
        "NFG volume": (held.fields, _first(visit, _nfg_volume, _variants(visit, FIELD, held.fields))),
    }
    if not any(data for data, _ in methods.values()):
        return []
    lacking = ", ".join(name for name, (data, found) in methods.items() if data and not found)
    return [
        *controls.notes([_SCOPE, f"None was found for: {lacking}." * bool(lacking)]),
        *(html.Article([html.H3(title), *parts]) for _, found in methods.values() for title, parts in found.items()),
    ]


def _variants(visit: Visit, control: Control, keys: Iterable[str]) -> list[Settings]:
    """The view as it is; then each choice of a control, as the page would change to it; then each by default."""
    asked = visit.query.values
    kept = {name: value for name, value in asked.items() if name not in control.resets.split(",")}
    return [asked, *({**settings, control.key: key} for settings in (kept, {}) for key in keys)]


def _first(visit: Visit, find: Callable[[Visit], Found], variants: list[Settings]) -> dict[str, list[Any]]:
    """Of each section, the first variant that has been computed."""
    found: dict[str, list[Any]] = {}
    for settings in {str(sorted(each.items())): each for each in variants}.values():
        with suppress(SondageError):
            found |= {title: parts for title, parts in find(at(visit, settings)) if title not in found}
    return found


def _stated(visit: Visit, *settings: str) -> Any:
    return controls.note(f"Data of revision {visit.survey.revision}; {'; '.join(settings)}.")


def _listed(view: View, labels: Mapping[str, str]) -> list[str]:
    return [f"{label}: {view.setting(key)}" for key, label in labels.items()]


def _without_cursor(figure: Figure) -> Figure:
    return {**figure, "layout": {**figure["layout"], "shapes": []}}


def _mt_2d(visit: Visit) -> Found:
    for run in reversed(runs_of(visit.survey).values()):
        result = kept_result(visit.store, visit.survey.listing.id, run)
        if result is None:
            yield f"MT 2D, {run.name}", [controls.note("It has not finished, so it is not shown.", "warning")]
            continue
        ((title, figure),) = model_plots(visit.query, {run.name: result}, "")
        misfits = plot(station_misfit_figure(result, run.settings.tuning.target, ""), "RMS by station", "low")
        yield f"MT 2D, {run.name}", [*run_notes(visit, run, result), plot(figure, title, "wide"), misfits]


def _mt_1d(visit: Visit) -> Found:
    profile, settings = chosen_profile(visit), mt_1d.Settings.of(visit.query)
    models = visit.runner.result(mt_1d.section_job(visit))
    if models and len(models) > 1:
        figure = stitched_figure(mt_1d.section_of(visit, models), STATION.control.key, log_depth=True)
        floor, smoothing = f"error floor {100 * settings.error_floor:g} % of |Z|", ["D+ smoothing"]
        parts = [
            _stated(visit, f"{settings.response} response", floor, *smoothing * settings.smooth_first),
            controls.note(descriptions.corrections_over(visit.survey, profile.keys)),
            plot(figure, f"MT models of {profile.name}, stitched; {_PALE}", "wide"),
        ]
        yield f"MT 1D, {profile.name}", parts


def _tem(visit: Visit) -> Found:
    stated = _stated(visit, f"{TemSettings.layers} layers", f"error floor {100 * TemSettings.error_floor:g} %")
    for line in View(tem.PAGE, visit, {}).choices("tem_line"):
        if figure := View(tem.PAGE, visit, {"tem_line": line}).figure("section"):
            yield (
                f"TEM, {line}",
                [stated, plot(_without_cursor(figure), f"TEM models of {line}, stitched; {_PALE}", "wide")],
            )


def _airborne(visit: Visit) -> Found:
    chosen = choices_of(visit)
    if chosen.scope == "sounding" or visit.runner.result(chosen.job) is None:
        return
    plots = []
    for name in ("section", "stack", "slices"):
        view = View(airborne.PAGE, visit, {**visit.query.values, "hem_view": name})
        if figure := view.figure(name):
            shown = _without_cursor(figure) if name == "section" else figure
            plots.append(plot(shown, view.content(f"{name}-title"), "wide" if name == "section" else "tall"))
    settings = _listed(view, _HEM_SETTINGS)
    if plots:
        yield f"Airborne EM, {view.setting('flight')}", [_stated(visit, *settings), view.content("findings"), *plots]


def _nfg_section(visit: Visit) -> Found:
    view = View(nfg_section.PAGE, visit, visit.query.values)
    if figure := view.figure("section"):
        heading, plots = f"NFG section, {view.setting('field')}", [plot(figure, view.content("section-title"), "wide")]
        if line_map := view.figure("grid"):
            heading += ", from ({}, {}) to ({}, {}) m".format(*view.setting("line").split(", "))
            plots.append(plot(line_map, "The section's line, in red", "wide"))
        yield heading, _nfg_parts(visit, view, plots)


def _nfg_volume(visit: Visit) -> Found:
    view = View(nfg_volume.PAGE, visit, {**visit.query.values, "volume_view": "gallery"})
    if gallery := view.figure("flat"):
        cut = View(nfg_volume.PAGE, visit, {**visit.query.values, "volume_view": "cut"})
        plots = [plot(gallery, view.content("flat-title"), "tall")]
        plots += [plot(figure, cut.content("flat-title"), "wide") for figure in [cut.figure("flat")] if figure]
        yield f"NFG volume, {view.setting('field')}", _nfg_parts(visit, view, plots)


def _nfg_parts(visit: Visit, view: View, plots: list[Any]) -> list[Any]:
    advice = "The sources have not been fitted yet." if view.is_unfinished else "Read depths from the table of sources."
    return [
        _stated(visit, *_listed(view, _NFG_SETTINGS)),
        view.content("field-notes"),
        *plots,
        controls.note(f"A high moves with N. {advice}"),
        view.table("sources"),
    ]
