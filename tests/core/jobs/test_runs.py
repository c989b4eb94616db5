"""A survey's 2D runs, on both runners, with a job that ends when the test says."""

import shutil
import time

import pytest

from core.jobs.job import Job, State
from core.survey import edits
from core.survey.run_jobs import RunJobs, resume_watching
from core.survey.runs import is_kept, new_run, remove_run, runs_of
from core.survey.store import Store
from core.survey.view import open_survey
from tests.builders import EXAMPLE
from tests.core.jobs import work
from tests.core.jobs.waiting import half_done, until
from tests.services import eventually

SURVEY = "f3ad62219b80"


@pytest.fixture
def jobs(new_runner, tmp_path, monkeypatch):
    shutil.unpack_archive(EXAMPLE / "store.zip", tmp_path / "data")
    (kept,) = (tmp_path / "data").rglob("run-*.npz")
    job = Job(work.model_after_waiting, (str(tmp_path), kept.read_bytes()))
    kept.unlink()
    monkeypatch.setattr(RunJobs, "job", lambda *_: job)
    monkeypatch.setattr("core.survey.run_jobs._WATCH_EVERY_S", 0.02)
    return RunJobs(Store(tmp_path / "data"), new_runner(), SURVEY)


def another_run(jobs):
    survey = open_survey(jobs.store, SURVEY)
    run, edit = new_run(survey, "Line 1", ["EX01"], next(iter(runs_of(survey).values())).settings)
    jobs.store.append(SURVEY, edit)
    return run


def test_a_run_stops_once_no_run_in_the_survey_waits_for_its_job(jobs):
    (first,), second = runs_of(open_survey(jobs.store, SURVEY)).values(), another_run(jobs)
    for run in (first, second):
        jobs.start(run)
    until(jobs.runner, jobs.job(first), half_done)
    jobs.store.append(SURVEY, remove_run(first))
    time.sleep(0.5)
    assert jobs.settle(second).state == State.RUNNING
    jobs.store.append(SURVEY, edits.undo(open_survey(jobs.store, SURVEY).log[-2]))
    assert until(jobs.runner, jobs.job(second)).state == State.CANCELLED


def test_a_run_that_nobody_watched_is_kept_by_the_next_server(jobs, new_runner, tmp_path):
    run = another_run(jobs)
    until(jobs.runner, jobs.job(run), half_done)
    resume_watching(jobs.store, new_runner())
    (tmp_path / "go").touch()
    eventually(lambda: is_kept(jobs.store, SURVEY, run))
    assert jobs.settle(run).result.rms == pytest.approx(4.2506233)
