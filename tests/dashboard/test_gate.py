"""Every registered route and callback, as everyone who must be kept out. A new one is walked without being listed."""

import io
import itertools
import json
import re
import sqlite3
from contextlib import closing

import pytest
from dash import Input, Output

from core.formats.sources import Source
from core.survey import view
from core.survey.delivery import deliver, stage
from core.survey.links import create_link, revoke_link
from core.survey.store import Store
from dashboard.app import create_app
from dashboard.components.frame import FRAME_ACTIONS
from dashboard.pages import PAGES, SURVEY_DOWNLOADS
from dashboard.settings import ServerSettings
from tests.builders import edi_text
from tests.dashboard.calls import holder_of

SECRET = "Confidential"
# These answer anyone. They are walked too, and may no more touch a survey than the others.
PUBLIC = {
    *("/login", "/logout", "/health", "/<path:path>", "/assets/<path:filename>", "/_favicon.ico", "/_reload-hash"),
    *("/_dash-layout", "/_dash-dependencies", "/_dash-update-component"),
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
}
PAYLOAD = {"station": SECRET, "value": 2, "revision": 1, "link": "x", "files": [], "name": "x", "token": "x"}


class Walk:
    def __init__(self, store, cache, monkeypatch):
        self.store, self.app = store, create_app(ServerSettings(store.folder, cache, "secret"))
        self.ours, self.other = store.create(SECRET), store.create("Other")
        deliver(store, self.ours, stage(store, self.ours, [Source("a.edi", edi_text(name=SECRET).encode())]))
        self.viewing, self.revoked = (create_link(store, self.ours, can_edit, None) for can_edit in (False, True))
        self.editing = create_link(store, self.ours, True, None)
        self.reads = []
        for name in ("log", "files"):
            monkeypatch.setattr(Store, name, self._watched(getattr(Store, name)))
        # A survey that is remembered is not read from the store again, and the watch would miss it.
        monkeypatch.setattr(view, "_replayed", view._replayed.__wrapped__)

    def _watched(self, method):
        return lambda store, survey_id, *more, **named: (
            self.reads.append(survey_id) or method(store, survey_id, *more, **named)
        )

    def breaches(self):
        server = self.app.server
        visitors = {
            "stranger": server.test_client(),
            "viewer": holder_of(server, self.viewing),
            "revoked": holder_of(server, self.revoked),
            "holder of another link": holder_of(server, create_link(self.store, self.other, True, None)),
        }
        revoke_link(self.store, self.ours, self.revoked[0])
        places = [("survey", self.ours), *(("shared", link[0]) for link in (self.viewing, self.revoked, self.editing))]
        found, before = set(), self._stored()
        for (who, client), (scope, key) in itertools.product(visitors.items(), places):
            cookie = client.get_cookie(server.config["SESSION_COOKIE_NAME"])
            is_admitted = (who, key) == ("viewer", self.viewing[0])
            for name, must_refuse, send in (*self._routes(scope, key, is_admitted), *self._callbacks(scope, key)):
                self.reads.clear()
                answer = send(client)
                is_refused = answer.status_code == 403 or "/login" in (answer.location or "")
                is_seen = self.ours in self.reads or SECRET.encode() in answer.data or SECRET in str(answer.headers)
                is_changed = self._stored() != before
                if (must_refuse and not is_refused) or (is_seen and not is_admitted) or is_changed:
                    found.add((name, who))
                    before = self._stored()
                if name == "/logout" and cookie:
                    client.set_cookie(cookie.key, cookie.value)
        return found

    def _stored(self):
        with closing(sqlite3.connect(self.store.folder / "surveys.sqlite3")) as connection:
            rows = [connection.execute(f"SELECT * FROM {table}").fetchall() for table in ("surveys", "edits", "links")]
        return rows, sorted((self.store.folder / "files").rglob("*"))

    def _routes(self, scope, key, is_admitted):
        for rule in self.app.server.url_map.iter_rules():
            for method, path in itertools.product(rule.methods - {"HEAD", "OPTIONS"}, self._paths(rule, scope, key)):
                is_viewers = is_admitted and "key" in rule.arguments and self._is_for_viewers(method, path)
                must_refuse = rule.rule not in PUBLIC and not is_viewers
                yield rule.rule, must_refuse, lambda client, method=method, path=path: self._send(client, method, path)

    def _paths(self, rule, scope, key):
        """An argument that the walk does not know gets the survey's id."""
        pages = PAGES if "page" in rule.arguments else ["files"]
        for slug in pages:
            page, names = PAGES[slug], [""]
            if "/do/" in rule.rule:
                names = {*FRAME_ACTIONS, *page.actions, *(["cancel-job", "retry-job"] if page.job else [])}
            elif "/download/" in rule.rule:
                names = {*page.downloads, *(SURVEY_DOWNLOADS if slug == "files" else [])}
            for name in names:
                known = {"scope": scope, "key": key, "page": slug, "name": name, "path": f"{scope}/{key}/files"}
                yield re.sub(
                    r"<(?:[^>]*:)?(\w+)>", lambda found, known=known: known.get(found[1], self.ours), rule.rule
                )

    @staticmethod
    def _is_for_viewers(method, path):
        return method == "GET" or (path.endswith(("/cancel-job", "/retry-job")) and PAGES[path.split("/")[3]].job)

    @staticmethod
    def _send(client, method, path):
        if path.endswith("/upload"):
            form = {"name": "b.edi", "file": (io.BytesIO(b"x"), "b.edi")}
            return client.open(path, method=method, data=form, headers={"X-Sondage": "upload"})
        return client.open(path, method=method, json=PAYLOAD)

    def _callbacks(self, scope, key):
        urls = ["/", f"/{scope}/{key}", *(f"/{scope}/{key}/{slug}" for slug in PAGES)]
        for (output, callback), url in itertools.product(self.app.callback_map.items(), urls):
            if "callback" not in callback:
                continue
            targets = [
                dict(zip(("id", "property"), each.split("."), strict=True)) for each in output.strip(".").split("...")
            ]
            given = {
                kind: [{**each, "value": {"serial": 1, "url": url}} for each in callback[kind]]
                for kind in ("inputs", "state")
            }
            body = {"output": output, "outputs": targets if output[:2] == ".." else targets[0], **given}
            yield output, False, lambda client, body=body: self._answered(client, body)

    @staticmethod
    def _answered(client, body):
        answer = client.post("/_dash-update-component", json=body)
        assert answer.status_code in (200, 204, 403), (
            f"the walk cannot call {body['output']}: {json.dumps(answer.json)}"
        )
        return answer


@pytest.fixture
def walk(store, tmp_path, monkeypatch):
    return Walk(store, tmp_path / "cache", monkeypatch)


def test_nothing_bypasses_the_gate_but_what_is_planted_here(walk):
    @walk.app.server.get("/planted/<survey_id>")
    def count(survey_id):
        return str(len(walk.store.log(survey_id, None)))

    @walk.app.server.post("/<any(survey, shared):scope>/<key>/planted")
    def rename(scope, key):
        walk.store.rename(walk.ours, f"{SECRET} {next(numbers)}")
        return "", 403

    @walk.app.callback(Output("planted", "data"), Input("route", "data"))
    def names(route):
        return [each.name for each in walk.store.listings()] if route["url"] == "/" else []

    numbers = itertools.count()
    planted = "/planted/<survey_id>", "/<any(survey, shared):scope>/<key>/planted", "planted.data"
    assert walk.breaches() == set(
        itertools.product(planted, ["stranger", "viewer", "revoked", "holder of another link"])
    )
