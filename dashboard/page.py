"""What a page is: a fixed layout, a function that fills it from the URL, and named actions and downloads."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import IO, Any, Literal

from dash.development.base_component import Component

from core.errors import SondageError
from core.jobs.job import Job
from core.survey.edits import Edit
from dashboard.gate import Right, Visit

Payload = Mapping[str, Any]
"""What the browser sends with an action: the drawing's context, form values, and the control's own value."""
Download = Callable[[Visit], bytes | IO[bytes]]


@dataclass(frozen=True)
class Control:
    """The identity of an input, which tells assets/view.js what a change to it means."""

    key: str
    role: Literal["view", "edit"] = "view"
    """A view control sets `key` in the URL; an edit control runs the action `key`."""
    slider: Literal["", "linear", "log"] = ""
    """A log slider's position is the log10 of its setting."""
    typed: bool = False
    """A text box, which counts only on Enter or on being left."""
    resets: str = ""
    """URL keys, separated by commas, that make no sense after a change."""

    @property
    def id(self) -> dict[str, Any]:
        return asdict(self)


@dataclass
class Drawing:
    """Properties for the components on screen, gathered while a page is drawn."""

    changes: list[tuple[str | dict[str, str], dict[str, Any]]] = field(default_factory=list)
    """Component ids and their new properties, in order."""
    context: dict[str, Any] = field(default_factory=dict)
    """Sent back with actions, so that they apply to what the user saw."""
    steps: str = ""
    """The key of the list that the arrow keys step through."""
    is_waiting: bool = False
    """A job is running: ask again shortly."""
    implicit: list[str] = field(default_factory=list)
    """Keys whose value on screen only sums up an automatic choice, and so is not written into links."""
    gestures: dict[str, dict[str, str]] = field(default_factory=dict)
    """By plot: the actions that "click", "select" and "line" run. By table: the page that each column opens."""

    def set(self, target: str | Control, **props: Any) -> None:
        self.changes.append((target.id if isinstance(target, Control) else target, props))

    def plot(self, name: str, figure: Mapping[str, Any], title: str = "") -> None:
        self.changes.append(({"graph": name}, {"figure": figure}))
        self.set(f"{name}-title", children=title)

    def table(self, name: str, rows: Sequence[Mapping[str, Any]]) -> None:
        self.changes.append(({"table": name}, {"rowData": rows}))


@dataclass(frozen=True)
class Outcome:
    """What the browser does after an action, besides drawing again."""

    message: str = ""
    go_to: str = ""
    unset: str = ""
    """A key to take out of the URL."""
    settings: Mapping[str, str] | None = None
    """Keys to set in the URL; an empty value removes its key."""
    link: Mapping[str, str] | None = None


@dataclass(frozen=True)
class Action:
    run: Callable[[Visit, Payload], Outcome]
    needs: Right = Right.EDIT


@dataclass(frozen=True)
class Page:
    slug: str
    """Part of shared links, so it never changes."""
    title: str
    purpose: str
    layout: Callable[[], Component]
    draw: Callable[[Visit, Drawing], None]
    """May raise SondageError, whose message then takes the plots' place."""
    actions: Mapping[str, Action] = field(default_factory=dict)
    downloads: Mapping[str, Download] = field(default_factory=dict)
    """By file name."""
    job: Callable[[Visit], Job[Any]] | None = None


def save(visit: Visit, edit: Edit, message: str = "") -> Outcome:
    if not visit.can_edit:
        raise SondageError("This view cannot be changed.")
    visit.store.append(visit.survey.listing.id, visit.survey.mt.with_basis(edit))
    return Outcome(message)
