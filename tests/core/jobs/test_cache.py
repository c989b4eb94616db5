import diskcache
import numpy as np
import pytest

from core.jobs.cache import Cache
from core.jobs.codec import decode, encode
from core.jobs.job import Job, State, Status
from core.jobs.records import Record
from core.jobs.runner import Runner
from tests.core.jobs import work
from tests.core.jobs.waiting import until


def test_the_cache_stays_under_its_cap_and_keeps_the_newest(tmp_path):
    cache = Cache(tmp_path, cap_bytes=2**20)
    for number in range(30):
        cache.set(str(number), bytes(200_000))
    assert sum(each.stat().st_size for each in tmp_path.rglob("*") if each.is_file()) <= 2**20
    assert [cache.get(str(number)) is not None for number in (0, 27, 28, 29)] == [False, True, True, True]


def test_a_result_too_large_for_the_cache_is_a_failure_and_not_an_endless_loop(tmp_path):
    status = until(Runner(Cache(tmp_path, cap_bytes=2**20)), Job(work.noise, (200_000,)))
    assert "Raise SONDAGE_CACHE_MB" in status.message


def test_a_job_left_running_by_a_dead_server_shows_as_failed(cache):
    job = Job(work.end_badly, ("never run",))
    Record(cache, job.key).report(Status(State.RUNNING, 0.4))
    assert "server stopped" in Runner(cache).ensure(job).message


def test_the_key_follows_content_and_code(monkeypatch):
    keys = [Job(np.cumsum, (each,)).key for each in (np.arange(4.0), np.arange(4.0), np.arange(4.0) + 1e-12)]
    monkeypatch.setattr("core.jobs.job.code_version", lambda: "another release")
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
