"""A student with no data opens the example survey, and goes through every page."""

import io
import re
import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect

from core.example.mt import true_distortions
from core.formats.detect import read_file
from core.mt.responses import response
from dashboard.pages import PAGES
from tests.browser.gestures import check_on_a_phone, click_on, drag_on, open_tab
from tests.builders import column_of, rows_of

TRUE_SHIFTS = {name: each.apparent_shift for name, each in true_distortions().items()}
# The pages that are only read, with something on each that the example's earth bears out.
SIGHTS = {
    "Files": ("#holdings", re.compile(r"MT stations\s*24\s*TEM soundings\s*12\s*Potential fields\s*2")),
    "History": ("#history-table", "Read 31 files"),
    "Quality": ("#qc-table", "static shift"),
    "Edit": ("#side", "No findings"),
    "Profiles": ("#controls", "8 stations over 12.6 km, towards 90°"),
    "Pseudo-sections": ("#columns", "EX08"),
    "Maps": ("#columns", "Phase tensor φmin (°)"),
    "Dimensionality": ("#columns", "3D/2D"),
    "Strike": ("#controls", "the arrows support 20°"),
    "Decomposition": ("#controls", "Strike 20.0° ± 0.2°"),
    "Compare shifts": ("#factors-table", "2.07 ±1%"),
    "MT 2D": ("#mesh-title", "8 stations"),
    "Prepare": ("#whole-plot", "Easting (km)"),
}
WORKED = "Soundings", "Induction arrows", "Static shift", "MT 1D", "TEM", "Airborne EM"
WORKED_ON_GRAVITY = "NFG section", "NFG volume", "Model builder"


@pytest.fixture
def user(user):
    user.open_example()
    user.sees("#badges", "Synthetic")
    return user


def test_a_student_reads_every_page_then_works_on_mt_tem_and_airborne_data(user, example_folder):
    assert sorted(user.page.locator("nav a").all_inner_texts()) == sorted([*SIGHTS, *WORKED, *WORKED_ON_GRAVITY])
    for title, sight in SIGHTS.items():
        go_to(user, title)
        user.sees(*sight)
    go_to(user, "Soundings")
    follow_keys_map_controls_reload_and_back(user, example_folder)
    go_to(user, "Induction arrows")
    see_arrows_reverse_with_the_convention_and_fade_within_their_error(user)
    go_to(user, "Static shift")
    user.choose("MT station", "EX01")
    see_nothing_saved_that_was_not_done(user)
    pick_static_shifts(user, example_folder)
    go_to(user, "MT 1D")
    find_the_true_shift_jointly_and_edit_layers(user)
    user.visit("Static shift")
    change_the_pairing_and_the_band(user)
    go_to(user, "TEM")
    mask_gates_by_click(user)
    go_to(user, "Airborne EM")
    pick_soundings_from_map_profile_and_section(user)


def test_a_student_works_on_gravity_and_sends_a_link_to_a_phone(user, new_user):
    go_to(user, "NFG volume")
    colleague = share_isosurfaces_and_a_slice(user, new_user)
    swipe_over_a_plot_to_scroll(colleague)
    go_to(user, "NFG section")
    draw_a_line_and_tune_its_section(user)
    go_to(user, "Model builder")
    edit_a_model_in_its_table_and_save_it(user)


def go_to(user, title):
    user.visit(title)
    (purpose,) = (page.purpose for page in PAGES.values() if page.title == title)
    expect(user.page.locator(".purpose")).to_have_text(purpose)
    expect(user.page.locator("#obstacle")).to_be_empty()
    check_on_a_phone(user)
    if title not in SIGHTS:
        user.settle()


def revision(user):
    return int(user.page.locator("#revision").inner_text().split()[1])


def measured(folder, name, component):
    return response(read_file(name, (folder / f"mt/{name}.edi").read_bytes()).stations[0], component).resistivity


def follow_keys_map_controls_reload_and_back(user, folder):
    np.testing.assert_allclose(user.trace("curves", "xy")["y"], measured(folder, "EX01", "xy"))
    for _ in range(3):
        user.page.keyboard.press("ArrowRight")
    user.settle()
    np.testing.assert_allclose(user.trace("curves", "xy")["y"], measured(folder, "EX04", "xy"))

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
    np.testing.assert_allclose(user.trace("curves", "xy")["y"], measured(folder, "EX12", "yx"))
    np.testing.assert_allclose(user.trace("curves", "determinant")["y"], measured(folder, "EX12", "determinant"))
    np.testing.assert_allclose(user.trace("curves", "EX03 yx")["y"], measured(folder, "EX03", "xy"))

    for _ in range(4):
        user.page.go_back()
    user.settle()
    np.testing.assert_allclose(user.trace("curves", "xy")["y"], measured(folder, "EX04", "xy"))
    expect(user.page.get_by_role("textbox", name="MT station")).to_have_value("EX04")
    expect(user.page.get_by_role("textbox", name="Rotate x to azimuth (°)")).to_have_value("")
    expect(user.page.get_by_label("Determinant")).not_to_be_checked()
    user.page.go_forward()
    user.sees("#curves-title", "EX12")

    saves = user.page.locator("#curves-plot")
    assert user.download(saves.get_by_role("button", name="PNG")).startswith(b"\x89PNG")
    assert b"EX12, x at 0" in user.download(saves.get_by_role("button", name="SVG"))
    rows = rows_of(user.download(saves.get_by_role("button", name="CSV")))
    np.testing.assert_allclose(column_of(rows, "rho_xy"), measured(folder, "EX12", "xy"))


def see_arrows_reverse_with_the_convention_and_fade_within_their_error(user):
    def eastward(name):
        x = np.reshape(user.trace("arrows", name)["x"], (-1, 7))
        return x[:, 0], x[:, 1] - x[:, 0]

    user.drag("Period", 40)
    assert float(user.setting("period")) > 3
    place, parkinson = eastward("Real")
    assert (parkinson[np.abs(place) > 2] * place[np.abs(place) > 2] < 0).all()
    user.page.get_by_text("Wiese", exact=True).click()
    user.settle()
    np.testing.assert_allclose(eastward("Real")[1], -parkinson, atol=1e-9)
    user.sees("#arrows-plot", "Wiese: real arrows point away from conductors")

    axis = "document.querySelector('#arrows-plot .js-plotly-plot')._fullLayout.xaxis.range"
    drag_on(user, "arrows", (-3, 1), (2, -2))
    zoomed = user.page.evaluate(axis)
    user.drag("Period", -130)
    assert len(eastward("Real, within error")[0]) > 12
    assert np.ptp(zoomed) < 10
    assert user.page.evaluate(axis) == pytest.approx(zoomed)


def see_nothing_saved_that_was_not_done(user):
    def saved():
        rows = rows_of(user.download(user.page.get_by_role("button", name="Factors CSV")))
        return {row["station"]: float(row["shift_xy"]) for row in rows if row["shift_xy"]}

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


def pick_static_shifts(user, folder):
    def factor_shown(plot="shift", name="xy corrected"):
        return np.median(measured(folder, "EX01", "xy") / user.trace(plot, name)["y"])

    user.choose("MT station", "EX01")
    before = revision(user)
    assert len(user.trace("shift", "TEM model")["x"]) > 10
    user.press("Accept")
    assert factor_shown() == pytest.approx(TRUE_SHIFTS["EX01"].xy, rel=0.05)

    user.drag("Factor xy", 30, release=False)
    user.page.wait_for_timeout(1500)
    dragged = factor_shown()
    assert dragged > 3
    user.sees("#revision", f"Revision {before + 1}")
    user.page.mouse.up()
    user.sees("#revision", f"Revision {before + 2}")
    user.type("Type factor xy", "2.5")
    assert factor_shown() == pytest.approx(2.5)
    user.press("Undo")
    assert factor_shown() == pytest.approx(dragged)
    user.press("Redo")

    user.press("Accept all")
    user.sees("#messages", "Accepted 19 of 24 stations. 2 set by hand")
    rows = rows_of(user.download(user.page.get_by_role("button", name="Factors CSV")))
    np.testing.assert_allclose(
        column_of(rows[2::2], "shift_yx"), [each.yx for each in TRUE_SHIFTS.values()][2::2], rtol=0.05
    )
    archive = zipfile.ZipFile(io.BytesIO(user.download(user.page.get_by_role("button", name="Corrected EDI"))))
    exported = response(read_file("a", archive.read("EX01.edi")).stations[0], "xy").resistivity
    np.testing.assert_allclose(exported * 2.5, measured(folder, "EX01", "xy"))
    user.visit("Soundings")
    assert factor_shown("curves", "xy") == pytest.approx(2.5)
    user.sees("#station-notes", "Static shift removed: xy 2.5")
    user.sees("#revision", f"Revision {before + 6}")


def find_the_true_shift_jointly_and_edit_layers(user):
    user.page.locator("#controls").get_by_text("xy", exact=True).click()
    user.settle()
    user.page.get_by_label("Joint with TEM").click()
    user.sees("#model-notes", "Joint shift")
    shift = re.search(r"TEM01: ([\d.]+)", user.page.locator("#model-notes").inner_text())[1]
    assert float(shift) == pytest.approx(TRUE_SHIFTS["EX01"].xy, rel=0.03)
    user.type("Resistivity of layer 2", "500")
    assert user.trace("models", "Layers")["x"][2] == 500
    user.type("Resistivity of layer 2", "30")
    user.press("Fit")
    # Below these three the earth is not layered.
    np.testing.assert_allclose(user.trace("models", "Layers")["x"][:6:2], [80, 15, 200], rtol=0.15)
    user.choose("Layers", "2")
    assert len(user.trace("models", "Layers")["x"]) == 4


def change_the_pairing_and_the_band(user):
    before = revision(user)
    user.page.locator("#shifts-table").get_by_text("EX02").click()
    user.sees("#proposal", "Between TEM01")
    user.choose("TEM sounding", "TEM03")
    user.sees("#proposal", "TEM03 is 1,821 m away")
    expect(user.page.get_by_role("button", name="Accept", exact=True)).to_be_disabled()

    user.page.locator("#shifts-table").get_by_text("EX02").focus()
    for key in ("ArrowDown", "Enter", "Tab"):
        user.page.keyboard.press(key)
    user.sees("#shift-title", "EX03")
    expect(user.page.locator("#shifts-table .ag-cell:focus")).to_have_count(0)
    user.sees("#proposal", "Proposed xy")
    user.drag("Overlap band, to", -85)
    user.page.reload()
    user.settle()
    user.sees("#proposal", "No overlap")
    user.press("Reset band")
    user.sees("#proposal", "Proposed xy")
    user.sees("#revision", f"Revision {before + 3}")


def mask_gates_by_click(user):
    gates = user.trace("decay", "Used")
    for expected in ("11", ""):
        click_on(user, "decay", gates["x"][10], gates["y"][10])
        expect(user.page.get_by_label("Masked gates")).to_have_value(expected)
    click_on(user, "section", 3.6, -300)
    assert user.setting("sounding") == "TEM03"


def pick_soundings_from_map_profile_and_section(user):
    user.sees("#findings", "753 of 755 soundings reach RMS 1")
    click_on(user, "path", 500.9, 4301.25)
    expect(user.page.get_by_role("textbox", name="Line", exact=True)).to_have_value("30")
    click_on(user, "data", 0.2, 10)
    assert int(user.setting("reading")) == pytest.approx(302 + 21, abs=1)
    open_tab(user, "Section")
    outside = max(user.trace("reading", "Resistivity")["x"])
    click_on(user, "section", 0.75, -40)
    assert int(user.setting("reading")) == pytest.approx(302 + 76, abs=1)
    assert max(user.trace("reading", "Resistivity")["x"]) > 3 * outside
    user.page.keyboard.press("ArrowRight")
    user.sees("#section-title", "Line 40")


def draw_a_line_and_tune_its_section(user):
    def peak():
        section = user.trace("section", "NFG")
        row, column = np.unravel_index(np.argmax(section["z"]), np.shape(section["z"]))
        return section["x"][column], section["y"][row], np.max(section["z"])

    user.sees("#sources-table", "1,460 (1,380–1,540)")
    drag_on(user, "grid", (500, 4290), (500, 4312))
    assert peak()[0] == pytest.approx(10, abs=0.3)
    user.page.go_back()
    user.settle()
    assert peak()[0] == 13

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


def share_isosurfaces_and_a_slice(user, new_user):
    def inner(viewer):
        return [each for each in viewer.traces("volume") if each["type"] == "mesh3d"][-1]

    user.sees("#sources-table", "1,900 (1,730–2,080)")
    before = inner(user)
    user.drag("Isosurface levels, to", 18)
    turn_the_volume_and_move_the_slice(user)
    assert 0 < len(inner(user)["x"]) < len(before["x"])
    assert np.mean(inner(user)["x"]) == pytest.approx(500, abs=0.2)
    user.sees("#slice-plot", f"NFG at {float(user.setting('slice')):,.0f} m")

    colleague = new_user(width=390, height=800)
    colleague.open(user.share("View the latest"))
    assert inner(colleague) == inner(user)
    assert colleague.traces("slice") == user.traces("slice")
    assert "#" not in colleague.page.url
    user.sees("#share-reach", "only from this computer")
    return colleague


def turn_the_volume_and_move_the_slice(user):
    eye = "document.querySelector('#volume-plot .js-plotly-plot')._fullLayout.scene._scene.getCamera().eye"
    start = user.page.evaluate(eye)
    user.page.mouse.move(700, 400)
    user.page.mouse.down()
    user.page.mouse.move(800, 430, steps=2)
    user.page.wait_for_timeout(500)
    user.page.mouse.up()
    user.settle()
    turned = user.page.evaluate(eye)
    user.drag("Depth slice", -40)
    assert abs(turned["x"] - start["x"]) > 0.3
    assert user.page.evaluate(eye) == pytest.approx(turned, abs=0.01)


def swipe_over_a_plot_to_scroll(user):
    user.page.locator("#detail-plot").scroll_into_view_if_needed()
    (x, y), before = user.pixel("detail", 50, 40), user.page.evaluate("scrollY")
    session = user.context.new_cdp_session(user.page)
    for kind, down in (("touchStart", 0), ("touchMove", 40), ("touchMove", 80), ("touchMove", 120)):
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y + down}]})
    user.page.wait_for_function("before => scrollY < before - 50", arg=before, timeout=30_000)
    user.page.goto("about:blank")


def edit_a_model_in_its_table_and_save_it(user):
    def peak():
        return max(user.trace("section", "Field", "y2")["y"])

    before = peak()
    user.page.locator("#bodies-table .ag-cell[col-id=depth]").click()
    user.page.keyboard.type("1e3\n")
    user.settle()
    assert peak() == pytest.approx(2 * before)
    assert np.nanmax(user.trace("section", "True body")["y"]) == pytest.approx(1.5)
    user.sees("#field-notes", "A source is found there at 1,000 m")
    user.page.get_by_role("textbox", name="Add a body").click()
    user.page.get_by_role("option", name="Sphere").click()
    user.sees("#bodies-table", "2 Sphere")
    user.page.locator(".ag-cell.remove-body").first.click()
    user.settle()
    assert user.setting("bodies") == "sphere,0,0,2000,500,200"
    user.press("Save into this survey")
    user.sees("#messages", "Saved as the field Synthetic 1 - Own model")
