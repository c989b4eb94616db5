"""A method's thresholds as boxes. They are kept with the survey, so that everyone sees the same statuses."""

from functools import partial

from dash.development.base_component import Component

from core.survey import mt_edits
from core.survey.edits import Kind
from core.thresholds import Thresholds
from dashboard.components import controls
from dashboard.gate import Visit
from dashboard.page import Action, Control, Drawing, Outcome, Payload, save


def threshold_boxes(kind: type[Thresholds]) -> Component:
    boxes = [
        controls.text(_box(name), each.metadata["label"], placeholder=f"{each.default:g}")
        for name, each in kind.by_name().items()
    ]
    return controls.folded("Thresholds", *boxes)


def draw_thresholds(visit: Visit, drawing: Drawing, kind: type[Thresholds]) -> None:
    stored = visit.survey.entries(Kind.THRESHOLDS)
    for name in kind.by_name():
        drawing.set(_box(name), value=f"{stored[name]:g}" if name in stored else "", disabled=not visit.can_edit)


def threshold_actions(kind: type[Thresholds]) -> dict[str, Action]:
    return {_box(name).key: Action(partial(_change, kind, name)) for name in kind.by_name()}


def _box(name: str) -> Control:
    return Control(f"threshold-{name}", "edit", typed=True)


def _change(kind: type[Thresholds], name: str, visit: Visit, payload: Payload) -> Outcome:
    value = controls.typed_number(payload["value"])
    if value is not None:
        kind().changed({name: value})
    return save(visit, mt_edits.set_threshold(name, value))
