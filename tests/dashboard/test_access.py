import io

import pytest

from core.mt.static_shift import Shift
from core.survey import edits
from core.survey.links import create_link, live_links, revoke_link
from dashboard.components.frame import FRAME_ACTIONS
from dashboard.pages import PAGES
from tests.dashboard.calls import draw, lay_out

PAYLOAD = {"station": "EX01", "value": 2, "revision": 1, "link": "x", "files": []}


def holder_of(server, link):
    client = server.test_client()
    assert client.post(f"/shared/{link[0]}/files/unlock", json={"token": link[1]}).status_code == 200
    return client


def assert_cannot_change(client, base):
    for slug, page in PAGES.items():
        for action in (*FRAME_ACTIONS, *page.actions):
            assert client.post(f"{base}/{slug}/do/{action}", json=PAYLOAD).status_code == 403, (slug, action)
    form = {"name": "a.edi", "file": (io.BytesIO(b"x"), "a.edi")}
    assert client.post(f"{base}/files/upload", data=form, headers={"X-Sondage": "upload"}).status_code == 403


def assert_cannot_see(client, base):
    for slug, page in PAGES.items():
        assert draw(client, f"{base}/{slug}") is None
        assert "Nothing to show" in lay_out(client, f"{base}/{slug}")
        for name in page.downloads:
            assert client.get(f"{base}/{slug}/download/{name}").status_code in (302, 403)
    assert "Confidential" not in lay_out(client, "/")


def test_strangers_revoked_viewers_and_holders_of_other_links_get_nothing(server_with, store, survey_id):
    server = server_with("secret")
    revoked, live = (create_link(store, survey_id, True, None) for _ in range(2))
    clients = [
        server.test_client(),
        holder_of(server, revoked),
        holder_of(server, create_link(store, store.create("Other"), True, None)),
    ]
    revoke_link(store, survey_id, revoked[0])
    for client in clients:
        assert client.post(f"/shared/{live[0]}/files/unlock", json={"token": revoked[1]}).status_code == 403
        for base in (f"/survey/{survey_id}", f"/shared/{revoked[0]}", f"/shared/{live[0]}"):
            assert_cannot_see(client, base)
            assert_cannot_change(client, base)
        for route in ("/surveys", "/surveys/example", f"/surveys/{survey_id}/restore"):
            assert client.post(route, json={"name": "x"}).status_code == 403
    assert store.listing(survey_id).revision == 1


@pytest.mark.parametrize("password", [None, "secret"])
def test_a_viewer_sees_and_downloads_but_changes_nothing(server_with, store, survey_id, password):
    link = create_link(store, survey_id, False, None)
    client = holder_of(server_with(password), link)
    drawn = draw(client, f"/shared/{link[0]}/soundings")
    assert drawn["survey-name"]["children"] == "Confidential"
    assert "share-links" not in drawn
    assert client.get(f"/shared/{link[0]}/soundings/download/curves.csv").text.startswith("station,")
    assert_cannot_change(client, f"/shared/{link[0]}")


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
    assert_cannot_change(client, f"/shared/{link[0]}")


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


def test_guesses_are_slowed(server_with, monkeypatch):
    monkeypatch.setattr("dashboard.server.guard._SECONDS_BETWEEN_GUESSES", 600)
    client = server_with("secret").test_client()
    assert "not the password" in client.post("/login", data={"password": "guess"}).text
    assert "Too many attempts" in client.post("/login", data={"password": "secret"}).text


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
