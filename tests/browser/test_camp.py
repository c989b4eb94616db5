"""An evening's triage, on a 2D survey with planted faults."""

from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from core.formats.mt.edi_writer import write_edi
from core.geography import projected_position
from core.mt.fixes import with_fixes
from tests.builders import blocks_survey, column_of, rows_of

STATIONS = {
    key: replace(each, position=projected_position(each.position.easting_m, each.position.northing_m, 0, "EPSG:32611"))
    for key, each in blocks_survey(30, noise=0.005, random=np.random.default_rng(0)).items()
}


def written(folder, stations):
    folder.mkdir()
    for each in stations:
        (folder / f"{each.name}.edi").write_bytes(write_edi(each))
    return sorted(folder.iterdir())


@pytest.fixture
def user(user, tmp_path):
    spiky = replace(STATIONS["S09"], impedance=STATIONS["S09"].impedance.at_rows(list(range(21))))
    spiky.impedance.value[8, 0, 1] *= 3
    day = {**STATIONS, "S05": with_fixes(STATIONS["S05"], ["ex"]), "S09": spiky}
    user.open()
    user.upload(*written(tmp_path / "day1", list(day.values())[:20]))
    return user


def masked(user, element):
    return np.flatnonzero(np.isnan(np.array(user.trace("points", element)["y"], dtype=float))).tolist()


def test_triage_from_findings_to_the_redo_list_and_the_next_day(user, tmp_path):
    rows = user.page.locator("#qc-table .ag-row")
    assert user.page.url.endswith("/qc")
    user.sees("#qc-table [row-index='0']", "probably the Ex dipole is reversed")
    assert [len(user.trace("status", name)["x"]) for name in ("Error 1", "Warning 1", "Good 18")] == [1, 1, 18]
    user.press("Reverse Ex")
    user.sees("#qc-table [row-index='0']", "a spike in xy at 1 s")

    rows.first.locator(".link").click()
    user.settle()
    assert (user.setting("station"), user.trace("points", "Finding")["x"]) == ("S09", [1])
    user.press("Accept suggested masks")
    assert masked(user, "xy") == [8]
    user.sees("#findings", "No findings")
    user.page.locator("#side").get_by_text("Redo", exact=True).click()
    user.type("Note", "=cows & <fence>")

    user.visit("Quality")
    (row,) = rows_of(user.download(user.page.get_by_role("button", name="Redo list CSV")))
    assert (row["station"], row["note"]) == ("S09", "'=cows & <fence>")
    assert float(row["lat"]) == pytest.approx(STATIONS["S09"].position.lat)
    assert b"<name>S09</name>" in user.download(user.page.get_by_role("button", name="Redo list GPX"))
    user.page.get_by_text("Thresholds").click()
    user.type("Large error (% of |Z|)", "0.1")
    assert len(user.trace("status", "Error 19")["x"]) == 19
    user.press("Undo")

    user.drop(*written(tmp_path / "day2", [STATIONS[key] for key in ("S09", "S21", "S22")]))
    user.sees("#banner", "2 new and 1 replaced")
    user.press("List them")
    expect(rows).to_have_count(3)
    user.sees("#findings", "Delivered again")

    user.visit("History")
    user.page.get_by_text("Reverse Ex at S05").click()
    user.settle()
    user.press("Undo this one")
    user.sees("#history-table [row-id='entry=2']", "Undone")
    user.press("View this revision")
    user.sees("#revision", "Revision 2 (pinned)")
    user.visit("Quality")
    user.sees("#status-title", "20 stations")


def test_masking_by_click_box_lasso_and_band(user):
    user.open(user.page.url.replace("/qc", "/edit?station=S06"))
    curve, mouse = user.trace("points", "yx"), user.page.mouse

    def at(row, factor=1.0, shift=1.0):
        return user.pixel("points", curve["x"][row] * shift, curve["y"][row] * factor)

    def drag(*corners):
        mouse.move(*corners[0])
        mouse.down()
        for corner in corners[1:]:
            mouse.move(*corner, steps=4)
        mouse.up()
        user.settle()

    user.page.get_by_label("xy", exact=True).uncheck()
    user.settle()
    for expected in ([18], []):
        mouse.click(*at(18))
        user.settle()
        assert masked(user, "yx") == expected
        user.page.wait_for_timeout(400)
    drag(at(2, 3, 0.8), at(4, 0.3, 1.2))
    assert masked(user, "yx") == [2, 3, 4]
    for label in ("Lasso", "Restores"):
        user.page.get_by_text(label, exact=True).click()
        user.settle()
    drag(at(3, 3, 0.75), at(3, 3, 1.3), at(3, 0.3, 1.3), at(3, 0.3, 0.75))
    assert masked(user, "yx") == [2, 4]

    user.choose("Apply what follows to", "Line 1")
    user.page.get_by_text("A band of the ticked curves").click()
    user.page.get_by_label("From (s)").fill("500")
    user.press("Mask band")
    user.page.get_by_text("Declination and axes").click()
    user.type("Declination (° east), added to the azimuth", "8,5")
    user.sees("#points-title", "x at 8.5°")
    user.press("Exclude this station")
    user.visit("Files")
    rows = rows_of(user.download(user.page.get_by_role("button", name="MT table")))
    assert len(rows) == 19 * 21
    np.testing.assert_array_equal(np.isnan(column_of(rows, "zyx_re")), column_of(rows, "period_s") > 500)
    assert np.isfinite(column_of(rows, "zxy_re")).all()
    assert set(column_of(rows, "rotation_deg")) == {8.5}


def test_profiles_sections_maps_and_strike(user):
    user.press("Reverse Ex")
    user.visit("Profiles")
    sites = user.trace("profiles", "Stations")
    user.sees("#profile-notes", "20 stations over 57 km, towards 120°")
    user.page.mouse.click(*user.pixel("profiles", sites["x"][19], sites["y"][19]))
    user.sees("#profile-notes", "19 stations over 54 km")
    user.page.get_by_text("New line", exact=True).click()
    user.settle()
    user.page.mouse.move(*user.pixel("profiles", sites["x"][9] + 0.5, sites["y"][9] + 0.5))
    user.page.mouse.down()
    user.page.mouse.move(*user.pixel("profiles", sites["x"][2], sites["y"][2] + 0.5), steps=5)
    user.page.mouse.up()
    user.sees("#profile-notes", "8 stations over 21 km, towards 29")
    user.type("Name", "<b>West</b>")
    assert user.setting("profile") == "<b>West</b>"

    user.visit("Pseudo-sections")
    user.choose("Quantity", "Phase xy")
    user.page.get_by_text("Both", exact=True).click()
    user.type("Rotate x to azimuth (°)", "30")
    phases = {}
    for version in ("raw", "corrected"):
        rows = rows_of(user.download(user.page.locator(f"#{version}-plot").get_by_role("button", name="CSV")))
        phases[version] = column_of([each for each in rows if each["station"] == "S05"], "phase_xy")
    assert (phases["corrected"] > 0).all()
    assert (phases["raw"] < 0).any()
    user.choose("Quantity", "Ellipses by β")
    assert {"Ellipses", "Real"} <= {each["name"] for each in user.traces("corrected")}
    user.visit("Maps")
    assert {"Ellipses", "Real"} <= {each["name"] for each in user.traces("raw")}
    user.visit("Dimensionality")
    assert np.abs(user.trace("invariants", "β (°)", "y3")["y"]).max() < 3

    user.visit("Strike")
    user.choose("Profile", "Line 1 (19)")
    user.page.get_by_text("10 to 100 s", exact=True).click()
    user.sees("#verdict", "Mostly 2D")
    user.sees("#verdict", "the arrows support 30°")
