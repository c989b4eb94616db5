"""Progress, Cancel and Run again for a page's job."""

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.jobs.job import Job, Result, State, Status
from dashboard.components.controls import button
from dashboard.gate import Visit
from dashboard.page import Drawing


def job_panel() -> Component:
    parts = [
        html.Span(id="job-text", role="status"),
        html.Progress(id="job-progress", max="1", value="0"),
        button("Cancel", "cancel-job", id="job-cancel"),
        button("Run again", "retry-job", id="job-retry"),
    ]
    return html.Div(parts, id="job", hidden=True)


def follow_job(visit: Visit, drawing: Drawing, job: Job[Result], label: str) -> Result | None:
    """The result if there is one. Otherwise the job is started if need be, and the panel shows its state."""
    status = visit.runner.ensure(job)
    if status.state != State.DONE:
        show_job(visit, drawing, job, status, label)
    return status.result


def show_job(visit: Visit, drawing: Drawing, job: Job[Result], status: Status[Result], label: str) -> None:
    states = {
        State.QUEUED: f"waiting to start. {status.message}".removesuffix(". "),
        State.RUNNING: f"{status.progress:.0%}" if status.progress else "starting",
        State.FAILED: f"failed. {status.message}",
        State.CANCELLED: "cancelled",
    }
    drawing.is_waiting = status.is_active
    drawing.set("job", hidden=False)
    drawing.set("job-text", children=f"{label}: {states[status.state]}")
    drawing.set("job-progress", value=f"{status.progress:.2f}", hidden=not status.is_active)
    drawing.set("job-cancel", hidden=not (status.is_active and visit.runner.may_cancel(job)))
    drawing.set("job-retry", hidden=status.is_active)


def finished_result(visit: Visit, job: Job[Result]) -> Result:
    """For actions and downloads, which cannot wait."""
    status = visit.runner.ensure(job)
    if status.result is None:
        raise SondageError(f"The computation has not finished. {status.message}".strip())
    return status.result
