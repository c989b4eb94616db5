"""What both runners must do alike."""

import shutil
import time

import numpy as np
import psutil
import pytest

from core.errors import SondageError
from core.jobs.job import Job, State
from core.jobs.restricted import GuestRunner
from tests.core.jobs import work
from tests.core.jobs.waiting import half_done, until, waiting_job


def test_identical_requests_run_once_and_the_result_outlives_the_server(new_runner, tmp_path):
    job, servers = waiting_job(tmp_path), [new_runner() for _ in range(2)]
    assert servers[0].status(job) is None
    assert [until(each, job, half_done).state for each in servers] == [State.RUNNING] * 2
    (tmp_path / "go").touch()
    until(servers[0], job)
    result = new_runner().result(waiting_job(tmp_path))
    np.testing.assert_array_equal(result.value, [1, np.nan, 3])
    assert result.notes == ("a",)
    assert (tmp_path / "runs").read_text() == "a\n"


def test_jobs_wait_their_turn_and_cancelling_keeps_the_interim_result(new_runner, tmp_path):
    runner = new_runner()
    first, second, third = (waiting_job(tmp_path, name) for name in "abc")
    until(runner, first, half_done)
    runner.ensure(third)
    runner.cancel(third)
    runner.ensure(second)
    time.sleep(0.5)
    assert runner.ensure(second).state == State.QUEUED
    runner.cancel(first)
    until(runner, second, half_done)
    assert [runner.ensure(each).state for each in (first, third)] == [State.CANCELLED] * 2
    assert runner.so_far(first) == ["a"]
    (tmp_path / "go").touch()
    runner.retry(first)
    assert until(runner, first).state == State.DONE
    assert (tmp_path / "runs").read_text().split() == ["a", "b", "a"]


@pytest.mark.parametrize(("how", "message"), [("refused", "too short"), ("bug", "fault in Sondage")])
def test_a_failure_is_shown_and_not_cached(new_runner, how, message):
    runner, job = new_runner(), Job(work.end_badly, (how,))
    status = until(runner, job)
    assert (status.state, message in status.message) == (State.FAILED, True)
    runner.retry(job)
    assert runner.status(job) is None


def test_a_killed_job_says_so_and_a_retry_works(new_runner, tmp_path):
    runner, job = new_runner(), waiting_job(tmp_path)
    until(runner, job, half_done)
    psutil.Process(int((tmp_path / "pid").read_text())).kill()
    assert "was killed" in until(runner, job).message
    (tmp_path / "go").touch()
    runner.retry(job)
    assert until(runner, job).state == State.DONE


def test_deleting_the_cache_under_a_running_job_costs_only_time(new_runner, cache, tmp_path):
    runner, job = new_runner(), waiting_job(tmp_path)
    until(runner, job, half_done)
    cache.folder.rename(tmp_path / "deleted")
    time.sleep(0.5)
    (tmp_path / "go").touch()
    assert until(runner, job).state == State.DONE


@pytest.mark.parametrize("damage", ["one bit", "index", "folder"])
def test_a_damaged_or_deleted_cache_costs_only_time(new_runner, cache, damage):
    job = Job(work.noise, (10_000 + len(damage),))
    until(new_runner(), job)
    if damage == "one bit":
        (entry,) = cache.folder.rglob("*.val")
        data = bytearray(entry.read_bytes())
        data[len(data) // 2] ^= 1
        entry.write_bytes(data)
    elif damage == "index":
        (cache.folder / "cache.db").write_bytes(b"nonsense" * 1000)
    else:
        shutil.rmtree(cache.folder)
    np.testing.assert_array_equal(until(new_runner(), job).result, work.noise(*job.arguments))


def test_a_view_only_link_runs_few_jobs_for_a_limited_time_and_cancels_only_its_own(new_runner, tmp_path, monkeypatch):
    monkeypatch.setattr("core.jobs.restricted.LONGEST_S", 0.3)
    owner, guests = new_runner(), [GuestRunner(new_runner(), "link") for _ in range(2)]
    owners, *asked = (waiting_job(tmp_path, name) for name in "oabc")
    until(owner, owners, half_done)
    with pytest.raises(SondageError, match="cannot cancel"):
        guests[0].cancel(owners)
    statuses = [guests[number % 2].ensure(job) for number, job in enumerate(asked)]
    assert ["2 computations at a time" in each.message for each in statuses] == [False, False, True]
    assert owner.status(asked[2]) is None
    guests[0].cancel(asked[1])
    owner.cancel(owners)
    assert "longer than a view-only link allows" in until(guests[0], asked[2]).message
    assert owner.status(asked[1]).state == State.CANCELLED
    until(owner, asked[0])
