"""The whole work on the example survey."""

import io
import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect

from core.example.build import true_shifts
from core.formats.detect import read_file
from core.mt.responses import response
from tests.builders import column_of, rows_of


@pytest.fixture
def user(user):
    user.open_example()
    user.sees("#badges", "Synthetic")
    return user


def measured(folder, name, component):
    return response(read_file(name, (folder / f"mt/{name}.edi").read_bytes()).stations[0], component).resistivity


def test_soundings_follow_keys_map_controls_reload_and_back(user, example_folder):
    user.visit("Soundings")
    np.testing.assert_allclose(user.trace("curves", "xy")["y"], measured(example_folder, "EX01", "xy"))
    for _ in range(3):
        user.page.keyboard.press("ArrowRight")
    user.settle()
    np.testing.assert_allclose(user.trace("curves", "xy")["y"], measured(example_folder, "EX04", "xy"))

    stations = user.trace("map", "Stations")
    user.page.mouse.click(*user.pixel("map", stations["x"][11], stations["y"][11]))
    user.settle()
    assert user.setting("station") == "EX12"
    label = user.page.locator("#map-plot .pointer").bounding_box()
    site = user.pixel("map", stations["x"][11], stations["y"][11])
    assert [label["x"] + label["width"] / 2, label["y"] + label["height"] + 10] == pytest.approx(site, abs=1)
    user.type("Rotate x to azimuth (°)", "90")
    user.page.get_by_label("Determinant").check()
    user.choose("Overlay a neighbour", "EX03")
    user.page.reload()
    user.settle()
    np.testing.assert_allclose(user.trace("curves", "xy")["y"], measured(example_folder, "EX12", "yx"))
    np.testing.assert_allclose(
        user.trace("curves", "determinant")["y"], measured(example_folder, "EX12", "determinant")
    )
    np.testing.assert_allclose(user.trace("curves", "EX03 yx")["y"], measured(example_folder, "EX03", "xy"))

    for _ in range(4):
        user.page.go_back()
    user.settle()
    np.testing.assert_allclose(user.trace("curves", "xy")["y"], measured(example_folder, "EX04", "xy"))
    expect(user.page.get_by_role("textbox", name="MT station")).to_have_value("EX04")
    expect(user.page.get_by_role("textbox", name="Rotate x to azimuth (°)")).to_have_value("")
    expect(user.page.get_by_label("Determinant")).not_to_be_checked()
    user.page.go_forward()
    user.sees("#curves-title", "EX12")

    saves = user.page.locator("#curves-plot")
    assert user.download(saves.get_by_role("button", name="PNG")).startswith(b"\x89PNG")
    assert b"EX12, x at 0" in user.download(saves.get_by_role("button", name="SVG"))
    rows = rows_of(user.download(saves.get_by_role("button", name="CSV")))
    np.testing.assert_allclose(column_of(rows, "rho_xy"), measured(example_folder, "EX12", "xy"))


def test_arrows_reverse_with_the_convention_and_fade_within_their_error(user):
    def eastward(name):
        x = np.reshape(user.trace("arrows", name)["x"], (-1, 7))
        return x[:, 0], x[:, 1] - x[:, 0]

    user.visit("Induction arrows")
    user.drag("Period", 40)
    assert float(user.setting("period")) > 3
    place, parkinson = eastward("Real")
    assert (parkinson[np.abs(place) > 2] * place[np.abs(place) > 2] < 0).all()
    user.page.get_by_text("Wiese", exact=True).click()
    user.settle()
    np.testing.assert_allclose(eastward("Real")[1], -parkinson, atol=1e-9)
    user.sees("#arrows-plot", "Wiese: real arrows point away from conductors")

    axis = "document.querySelector('#arrows-plot .js-plotly-plot')._fullLayout.xaxis.range"
    user.page.mouse.move(*user.pixel("arrows", -3, 1))
    user.page.mouse.down()
    user.page.mouse.move(*user.pixel("arrows", 2, -2), steps=4)
    user.page.mouse.up()
    user.settle()
    zoomed = user.page.evaluate(axis)
    user.drag("Period", -130)
    assert len(eastward("Real, within error")[0]) > 12
    assert np.ptp(zoomed) < 10
    assert user.page.evaluate(axis) == pytest.approx(zoomed)


def test_picking_static_shifts(user, example_folder):
    def factor_shown(plot="shift", name="xy corrected"):
        return np.median(
            measured(example_folder, user.setting("station") or "EX01", "xy") / user.trace(plot, name)["y"]
        )

    user.visit("Static shift")
    assert len(user.trace("shift", "TEM model")["x"]) > 10
    user.press("Accept")
    assert factor_shown() == pytest.approx(true_shifts()["EX01"].xy, rel=0.05)

    user.drag("Factor xy", 30, release=False)
    user.page.wait_for_timeout(1500)
    dragged = factor_shown()
    assert dragged > 3
    user.sees("#revision", "Revision 2")
    user.page.mouse.up()
    user.sees("#revision", "Revision 3")
    user.type("Type factor xy", "2.5")
    assert factor_shown() == pytest.approx(2.5)
    user.press("Undo")
    assert factor_shown() == pytest.approx(dragged)
    user.press("Redo")

    user.press("Accept all")
    user.sees("#messages", "Accepted 20 of 24 stations. 1 set by hand")
    rows = rows_of(user.download(user.page.get_by_role("button", name="Factors CSV")))
    np.testing.assert_allclose(
        column_of(rows[2::2], "shift_yx"), [each.yx for each in true_shifts().values()][2::2], rtol=0.05
    )
    archive = zipfile.ZipFile(io.BytesIO(user.download(user.page.get_by_role("button", name="Corrected EDI"))))
    exported = response(read_file("a", archive.read("EX01.edi")).stations[0], "xy").resistivity
    np.testing.assert_allclose(exported * 2.5, measured(example_folder, "EX01", "xy"))
    user.visit("Soundings")
    assert factor_shown("curves", "xy") == pytest.approx(2.5)
    user.sees("#station-notes", "Static shift removed: xy 2.5")
    user.sees("#revision", "Revision 7")


def test_changing_the_pairing_and_the_band(user):
    user.visit("Static shift")
    user.page.locator("#shifts-table").get_by_text("EX02").click()
    user.sees("#proposal", "Between TEM01")
    user.choose("TEM sounding", "TEM03")
    user.sees("#proposal", "TEM03 is 1,821 m away")
    expect(user.page.get_by_role("button", name="Accept", exact=True)).to_be_disabled()

    user.choose("MT station", "EX03")
    user.sees("#proposal", "Proposed xy")
    user.drag("Overlap band, to", -85)
    user.page.reload()
    user.settle()
    user.sees("#proposal", "No overlap")
    user.press("Reset band")
    user.sees("#proposal", "Proposed xy")
    user.sees("#revision", "Revision 4")


def test_nfg_section_of_a_profile_and_of_a_drawn_line(user):
    def peak():
        section = user.trace("section", "NFG")
        row, column = np.unravel_index(np.argmax(section["z"]), np.shape(section["z"]))
        return section["x"][column], section["y"][row], np.max(section["z"])

    user.visit("NFG section")
    user.page.mouse.move(*user.pixel("grid", 500, 4290))
    user.page.mouse.down()
    user.page.mouse.move(*user.pixel("grid", 500, 4312), steps=5)
    user.page.mouse.up()
    user.settle()
    assert peak()[0] == pytest.approx(10, abs=0.3)
    user.page.go_back()
    user.settle()
    assert peak()[0] == 13

    user.choose("Field", "bouguer_profile")
    before = peak()
    user.drag("Harmonics N", -30)
    fewer = peak()
    user.drag("Smoothing μ", 50)
    assert before[2] > fewer[2] > peak()[2]
    user.drag("Depth range, to", 60)
    assert user.trace("section", "NFG")["y"][-1] > 6
    user.page.go_back()
    user.page.go_back()
    user.settle()
    assert peak() == fewer


def test_isosurfaces_and_slice_in_a_colleagues_browser(user, new_user):
    def inner(viewer):
        return [each for each in viewer.traces("volume") if each["type"] == "mesh3d"][-1]

    user.visit("NFG volume")
    before = inner(user)
    user.drag("Isosurface levels, to", 18)
    user.drag("Depth slice", -40)
    assert 0 < len(inner(user)["x"]) < len(before["x"])
    assert np.mean(inner(user)["x"]) == pytest.approx(500, abs=0.2)
    user.sees("#slice-plot", f"NFG at {float(user.setting('slice')):,.0f} m")

    colleague = new_user()
    colleague.open(user.share("View the latest"))
    assert inner(colleague) == inner(user)
    assert colleague.traces("slice") == user.traces("slice")
    assert "#" not in colleague.page.url
    user.sees("#share-reach", "only from this computer")


def test_nothing_is_saved_that_the_user_did_not_do(user):
    def saved():
        rows = rows_of(user.download(user.page.get_by_role("button", name="Factors CSV")))
        return {row["station"]: float(row["shift_xy"]) for row in rows if row["shift_xy"]}

    user.visit("Static shift")
    thumb, box = user.page.get_by_role("slider", name="Factor xy"), user.page.get_by_label("Type factor xy")
    thumb.click(position={"x": 2, "y": 6})
    user.settle()
    user.sees("#revision", "Revision 1")
    user.drag("Factor xy", 20)
    dragged = saved()
    user.page.locator(".purpose").click()
    user.drag("Factor yx", 20)
    for _ in range(2):
        user.page.keyboard.press("ArrowRight")
        user.settle()
    assert user.setting("station") == "EX03"

    box.fill("5")
    user.page.go_back()
    user.settle()
    expect(box).to_have_value("")
    assert saved() == dragged
    box.fill("1e2")
    assert saved() == dragged | {"EX02": 100}
    user.type("Type factor xy", "1,000")
    user.sees("#messages", "not clearly a number")
    assert len(user.faults) == 1
    user.faults.clear()
    expect(box).to_have_value("100")

    thumb.focus()
    user.page.keyboard.press("ArrowLeft")
    user.page.wait_for_timeout(150)
    user.press("Undo")
    assert saved() == dragged | {"EX02": 100}


def test_the_camera_stays_where_it_is_turned(user):
    eye = "document.querySelector('#volume-plot .js-plotly-plot')._fullLayout.scene._scene.getCamera().eye"
    user.visit("NFG volume")
    start = user.page.evaluate(eye)
    user.page.mouse.move(700, 400)
    user.page.mouse.down()
    user.page.mouse.move(800, 430, steps=4)
    user.page.wait_for_timeout(500)
    user.page.mouse.up()
    user.settle()
    turned = user.page.evaluate(eye)
    user.drag("Depth slice", 30)
    assert abs(turned["x"] - start["x"]) > 0.3
    assert user.page.evaluate(eye) == pytest.approx(turned, abs=0.01)
