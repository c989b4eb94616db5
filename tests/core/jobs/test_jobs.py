import shutil
import time

import diskcache
import numpy as np
import pytest

from core.jobs.cache import Cache
from core.jobs.codec import decode, encode
from core.jobs.job import Job, State, Status
from core.jobs.local import LocalRunner
from core.jobs.records import Record
from tests.core.jobs import work


@pytest.fixture
def cache(tmp_path):
    yield Cache(tmp_path / "cache")
    (tmp_path / "go").touch()


def until(runner, job, condition=lambda status: not status.is_active):
    deadline = time.monotonic() + 60
    while not condition(status := runner.ensure(job)):
        assert time.monotonic() < deadline, status
        time.sleep(0.02)
    return status


def half_done(status):
    return status.progress == 0.5


def test_identical_requests_run_once_and_the_result_outlives_the_server(cache, tmp_path):
    job, servers = Job(work.wait_for, (str(tmp_path), "a")), [LocalRunner(cache, slots=2) for _ in range(2)]
    assert [until(each, job, half_done).state for each in servers] == [State.RUNNING] * 2
    (tmp_path / "go").touch()
    until(servers[0], job)
    result = LocalRunner(cache).ensure(Job(work.wait_for, (str(tmp_path), "a"))).result
    np.testing.assert_array_equal(result.value, [1, np.nan, 3])
    assert result.notes == ("a",)
    assert (tmp_path / "runs").read_text() == "a\n"


def test_jobs_wait_for_a_slot_and_cancelling_frees_it(cache, tmp_path):
    runner = LocalRunner(cache, slots=1)
    first, second = (Job(work.wait_for, (str(tmp_path), name)) for name in "ab")
    until(runner, first, half_done)
    runner.ensure(second)
    time.sleep(0.5)
    assert runner.ensure(second).state == State.QUEUED
    runner.cancel(first)
    until(runner, second, half_done)
    assert runner.ensure(first).state == State.CANCELLED
    (tmp_path / "go").touch()
    runner.retry(first)
    assert until(runner, first).state == State.DONE


@pytest.mark.parametrize(
    ("how", "message"), [("killed", "was killed"), ("refused", "too short"), ("bug", "fault in Sondage")]
)
def test_a_failure_is_shown_and_not_cached(cache, how, message):
    runner, job = LocalRunner(cache), Job(work.end_badly, (how,))
    status = until(runner, job)
    assert status.state == State.FAILED
    assert message in status.message
    runner.retry(job)
    assert runner.ensure(job).is_active
    until(runner, job)


def test_a_job_left_running_by_a_dead_server_shows_as_failed(cache):
    job = Job(work.end_badly, ("never run",))
    Record(cache, job.key).report(Status(State.RUNNING, 0.4))
    assert "server stopped" in LocalRunner(cache).ensure(job).message


@pytest.mark.parametrize("damage", ["entry", "folder"])
def test_a_damaged_or_deleted_cache_only_costs_time(cache, tmp_path, damage):
    (tmp_path / "go").touch()
    job = Job(np.cumsum, (np.arange(4.0),), is_quick=True)
    LocalRunner(cache).ensure(job)
    if damage == "entry":
        cache.set(f"result:{job.key}", b"PK\x03\x04 nonsense")
    else:
        shutil.rmtree(cache.folder)
    np.testing.assert_array_equal(LocalRunner(cache).ensure(job).result, [0, 1, 3, 6])


def test_the_key_follows_content_and_code(monkeypatch):
    keys = [Job(np.cumsum, (each,)).key for each in (np.arange(4.0), np.arange(4.0), np.arange(4.0) + 1e-12)]
    monkeypatch.setattr("core.jobs.job._code_version", lambda: "another release")
    assert keys[0] == keys[1]
    assert len({*keys, Job(np.cumsum, (np.arange(4.0),)).key}) == 3


def test_nothing_is_ever_unpickled(cache):
    with diskcache.Cache(cache.folder) as planted:
        planted["key"] = bytearray(b"pickled")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pickle.load", lambda _: pytest.fail("unpickled"))
        assert cache.get("key") is None
    with pytest.raises(ValueError, match="not one of our"):
        decode(encode(pytest.mark.skip.mark))
