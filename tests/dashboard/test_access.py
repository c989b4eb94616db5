import io
import json
import zipfile

import pytest

from core.mt.static_shift import Shift
from core.survey import edits
from core.survey.links import create_link, live_links
from dashboard.app import create_app
from dashboard.settings import ServerSettings
from tests.dashboard.calls import draw, holder_of

PAYLOAD = {"station": "EX01", "value": 2, "revision": 1, "link": "x", "files": []}


@pytest.mark.parametrize("password", [None, "secret"])
def test_a_viewer_sees_and_downloads(server_with, store, survey_id, password):
    link = create_link(store, survey_id, False, None)
    client = holder_of(server_with(password), link)
    drawn = draw(client, f"/shared/{link[0]}/soundings")
    assert drawn["survey-name"]["children"] == "Confidential"
    assert "share-links" not in drawn
    assert client.get(f"/shared/{link[0]}/soundings/download/curves.csv").text.startswith("station,")
    assert client.post(f"/shared/{link[0]}/static-shift/do/type-xy", json=PAYLOAD).status_code == 403


def test_an_editor_edits_but_cannot_share_or_delete(server_with, store, survey_id):
    link = create_link(store, survey_id, True, None)
    client = holder_of(server_with("secret"), link)
    attempts = {"static-shift/do/type-xy": 200, "files/do/share": 403, "files/do/delete": 403, "files/do/rename": 403}
    assert {tail: client.post(f"/shared/{link[0]}/{tail}", json=PAYLOAD).status_code for tail in attempts} == attempts
    assert (store.listing(survey_id).revision, len(live_links(store, survey_id))) == (2, 1)


def test_a_pinned_link_shows_its_revision_whatever_is_asked(server_with, store, survey_id):
    link = create_link(store, survey_id, True, 1)
    store.append(survey_id, edits.set_shifts({"EX01": Shift(2.0)}, "hand"))
    client = holder_of(server_with("secret"), link)
    assert draw(client, f"/shared/{link[0]}/soundings?rev=2")["revision"]["children"] == "Revision 1 (pinned)"
    assert client.post(f"/shared/{link[0]}/static-shift/do/type-xy", json=PAYLOAD).status_code == 403
    assert draw(client, f"/shared/{link[0]}/files?rev=0")["revision"]["children"] == "Revision 0 (pinned)"
    assert client.get(f"/shared/{link[0]}/files/news?after=1").json == []
    bundle = zipfile.ZipFile(io.BytesIO(client.get(f"/shared/{link[0]}/files/download/bundle.zip?rev=2").data))
    assert len(json.loads(bundle.read("sondage-bundle.json"))["edits"]) == 1


def test_one_cannot_undo_a_change_that_one_has_not_seen(server_with, store, survey_id):
    store.append(survey_id, edits.set_shifts({"EX01": Shift(2.0)}, "hand"))
    answer = server_with().test_client().post(f"/survey/{survey_id}/files/do/undo", json={"revision": 1})
    assert "has changed" in answer.json["error"]
    assert store.listing(survey_id).revision == 2


def test_the_password_opens_everything_until_it_is_changed(server_with, survey_id):
    server, page = server_with("secret"), f"/survey/{survey_id}/files"
    client = server.test_client()
    login = client.get(page).location
    assert client.post(login, data={"password": "secret"}).location == page
    cookie = client.get_cookie(server.config["SESSION_COOKIE_NAME"])
    assert (cookie.http_only, cookie.same_site) == (True, "Lax")
    for password, admitted in (("secret", True), ("changed", False)):
        restarted = server_with(password).test_client()
        restarted.set_cookie(cookie.key, cookie.value)
        assert (draw(restarted, page) is not None) == admitted


def test_a_cookie_is_secure_behind_https_is_not_renewed_by_other_answers_and_ends_on_logging_out(server_with):
    server = server_with("secret")
    for headers, is_secure in (({"X-Forwarded-Proto": "https"}, True), ({}, False)):
        client = server.test_client()
        cookie = client.post("/login", data={"password": "secret"}, headers=headers).headers["Set-Cookie"]
        assert ("Secure" in cookie) == is_secure
    answer = client.get("/")
    assert (answer.status_code, "Set-Cookie" in answer.headers) == (200, False)
    client.post("/logout", json={})
    assert client.get("/").status_code == 302


@pytest.mark.parametrize("proxies", [0, 1])
def test_guesses_are_limited_across_workers_by_address_and_in_all(tmp_path, proxies):
    settings = ServerSettings(tmp_path / "data", tmp_path / "cache", "secret", proxies=proxies)
    workers = [create_app(settings).server for _ in range(2)]

    def status(number, address, password="guess"):
        headers = {"X-Forwarded-For": f"made-up, {address}"}
        return (
            workers[number % 2].test_client().post("/login", data={"password": password}, headers=headers).status_code
        )

    assert [status(number, "guesser") for number in range(6)] == [200] * 5 + [429]
    assert status(0, "guesser", "secret") == 429
    # The header counts only where a proxy is said to set it.
    assert status(0, "colleague", "secret") == (302 if proxies else 429)
    assert [status(number, number) for number in range(60)].count(200) == (55 if proxies else 0)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "[::1]:8050"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Origin": "http://other.example"}, 403),
    ],
)
def test_without_a_password_only_this_machines_pages_are_answered(server_with, headers, status):
    assert server_with().test_client().post("/surveys", json={"name": "x"}, headers=headers).status_code == status


def test_a_plain_form_cannot_change_anything(server_with):
    assert server_with().test_client().post("/surveys/example", data={"a": "b"}).status_code == 403
