"""Two evenings at camp, on East Tennant's central line with two faults planted in it."""

import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from core.formats.mt.edi_writer import write_edi
from core.mt.fixes import with_fixes
from tests.builders import column_of, real_survey, rows_of

SPIKE = 30


def written(folder, stations):
    folder.mkdir()
    for each in stations:
        (folder / f"{each.name}.edi").write_bytes(write_edi(each))
    return folder


def masked(user, element):
    return np.flatnonzero(np.isnan(np.array(user.trace("points", element)["y"], dtype=float))).tolist()


def drag(user, first, *others):
    user.page.mouse.move(*first)
    user.page.mouse.down()
    for corner in others:
        user.page.mouse.move(*corner, steps=4)
    user.page.mouse.up()
    user.settle()


def test_two_evenings(user, browser, field_data, tmp_path):
    stations = real_survey(field_data, "east-tennant-central")
    line, spiky = list(stations.values()), stations["ET046"].impedance.value.copy()
    spiky[SPIKE, 0, 1] *= 3
    faulty = {
        "ET046": replace(line[0], impedance=replace(line[0].impedance, value=spiky)),
        "ET050": with_fixes(stations["ET050"], ["ex"]),
    }
    user.open()
    user.upload(written(tmp_path / "day1", [faulty.get(each.name, each) for each in line[:14]]))
    triage(user, line[0], rows_of((field_data / "mt/east-tennant-central/reference/ET046.edi.csv").read_bytes()))
    mask_by_click_box_lasso_and_band(user)
    mark_two_for_redo(user, line[0])
    (tmp_path / "report.html").write_bytes(user.download(user.page.get_by_role("button", name="Report")))
    read_on_a_phone_and_print(browser, tmp_path / "report.html")

    user.page.set_viewport_size({"width": 1366, "height": 768})
    user.drop(written(tmp_path / "day2", [line[0], *line[14:]]))
    user.sees("#banner", "13 new and 1 replaced")
    user.press("List them")
    expect(user.page.locator("#qc-table .ag-row")).to_have_count(14)
    user.page.locator("#qc-table").get_by_text("ET046 (replaced)").click()
    user.sees("#findings", "Delivered again")
    correct_the_line(user)
    set_axes_exclude_and_export(user)

    user.visit("History")
    user.page.get_by_text("Reverse Ex at ET050").click()
    user.settle()
    user.press("Undo this one")
    user.sees("#history-table [row-id='entry=2']", "Undone")
    user.press("View this revision")
    user.sees("#revision", "Revision 2 (pinned)")
    user.visit("Quality")
    user.sees("#status-title", "14 stations")


def triage(user, spiky, reference):
    assert user.page.url.endswith("/qc")
    user.sees("#qc-table [row-index='0']", "probably the Ex dipole is reversed")
    assert [len(user.trace("status", name)["x"]) for name in ("Error 1", "Warning 1", "Good 12")] == [1, 1, 12]
    user.press("Reverse Ex")
    user.sees("#qc-table [row-index='0']", "a spike in xy at")
    user.page.locator("#qc-table .link").first.click()
    user.settle()
    assert user.setting("station") == "ET046"
    assert user.trace("points", "Finding")["x"] == pytest.approx([spiky.period_s[SPIKE]])
    np.testing.assert_allclose(user.trace("points", "yx")["y"], column_of(reference, "rho_yx"), rtol=1e-6)
    np.testing.assert_allclose(user.trace("points", "xy", "y2")["y"], column_of(reference, "phase_xy"), atol=1e-4)
    user.press("Accept suggested masks")
    assert masked(user, "xy") == [SPIKE]
    user.sees("#findings", "No findings")


def mask_by_click_box_lasso_and_band(user):
    user.page.get_by_label("xy", exact=True).uncheck()
    user.settle()
    curve = user.trace("points", "yx")

    def at(row, factor=1.0):
        """Halves lie between two periods."""
        period, value = (np.exp(np.interp(row, range(len(curve[each])), np.log(curve[each]))) for each in "xy")
        return user.pixel("points", period, value * factor)

    for expected in ([50], []):
        user.page.mouse.click(*at(50))
        user.settle()
        assert masked(user, "yx") == expected
        user.page.wait_for_timeout(400)
    drag(user, at(19.5, 3), at(28.5, 0.3))
    assert masked(user, "yx") == list(range(20, 29))
    for label in ("Lasso", "Restores"):
        user.page.get_by_text(label, exact=True).click()
    user.settle()
    drag(user, at(21.5, 3), at(26.5, 3), at(26.5, 0.3), at(21.5, 0.3))
    assert masked(user, "yx") == [20, 21, 27, 28]
    user.choose("Apply what follows to", "Line 1")
    user.page.get_by_text("A band of the ticked curves").click()
    user.page.get_by_label("From (s)").fill("500")
    user.press("Mask band")


def mark_two_for_redo(user, first):
    user.page.locator("#side").get_by_text("Redo", exact=True).click()
    user.type("Note", "=cows & <fence>")
    user.page.set_viewport_size({"width": 390, "height": 800})
    user.visit("Quality")
    user.choose("MT station", "ET055")
    user.page.get_by_role("radiogroup").filter(has_text="Accepted").get_by_text("Redo").click()
    user.settle()
    assert user.page.evaluate("document.documentElement.scrollWidth") == 390
    rows = rows_of(user.download(user.page.get_by_role("button", name="Redo list CSV")))
    assert {row["station"]: row["note"] for row in rows} == {"ET046": "'=cows & <fence>", "ET055": ""}
    assert float(rows[0]["lat"]) == pytest.approx(first.position.lat)
    assert b"<name>ET046</name>" in user.download(user.page.get_by_role("button", name="Redo list GPX"))
    user.page.get_by_text("Thresholds").click()
    user.type("Large error (% of |Z|)", "0.1")
    assert len(user.trace("status", "Error 12")["x"]) == 12
    user.press("Undo")


def read_on_a_phone_and_print(browser, report):
    with browser.new_context(viewport={"width": 390, "height": 800}, offline=True) as context:
        page, seen = context.new_page(), []
        page.on("request", lambda request: request.url.startswith("data:") or seen.append(request.url))
        page.on("console", lambda message: seen.append(message.text))
        page.on("pageerror", lambda error: seen.append(error))
        # With its timer stopped it draws only the first figure, and printing must see to the rest.
        page.add_init_script("window.setTimeout = () => 0")
        page.goto(report.as_uri())
        expect(page.locator("#redo-list")).to_contain_text(re.compile("ET046.*=cows & <fence>.*ET055"))
        expect(page.locator("#corrections")).to_contain_text("Fix: Reverse Ex")
        expect(page.locator("#map .drawn")).to_contain_text("ET055")
        assert page.pdf().startswith(b"%PDF")
        drawn = page.locator("#mt-curves .plot").evaluate_all(
            "all => all.map(one => one.querySelectorAll('.point').length)"
        )
        assert (len(drawn), min(drawn) > 300) == (14, True)
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        assert seen == [report.as_uri()]


def correct_the_line(user):
    user.visit("Profiles")
    sites = user.trace("profiles", "Stations")

    def at(site, north_km=0.0):
        return user.pixel("profiles", sites["x"][site], sites["y"][site] + north_km)

    user.sees("#profile-notes", "27 stations over 99.3 km, towards 134°")
    user.page.mouse.click(*at(26))
    user.sees("#profile-notes", "26 stations over 88.9 km")
    user.page.get_by_text("New line", exact=True).click()
    user.settle()
    drag(user, at(6, 0.3), at(1, 0.3))
    user.sees("#profile-notes", re.compile(r"6 stations over 2\d[.\d]* km, towards 31\d°"))
    user.type("Name", "<b>West</b>")
    assert user.setting("profile") == "<b>West</b>"

    user.visit("Pseudo-sections")
    user.choose("Quantity", "Ellipses by β")
    assert {"Ellipses", "Real"} <= {each["name"] for each in user.traces("corrected")}
    user.page.keyboard.press("ArrowRight")
    user.settle()
    assert user.setting("station") == "ET051"


def set_axes_exclude_and_export(user):
    user.visit("Edit")
    user.choose("Apply what follows to", "The whole survey")
    user.page.get_by_text("Declination and axes").click()
    user.type("Declination (° east), added to the azimuth", "8,5")
    user.sees("#points-title", "x at 8.5°")
    user.press("Exclude this station")
    user.visit("Files")
    rows = rows_of(user.download(user.page.get_by_role("button", name="MT table")))
    assert len({row["station"] for row in rows} - {"ET051"}) == len({row["station"] for row in rows}) == 26
    assert set(column_of(rows, "rotation_deg")) == {8.5}
    banded = [row for row in rows if "ET046" < row["station"] < "ET060"]
    np.testing.assert_array_equal(np.isnan(column_of(banded, "zyx_re")), column_of(banded, "period_s") > 500)
    assert np.isfinite(column_of(banded, "zxy_re")).all()
