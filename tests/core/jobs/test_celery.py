"""What can go wrong, and right, only with workers on other machines."""

import numpy as np
import psutil
import pytest

from core.hem.forward import ppm_and_jacobian
from core.hem.invert import HemSettings, invert_readings
from core.hem.parts import joined_models, split_readings
from core.hem.readings import Readings
from core.hem.system import PRESETS
from core.jobs.job import Division, Job, State
from core.jobs.remote import CeleryQueue
from core.jobs.runner import NO_WORKER, Runner
from tests.core.jobs.waiting import half_done, until, waiting_job
from tests.services import Redis, Worker, eventually


def flight(line_number):
    count, pairs, random = len(line_number), PRESETS["RESOLVE"], np.random.default_rng(1)
    height = random.uniform(25, 45, count)
    ppm, _ = ppm_and_jacobian(pairs, height, np.array([12.0]), 10 ** random.uniform(0.5, 2.5, (count, 2)))
    height[7] = np.nan
    return Readings(pairs, height, ppm, 5.0, 10.0, np.asarray(line_number), 10.0 * np.arange(count))


def assert_same_models(found, expected):
    """To rounding; the resistivities are in single precision."""
    for name, values in vars(expected).items():
        np.testing.assert_allclose(
            getattr(found, name), values, rtol=1e-6 if name == "resistivity" else 1e-10, err_msg=name
        )


@pytest.mark.parametrize(("smoothing_m", "sizes"), [(0, [20, 20, 20]), (50, [45, 15])])
def test_parts_give_the_models_of_the_whole_even_where_a_line_is_flown_in_two_pieces(monkeypatch, smoothing_m, sizes):
    monkeypatch.setattr("core.hem.parts._LEAST_ROWS", 20)
    readings, settings = flight(np.repeat([3, 1, 3, 2], 15)), HemSettings(smoothing_m=smoothing_m)
    parts = split_readings(readings, settings)
    assert [len(each.height_m) for each, _ in parts] == sizes
    assert_same_models(joined_models([invert_readings(*each) for each in parts]), invert_readings(readings, settings))


def test_an_airborne_inversion_is_shared_among_workers(worker, redis_url, cache, tmp_path, monkeypatch):
    monkeypatch.setattr("core.hem.parts._LEAST_ROWS", 20)
    arguments = flight(np.repeat([0, 1], 20)), HemSettings()
    expected, job = (
        invert_readings(*arguments),
        Job(invert_readings, arguments, division=Division(split_readings, joined_models)),
    )
    with Worker(tmp_path / "second.log", redis_url) as second:
        assert_same_models(until(Runner(cache, CeleryQueue(redis_url, cache)), job).result, expected)
        assert [each.log.read_text().count(f"job {job.key[:8]} started") for each in (worker, second)] == [1, 1]


def test_a_worker_with_other_code_refuses_the_job(worker, redis_url, cache, tmp_path, monkeypatch):
    monkeypatch.setattr("core.jobs.remote.code_version", lambda: "another release")
    assert "another version" in until(Runner(cache, CeleryQueue(redis_url, cache)), waiting_job(tmp_path)).message


def test_no_worker_a_killed_worker_and_a_stopped_redis_each_say_so_and_a_retry_works(has_redis, cache, tmp_path):
    job = waiting_job(tmp_path)
    with Redis(tmp_path) as redis:
        runner = Runner(cache, CeleryQueue(redis.url, cache))
        runner.ensure(job)
        assert runner.ensure(job).message == NO_WORKER
        with Worker(tmp_path / "first.log", redis.url) as first:
            until(runner, job, half_done)
            orphan = psutil.Process(int((tmp_path / "pid").read_text()))
            first.process.kill()
        with Worker(tmp_path / "second.log", redis.url):
            assert "worker stopped" in until(runner, job).message
            assert not orphan.is_running() or orphan.status() == psutil.STATUS_ZOMBIE
            runner.retry(job)
            until(runner, job, half_done)

            redis.kill()
            status = runner.ensure(job)
            assert (status.state, "Redis) does not answer" in status.message) == (State.FAILED, True)
            assert runner.ensure(Job(np.cumsum, (np.ones(2),), is_quick=True)).state == State.DONE
            (tmp_path / "go").touch()
            with Redis(tmp_path, redis.port):
                runner.retry(job)
                assert eventually(lambda: runner.ensure(job).result).name == "a"
