"""Routes that change a survey or export from it. Each takes the view's own URL, plus a tail."""

import errno
import io
import logging
import time
from dataclasses import asdict
from typing import Any

from dash.exceptions import DependencyException
from flask import Flask, Response, jsonify, request, send_file
from werkzeug.exceptions import HTTPException

from core.errors import SondageError
from core.example import build
from core.formats.exports import safe_file_name
from core.formats.sources import Source, sources_in
from core.jobs.job import Job
from core.survey.delivery import deliver, stage
from dashboard.address import Address, survey_path
from dashboard.components.frame import FRAME_ACTIONS
from dashboard.gate import Gate, RefusedError, Right
from dashboard.page import Outcome
from dashboard.pages import SURVEY_DOWNLOADS
from dashboard.server.callbacks import FAULT, page_at

_VIEW = "/<any(survey, shared):scope>/<key>/<page>"
_log = logging.getLogger("sondage")


def register_routes(server: Flask, gate: Gate) -> None:
    @server.post("/surveys")
    def create_survey() -> dict[str, Any]:
        return asdict(Outcome(go_to=survey_path(gate.whole_store().create(str(request.get_json()["name"])))))

    @server.post("/surveys/example")
    def create_example() -> dict[str, Any]:
        return asdict(Outcome(go_to=survey_path(_example(gate))))

    @server.post("/surveys/<survey_id>/restore")
    def restore_survey(survey_id: str) -> dict[str, Any]:
        gate.whole_store().set_deleted(survey_id, False)
        return asdict(Outcome(go_to=survey_path(survey_id)))

    @server.post(f"{_VIEW}/unlock")
    def unlock_link(key: str, **_: str) -> dict[str, Any]:
        gate.unlock(key, str(request.get_json()["token"]))
        return asdict(Outcome())

    @server.post(f"{_VIEW}/upload")
    def upload(**_: str) -> Response:
        visit = gate.open(_address(), Right.EDIT)
        parts = zip(request.form.getlist("name"), request.files.getlist("file"), strict=True)
        sources = (source for name, part in parts for source in sources_in(name, part.stream))
        return jsonify([asdict(each) for each in stage(visit.store, visit.survey.listing.id, sources)])

    @server.post(f"{_VIEW}/do/<name>")
    def act(name: str, **_: str) -> dict[str, Any]:
        page = page_at(_address())
        if name in ("cancel-job", "retry-job") and page.job:
            visit = gate.open(_address(), Right.VIEW)
            (visit.runner.cancel if name == "cancel-job" else visit.runner.retry)(page.job(visit))
            return asdict(Outcome())
        action = {**FRAME_ACTIONS, **page.actions}.get(name)
        if action is None:
            raise SondageError("There is no such action.")
        payload = request.get_json()
        with gate.open_alone(_address(), action.needs) as visit:
            outcome = action.run(visit, payload)
            made = visit.store.log(visit.survey.listing.id, None, after=visit.last_revision)
        return asdict(outcome) | {"revision": made[-1].revision if made else None}

    @server.get(f"{_VIEW}/news")
    def news(**_: str) -> Response:
        edits = gate.edits_after(_address(), int(_address().query.number("after", 0)))
        return jsonify([{"revision": each.revision, "summary": each.summary} for each in edits])

    @server.get(f"{_VIEW}/download/<name>")
    def download(name: str, **_: str) -> Response:
        visit, page = gate.open(_address(), Right.VIEW), page_at(_address())
        downloads = {**SURVEY_DOWNLOADS, **page.downloads}
        if name not in downloads:
            raise SondageError("There is no such download.")
        file_name = f"{safe_file_name(visit.survey.listing.name)} {name}"
        made = downloads[name](visit)
        return send_file(
            io.BytesIO(made) if isinstance(made, bytes) else made, as_attachment=True, download_name=file_name
        )

    server.register_error_handler(Exception, _as_one_line)


def _address() -> Address:
    return Address.parse(request.full_path)


def _example(gate: Gate) -> str:
    """The example survey, made anew unless an untouched one is there."""
    store = gate.whole_store()
    for listing in store.listings():
        if listing.synthetic_earth and listing.revision == 1 and not listing.deleted:
            return listing.id
    job = Job(build.example_files, (), is_local=True)
    gate.runner.retry(job)
    while (status := gate.runner.ensure(job)).is_active:
        time.sleep(0.05)
    if status.result is None:
        raise SondageError(f"The example could not be made. {status.message}")
    survey_id = store.create(build.NAME, status.result[build.README].decode())
    sources = [Source(name, data) for name, data in status.result.items() if name != build.README]
    deliver(store, survey_id, stage(store, survey_id, sources))
    return survey_id


def _as_one_line(error: Exception) -> tuple[Response, int]:
    if isinstance(error, HTTPException):
        return jsonify(error=error.description), error.code or 500
    if isinstance(error, DependencyException):
        return jsonify(error="There is no such script."), 404
    if isinstance(error, SondageError):
        return jsonify(error=str(error)), 403 if isinstance(error, RefusedError) else 422
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return jsonify(error="The server's disk is full. Nothing was changed; free some space."), 507
    _log.error("%s failed", request.endpoint, exc_info=error)
    return jsonify(error=FAULT), 500
