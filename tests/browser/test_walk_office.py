"""The office opens the camp's link to East Tennant's central line, and takes it to a 2D section and EDI files."""

import io
import re
import shutil
import zipfile

import numpy as np
from playwright.sync_api import expect

from tests.browser.gestures import open_tab
from tests.browser.harness import Server
from tests.builders import column_of, rows_of


def save(user, label, within="body"):
    return user.download(user.page.locator(within).get_by_role("button", name=label, exact=True))


def test_from_a_link_to_sections_that_outlive_the_cache(new_user, field_data, tmp_path):
    with Server(tmp_path, field_data / "mt/east-tennant-central") as server:
        camp, user = new_user(server), new_user(server)
        camp.open(f"{server.first_page}/history")
        user.open(camp.share("Edit"))
        camp.page.close()
        decompose(user)
        correct_shifts(user, tmp_path / "factors.csv")
        user.visit("MT 1D")
        user.sees("#section-title", "Line 1")
        sections = invert_in_2d(user)
        address = f"{server.first_page.removeprefix(server.url)}/mt-2d?{user.page.url.partition('?')[2]}"
        report = save(user, "Report").decode()
        assert re.findall("<h3>(MT [^<,]*, [^<:]*)", report) == ["MT 2D, Run 1", "MT 2D, Run 2", "MT 1D, Line 1"]
        # An open page keeps asking for news, and would log an error once its server is gone.
        user.page.close()
    shutil.rmtree(tmp_path / "cache")
    with Server(tmp_path) as server:
        phone = new_user(server, width=390)
        phone.open(server.url + address)
        assert [save(phone, "CSV", f"#{plot}-plot") for plot in ("other-section", "section")] == sections
        assert phone.page.evaluate("document.documentElement.scrollWidth") == 390
        phone.page.close()


def decompose(user):
    user.visit("Strike")
    user.page.get_by_text("10 to 100 s", exact=True).click()
    user.sees("#verdict", re.compile(r"Strike 50° or 140°"))
    user.visit("Decomposition")
    user.sees("#outcome", re.compile(r"Strike 5[23]\.\d° ± .*The fit is poor"))
    shear = np.array(user.trace("angles", "Shear (°)", "y3")["y"])
    user.page.get_by_text("Flipped 90°").click()
    user.sees("#outcome", re.compile(r"Strike 14[23]\.\d°"))
    user.settle()
    np.testing.assert_allclose(user.trace("angles", "Shear (°)", "y3")["y"], -shear)
    user.page.go_back()
    open_tab(user, "One station")
    assert {"TE", "TM", "xy measured"} <= {each["name"] for each in user.traces("regional")}
    user.press("Apply")
    user.sees("#messages", "Applied to 27 of 27 stations")


def correct_shifts(user, table):
    user.visit("Static shift")
    user.press("Find shifts without TEM")
    user.press("Use for all")
    user.page.get_by_text("By hand, or from a table").click()
    table.write_text("Site;TE;TM\nET073;0,25;0,5\nET999;1;1\n")
    with user.page.expect_file_chooser() as chooser:
        user.page.get_by_role("button", name="Import factors").click()
    chooser.value.set_files(table)
    user.sees("#messages", "Imported factors for ET073. Not in the survey: ET999.")
    user.choose("Method", "Saved")
    open_tab(user, "Before, after: yx")
    # Plotly keeps the margins of a plot that was once squeezed, and they would cut off the stations' names.
    assert user.page.evaluate("document.querySelector('#after-plot .js-plotly-plot')._fullLayout._size.t") == 52
    rows = [
        row for row in rows_of(save(user, "CSV", "#after-plot")) if row["station"] == "ET073" and row["rho_yx_after"]
    ]
    np.testing.assert_allclose(column_of(rows, "rho_yx_before") / column_of(rows, "rho_yx_after"), 0.5, rtol=1e-6)
    archive = zipfile.ZipFile(io.BytesIO(save(user, "Corrected EDI")))
    assert len(archive.namelist()) == 27
    assert re.search(rb"Groom-Bailey.*Static shift removed.*by Spatial", archive.read("ET046.edi"), re.S)


def invert_in_2d(user):
    """Gives the cells of a short run that ends by itself, and of a longer one that is stopped."""
    user.visit("MT 2D")
    user.sees("#plan-notes", re.compile("Most stations are 3D.*The strike is the decomposition's"))
    user.page.get_by_text("Floors, smoothing and target").click()
    for label, value in (("Periods a decade", "1"), ("Most iterations", "2")):
        user.type(label, value)
    user.page.get_by_text("Coarse").click()
    user.settle()
    user.press("Start")
    user.sees("#run-notes", re.compile("after 2 iterations.*It does not fit.*Most stations are 3D"))
    first = save(user, "CSV", "#section-plot")
    assert (save(user, "VTK")[:5], save(user, "netCDF")[:3]) == (b"# vtk", b"CDF")
    open_tab(user, "Data and fit")
    expect(user.page.locator("#residual-plot .hm image")).to_be_visible()

    open_tab(user, "New run")
    user.type("Most iterations", "")
    user.type("Periods a decade", "3")
    user.page.get_by_role("button", name="Start").click()
    user.sees("#run-notes", re.compile("after [1-9] iteration.*up to 3 a decade"))
    user.press("Stop")
    user.sees("#run-notes", "It was stopped")
    user.choose("Compare with", "Run 1: TE+TM, Line 1")
    return [first, save(user, "CSV", "#section-plot")]
