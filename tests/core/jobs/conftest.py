import os
import shutil

import pytest

from core.jobs.cache import Cache
from core.jobs.remote import CeleryQueue
from core.jobs.runner import Runner
from tests.services import NO_REDIS, Redis, Worker


@pytest.fixture
def cache(tmp_path):
    yield Cache(tmp_path / "cache")
    (tmp_path / "go").touch()


@pytest.fixture(scope="session")
def has_redis():
    if not shutil.which("redis-server"):
        pytest.skip(NO_REDIS)


@pytest.fixture(scope="package")
def redis_url(has_redis, tmp_path_factory):
    """The scratch server that SONDAGE_TEST_REDIS names, with a database for each test process; else one of its own."""
    if given := os.environ.get("SONDAGE_TEST_REDIS"):
        yield f"{given}/{os.environ.get('PYTEST_XDIST_WORKER', 'gw0').removeprefix('gw')}"
    else:
        with Redis(tmp_path_factory.mktemp("redis")) as server:
            yield server.url


@pytest.fixture(scope="package")
def worker(redis_url, tmp_path_factory):
    with Worker(tmp_path_factory.mktemp("worker") / "log", redis_url) as worker:
        yield worker


@pytest.fixture(params=["local", "celery"])
def new_runner(request, cache):
    """Each stands for one server process. One job runs at a time."""
    if request.param == "local":
        return lambda: Runner(cache, slots=1)
    request.getfixturevalue("worker")
    return lambda: Runner(cache, CeleryQueue(request.getfixturevalue("redis_url"), cache))
