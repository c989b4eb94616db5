"""Killing the server at random moments while people edit and upload."""

import hashlib
import itertools
import random
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import requests

from core.survey.edits import Kind
from core.survey.store import Store
from core.survey.view import open_survey
from tests.browser.harness import Server
from tests.builders import edi_text
from tests.services import eventually
from tests.visitor import Visitor

_MOST_REQUESTS = 2000


def kill_rounds(folder, rounds):
    """Checks the store after each kill. Returns how many edits and uploads were acknowledged."""
    chance, names = random.Random(1), (f"S{number}" for number in itertools.count()).__next__
    notes, uploads, survey = {}, {}, None

    def write_notes(visitor, tag):
        for number in range(_MOST_REQUESTS):
            answer = visitor.post(f"{survey}/qc/do/note", json={"station": "A1", "value": f"{tag}-{number}"})
            assert answer.status_code == 200, answer.text
            notes[survey, answer.json["revision"]] = f"{tag}-{number}"

    def upload(visitor, _):
        for _ in range(_MOST_REQUESTS):
            name = names()
            data = edi_text(name=name, info=chance.randbytes(50_000).hex("\n", 40)).encode()
            answer = visitor.upload(survey, {f"{name}.edi": data})
            assert answer.status_code == 200, answer.text
            uploads[survey, name] = hashlib.sha256(data).hexdigest()

    def until_cut_off(work, url, tag):
        with suppress(requests.RequestException):
            work(Visitor(url), tag)

    for number in range(rounds):
        with ThreadPoolExecutor(3) as pool, Server(folder) as server:
            # A long history would slow the edits, and the kills would then seldom meet a write.
            if number % 5 == 0:
                survey = Visitor(server.url).new_survey({"a.edi": edi_text().encode()})
            before = len(notes), len(uploads)
            works = write_notes, write_notes, upload
            running = [
                pool.submit(until_cut_off, work, server.url, f"{number}-{tag}") for tag, work in enumerate(works)
            ]
            eventually(lambda: len(notes) > before[0] and len(uploads) > before[1])  # noqa: B023
            time.sleep(chance.uniform(0, 0.4))
        for each in running:
            each.result()
        _check(folder / "data", notes, uploads, [survey])
    _check(folder / "data", notes, uploads, {survey for survey, _ in notes})
    return len(notes), len(uploads)


def _check(folder, notes, uploads, surveys):
    with closing(sqlite3.connect(folder / "surveys.sqlite3")) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    store = Store(folder)
    for path in surveys:
        survey = open_survey(store, path.rpartition("/")[2])
        assert [each.problem for each in survey.files if each.problem] == []
        for (where, revision), text in notes.items():
            if where == path:
                assert (survey.log[revision - 1].kind, survey.log[revision - 1].body["entries"]) == (
                    Kind.NOTES,
                    {"A1": text},
                )
        for (where, name), sha256 in uploads.items():
            if where == path:
                assert survey.inventory.origins["station", name].sha256 == sha256
                assert store.files(survey.listing.id).data(sha256)
