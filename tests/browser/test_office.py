"""From the example's distorted data to a 2D section."""

import io
import re
import shutil
import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect

from core.example.mt import true_distortions
from tests.browser.harness import Server
from tests.builders import column_of, rows_of

TRUTH = np.array([list(vars(each).values()) for each in true_distortions().values()])[:8]


def tab(user, label):
    user.page.locator(".tabs").get_by_text(label, exact=True).click()
    user.settle()


def numbers(user, plot):
    return rows_of(user.download(user.page.locator(f"#{plot}-plot").get_by_role("button", name="CSV")))


def test_decomposing_and_choosing_shifts(user, tmp_path):
    user.open_example()
    user.visit("Static shift")
    user.press("Accept")
    user.visit("Decomposition")
    user.sees("#outcome", re.compile(r"Strike (19\.[89]|20\.[012])°.*directions TE is 20°"))
    np.testing.assert_allclose(user.trace("angles", "Shear (°)", "y3")["y"], TRUTH[:, 1], atol=0.6)
    user.page.get_by_text("Flipped 90°").click()
    user.sees("#outcome", "The arrows say that TE is 90° from this x")
    user.settle()
    np.testing.assert_allclose(user.trace("angles", "Shear (°)", "y3")["y"], -TRUTH[:, 1], atol=0.6)
    user.page.get_by_text("As found").click()
    tab(user, "One station")
    assert {"TE", "TM", "xy measured"} <= {each["name"] for each in user.traces("regional")}
    tab(user, "Misfit and bands")
    user.page.locator("#bands-table").get_by_text("0.0001 to 0.001 s").click()
    user.sees("#outcome", "Strike is undetermined")
    expect(user.page.get_by_role("button", name="Apply")).to_be_disabled()
    user.page.go_back()
    user.settle()
    user.press("Apply")
    user.sees("#messages", "The shift factors of 1 were picked in other axes")
    archive = zipfile.ZipFile(io.BytesIO(user.download(user.page.get_by_role("button", name="EDI"))))
    assert (b"Groom-Bailey" in archive.read("EX01.edi"), b"Static shift" in archive.read("EX01.edi")) == (True, False)

    user.visit("Compare shifts")
    np.testing.assert_allclose(user.trace("factors", "TEM", "y2")["y"][:7], TRUTH[:7, 3], rtol=0.05)
    np.testing.assert_allclose(user.trace("factors", "Faraday")["y"], TRUTH[:, 2] / TRUTH[4, 2], rtol=0.05)
    tab(user, "Faraday pairs")
    user.sees("#pair-title", "EX02 to EX01, correlation")
    tab(user, "TEM section")
    assert {row["station"] for row in numbers(user, "tem")} == {"TEM01", "TEM03", "TEM05", "TEM07"}
    user.press("Use for all")
    user.page.get_by_text("By hand, or from a table").click()
    (tmp_path / "f.csv").write_text(f"Site;TE;TM\nEX08;{TRUTH[7, 2]};{TRUTH[7, 3]}\nEX99;1;1\n".replace(".", ","))
    with user.page.expect_file_chooser() as chooser:
        user.page.get_by_role("button", name="Import factors").click()
    chooser.value.set_files(tmp_path / "f.csv")
    user.sees("#messages", "Imported factors for 1 stations. 1 of its names")
    user.choose("Method", "Saved")
    tab(user, "Before, after: yx")
    shortest = [row for row in numbers(user, "after") if float(row["period_s"]) < 1.1e-4]
    before, after = (np.log(column_of(shortest, f"rho_yx_{when}")).std() for when in ("before", "after"))
    assert (before > 0.4, after < 0.06) == (True, True)


def test_a_2d_run_is_followed_stopped_compared_and_kept_without_the_cache(new_user, tmp_path):
    with Server(tmp_path) as server:
        user = new_user(server)
        user.open_example()
        user.visit("Decomposition")
        user.press("Apply")
        user.visit("MT 2D")
        user.sees("#plan-notes", "The strike is the decomposition's")
        user.page.get_by_text("Left free").click()
        user.page.get_by_text("Coarse").click()
        user.settle()
        user.press("Start")
        user.sees("#run-notes", "The target was reached")
        cells = numbers(user, "section")
        lowest = min(cells, key=lambda row: float(row["resistivity_ohm_m"]))
        # The conductor's centre is 6,775 m across strike from EX01.
        assert float(lowest["distance_m"]) == pytest.approx(6775, abs=1500)
        assert 800 < float(lowest["depth_m"]) < 3000
        tab(user, "Data and fit")
        assert np.sqrt(np.mean(column_of(numbers(user, "residual"), "phase_tm_residual") ** 2)) < 1.3
        tab(user, "Stations")
        assert len(user.trace("fit", "TM model")["x"]) == 29

        tab(user, "New run")
        user.page.get_by_text("As corrected").click()
        user.page.get_by_text("Fine", exact=True).click()
        user.settle()
        user.page.get_by_role("button", name="Start").click()
        user.sees("#run-notes", re.compile("after [1-9] iterations.*fine mesh"))
        user.press("Stop")
        user.sees("#run-notes", "It was stopped")
        user.choose("Compare with", "Run 1: TE+TM, free shifts, Line 1")
        address, stopped = user.page.url.removeprefix(server.url), numbers(user, "section")
        assert user.download(user.page.get_by_role("button", name="VTK")).startswith(b"# vtk")
        assert user.download(user.page.get_by_role("button", name="netCDF")).startswith(b"CDF")
        user.visit("Compare shifts")
        assert np.corrcoef(np.log([user.trace("factors", "2D run 1")["y"], TRUTH[:, 2]]))[0, 1] > 0.95
    shutil.rmtree(tmp_path / "cache")
    with Server(tmp_path) as server:
        user = new_user(server)
        user.open(server.url + address)
        assert (numbers(user, "section"), numbers(user, "other-section")) == (stopped, cells)
