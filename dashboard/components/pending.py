"""Pages that go through several jobs in turn."""

from collections.abc import Callable, Mapping
from typing import Any

from dash.development.base_component import Component

from core.errors import SondageError
from core.jobs.job import Job, Result
from dashboard.components.job_panel import follow_job
from dashboard.gate import Visit
from dashboard.page import Action, Drawing, Page


class PendingError(SondageError):
    """A job has not finished. That ends a drawing for now, and refuses a download."""

    def __init__(self, job: Job[Any], is_drawn: bool = False) -> None:
        super().__init__("The computation has not finished yet.")
        self.job, self.is_drawn = job, is_drawn


def awaited(visit: Visit, drawing: Drawing, job: Job[Result], label: str) -> Result:
    result = follow_job(visit, drawing, job, label)
    if result is None:
        raise PendingError(job)
    return result


def page_with_jobs(
    names: tuple[str, str, str],
    layout: Callable[[], Component],
    draw: Callable[[Visit, Drawing], None],
    downloads: Mapping[str, Callable[[Visit], bytes]],
    actions: Mapping[str, Action] | None = None,
) -> Page:
    """`names` are the slug, the title and the purpose. Cancel and Run again act on the job that `draw` waits for."""

    def draw_so_far(visit: Visit, drawing: Drawing) -> None:
        try:
            draw(visit, drawing)
        except PendingError as pending:
            drawing.set("columns", className="columns" if pending.is_drawn else "columns stale")

    def awaited_job(visit: Visit) -> Job[Any]:
        try:
            draw(visit, Drawing())
        except PendingError as pending:
            return pending.job
        raise SondageError("The computation has finished.")

    return Page(*names, layout, draw_so_far, actions or {}, downloads, awaited_job)
