"""Real server processes: the Procfile, several workers on one store, and faults."""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from core.formats.sources import sources_at
from core.survey.store import Store
from core.survey.view import open_survey
from tests.browser.harness import Server
from tests.builders import edi_text
from tests.crashes import kill_rounds
from tests.dashboard.calls import draw
from tests.services import NO_REDIS, Redis, Web, Worker, eventually, procfile_entry
from tests.visitor import Visitor

pytestmark = pytest.mark.skipif(os.name == "nt", reason="gunicorn and tmpfs are not on Windows")


@pytest.mark.parametrize(("entry", "needed"), [("web", "SONDAGE_PASSWORD"), ("worker", "REDIS_URL")])
def test_the_procfile_refuses_to_start_without_its_setting(tmp_path, entry, needed):
    command, environment = procfile_entry(entry, SONDAGE_DATA=tmp_path, WEB_CONCURRENCY=1)
    refused = subprocess.run(command, env=environment, timeout=60, capture_output=True, text=True)
    assert (refused.returncode != 0, f"set {needed}" in refused.stderr) == (True, True)


def test_the_procfile_with_redis_computes_on_the_worker_and_reports_its_health(tmp_path, example_folder):
    try:
        redis = Redis(tmp_path)
    except LookupError:
        pytest.skip(NO_REDIS)
    with redis, Web(tmp_path, REDIS_URL=redis.url) as web:
        owner = Visitor(web.url, Web.PASSWORD)
        assert owner.get("/health").json["jobs"] == "No Celery worker is running."
        survey = owner.new_survey({each.name: each.data for each in sources_at([example_folder / "gravity"])})
        link = owner.post(f"{survey}/files/do/share", json={"revision": 1}).json["link"]
        viewer = Visitor(web.url)
        assert viewer.post(f"{link['path']}/unlock", json={"token": link["token"]}).status_code == 200
        with Worker(tmp_path / "worker.log", redis.url) as worker:
            eventually(lambda: Visitor(web.url).get("/health").json["status"] == "ok")
            drawn = draw(viewer, link["path"].replace("/files", "/nfg-section?field=bouguer_profile"))
            assert (drawn["obstacle"]["children"], drawn["job"]["hidden"]) == (None, True)
            assert "started: core.potential" in worker.log.read_text()
        redis.kill()
        health = owner.get("/health")
        assert (health.status_code, health.json["status"]) == (200, "degraded")
    log = web.log.read_text()
    assert (log.count("Booting worker"), f"POST {survey}/files/do/share 200" in log) == (2, True)
    assert not any(secret in log for secret in (link["token"], Web.PASSWORD, "started: core", "Traceback"))


def test_two_people_on_different_workers_keep_all_their_edits_and_learn_of_each_others(tmp_path):
    with Server(tmp_path, password="secret") as first, Server(tmp_path, password="secret") as second:
        one = Visitor(first.url, "secret")
        people = {"A": one, "B": one.at(second.url)}
        names = [f"{who}{number}" for who in people for number in range(15)]
        survey = one.new_survey({f"{name}.edi": edi_text(name=name).encode() for name in names})

        def mark(who):
            bodies = ({"station": name, "value": "redo", "revision": 1} for name in names if name[0] == who)
            return {people[who].post(f"{survey}/qc/do/mark", json=body).json["revision"] for body in bodies}

        with ThreadPoolExecutor(2) as pool:
            made = dict(zip(people, pool.map(mark, people), strict=True))
        for person in people.values():
            news = person.get(f"{survey}/qc/news?after=1").json
            assert {who: {each["revision"] for each in news if each["summary"][0] == who} for who in people} == made
    assert open_survey(Store(tmp_path / "data"), survey.rpartition("/")[2]).entries("marks") == dict.fromkeys(
        names, "redo"
    )


def test_every_acknowledged_edit_and_upload_outlives_a_kill(tmp_path):
    assert min(kill_rounds(tmp_path, 3)) >= 3


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", disk], capture_output=True).returncode:
        pytest.skip("only root can mount a small disk to fill")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_full_disk_says_so_loses_nothing_and_all_works_once_there_is_room(small_disk, example_folder):
    profile = {"line.csv": (example_folder / "gravity/bouguer_profile.csv").read_bytes()}
    note, more = {"station": "A1", "value": "cows " * 40}, {"b.edi": edi_text(name="B2").encode()}
    with Server(small_disk, password="secret") as server:
        user = Visitor(server.url, "secret")
        survey = user.new_survey({"a.edi": edi_text().encode(), **profile})
        with pytest.raises(OSError, match="No space"):
            (small_disk / "filler").write_bytes(bytes(9 * 2**20))

        assert "No space left" in user.upload(survey, more).json["error"]
        assert "disk is full" in user.post(f"{survey}/qc/do/note", json=note).json["error"]
        assert "Free some disk space" in draw(user, f"{survey}/nfg-section")["job-text"]["children"]
        assert "free" in user.get("/health").json["disk"]
        latecomer = Visitor(server.url, "secret")
        assert draw(latecomer, f"{survey}/soundings")["revision"]["children"] == "Revision 1"
        assert latecomer.get(f"{survey}/files/download/bundle.zip").status_code == 200

        (small_disk / "filler").unlink()
        assert user.upload(survey, more).json["revision"] == 2
        assert user.post(f"{survey}/qc/do/note", json=note).json["revision"] == 3
        assert draw(user, f"{survey}/nfg-section")["job"]["hidden"]
        assert not list(small_disk.rglob("*.part"))
