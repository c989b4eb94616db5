import io
import zipfile
from contextlib import ExitStack

import numpy as np
from filelock import FileLock
from playwright.sync_api import expect

from core.formats.csv_writer import write_csv
from tests.browser.harness import Server
from tests.builders import EXAMPLE, cylinder_profile


def test_links_and_colleagues_on_a_server_with_a_password_under_a_prefix(new_user, tmp_path):
    with Server(tmp_path, password="camp fire", prefix="/geo") as server:
        owner, viewer = new_user(server), new_user(server)
        owner.page.goto(server.first_page)
        owner.page.get_by_label("Password").fill("camp fire")
        owner.press("Log in")
        owner.upload(EXAMPLE / "bundle.zip")
        owner.sees("#survey-name", "Part of the example")
        owner.visit("Static shift")
        owner.choose("MT station", "EX03")
        owner.type("Type factor xy", "3")
        pinned, latest, editing = map(owner.share, ("View this revision", "View the latest", "Edit"))
        assert pinned.startswith(f"{server.url}/geo/shared/")

        viewer.open(pinned)
        curve = owner.trace("shift", "xy corrected")["y"]
        assert viewer.trace("shift", "xy corrected")["y"] == curve
        expect(viewer.page.get_by_role("button", name="Accept all")).to_be_disabled()
        viewer.open(editing)
        viewer.type("Type factor xy", "10")
        owner.sees("#messages", "Someone else made revision 15: Static shift of EX03 set by hand")
        assert "Someone else" not in viewer.page.locator("#messages").inner_text()
        owner.press("Show it")
        owner.sees("#revision", "Revision 15")
        viewer.open(pinned)
        assert viewer.trace("shift", "xy corrected")["y"] == curve
        viewer.open(latest)
        np.testing.assert_allclose(
            viewer.trace("shift", "xy corrected")["y"], np.divide(owner.trace("shift", "xy measured")["y"], 10)
        )

        owner.press("Share")
        bundle = owner.download(owner.page.get_by_role("button", name="Download the bundle"))
        assert "sondage-bundle.json" in zipfile.ZipFile(io.BytesIO(bundle)).namelist()
        owner.page.get_by_role("button", name="Revoke").nth(1).click()
        owner.settle()
        viewer.sees("#dead-end", "revoked")
        viewer.page.goto(owner.page.url)
        expect(viewer.page.get_by_label("Password")).to_be_visible()
        assert latest.split("#")[1] not in server.log.read_text()
        # The login page may still be fetching its icon, and ending the server under it would count as a fault.
        for user in (owner, viewer):
            user.page.close()


def test_a_job_waits_cancels_runs_again_and_is_cached_across_a_restart(new_user, tmp_path):
    profile = cylinder_profile()
    (tmp_path / "line.csv").write_bytes(write_csv({"distance_m": profile.distance_m, "value_mgal": profile.value}))
    with Server(tmp_path, tmp_path / "line.csv") as server:
        user = new_user(server)
        with ExitStack() as other_jobs:
            for slot in range(4):
                other_jobs.enter_context(FileLock(tmp_path / f"cache/locks/slot-{slot}"))
            user.page.goto(f"{server.first_page}/nfg-section")
            user.sees("#job", "waiting to start")
            user.press("Cancel")
            user.sees("#job", "cancelled")
            user.press("Run again", "waiting")
        user.page.reload()
        user.settle()
        expect(user.page.locator("#job")).to_be_hidden()
        user.sees("main", "Refined depth")
    with Server(tmp_path, port=server.port):
        answers = []
        user.page.on("response", lambda answer: "_dash-update" in answer.url and answers.append(answer))
        user.page.reload()
        user.settle()
        user.sees("main", "Refined depth")
        assert answers
        assert not any('"is_waiting":true' in answer.text() for answer in answers)
