import numpy as np
from playwright.sync_api import expect

from core.formats.grids.surfer import write_surfer_ascii
from tests.browser.harness import Server
from tests.builders import sphere_grid


def test_links_on_a_server_with_a_password(new_user, tmp_path):
    with Server(tmp_path, password="camp fire") as server:
        owner, viewer, editor = (new_user(server) for _ in range(3))
        owner.page.goto(server.url)
        owner.page.get_by_label("Password").fill("camp fire")
        owner.press("Log in")
        owner.press("Open the example survey")
        owner.visit("Static shift")
        owner.choose("MT station", "EX05")
        owner.press("Accept")
        pinned, latest, editing = map(owner.share, ("View this revision", "View the latest", "Edit"))

        viewer.open(pinned)
        curve = owner.trace("shift", "xy corrected")["y"]
        assert viewer.trace("shift", "xy corrected")["y"] == curve
        expect(viewer.page.get_by_role("button", name="Accept all")).to_be_disabled()
        editor.open(editing)
        editor.type("Type factor xy", "10")
        viewer.page.reload()
        viewer.settle()
        assert viewer.trace("shift", "xy corrected")["y"] == curve
        viewer.open(latest)
        np.testing.assert_allclose(
            viewer.trace("shift", "xy corrected")["y"], np.divide(owner.trace("shift", "xy measured")["y"], 10)
        )

        owner.press("Share")
        owner.page.get_by_role("button", name="Revoke").nth(1).click()
        owner.settle()
        viewer.page.keyboard.press("ArrowRight")
        viewer.sees("#dead-end", "revoked")
        viewer.page.goto(owner.page.url)
        expect(viewer.page.get_by_label("Password")).to_be_visible()
        assert latest.split("#")[1] not in server.log.read_text()


def test_a_long_job_shows_progress_cancels_and_is_cached_across_a_restart(new_user, tmp_path):
    (tmp_path / "large.grd").write_bytes(write_surfer_ascii(sphere_grid(nodes=701)))
    with Server(tmp_path / "server", tmp_path / "large.grd") as server:
        user, colleague = new_user(server), new_user(server)
        colleague.open(server.first_page)
        user.open(server.first_page + "?n=200")
        user.page.get_by_role("link", name="NFG volume").click()
        user.press("Cancel")
        user.sees("#job", "cancelled")
        user.page.get_by_role("button", name="Run again").click()
        user.sees("#job", "%")
        colleague.open(user.page.url)
        user.settle()
        expected = user.traces("volume")
        assert sum(each["name"].startswith("NFG = ") for each in expected) == 2
        assert colleague.traces("volume") == expected
    with Server(tmp_path / "server", port=server.port):
        answers = []
        user.page.on("response", lambda answer: "_dash-update" in answer.url and answers.append(answer))
        user.page.reload()
        user.settle()
        assert user.traces("volume") == expected
        assert not any('"is_waiting":true' in answer.text() for answer in answers)
