import re

import numpy as np
import pytest
from playwright.sync_api import expect

from core.example.build import true_shifts
from tests.browser.harness import Server


@pytest.fixture
def user_at(new_user, tmp_path):
    """In a survey of its own, made of these paths."""
    servers = []

    def make(*paths):
        servers.append(Server(tmp_path / "server", *paths))
        user = new_user(servers[-1])
        user.open(servers[-1].first_page)
        return user

    yield make
    for server in servers:
        with server:
            assert "Traceback" not in server.log.read_text()


def show(user, view):
    user.page.locator("#controls").get_by_text(view, exact=True).click()
    user.settle()


def click(user, plot, x, y):
    place = user.pixel(plot, x, y)
    user.page.mouse.move(place[0] - 1, place[1])
    user.page.wait_for_timeout(120)
    user.page.mouse.click(*place)
    user.settle()


def test_an_unknown_system_is_described_then_soundings_are_picked_from_map_profile_and_section(
    user_at, example_folder, tmp_path
):
    header, body = (example_folder / "airborne/dyke_lines.csv").read_text().split("\n", 1)
    names = [f"{part}_{pair}" for pair in range(1, 7) for part in ("real", "quad")]
    (tmp_path / "flight.csv").write_text(",".join([*header.split(",")[:7], *names]) + "\n" + body)
    user = user_at(tmp_path / "flight.csv")
    user.visit("Airborne EM")
    user.sees("#obstacle", "does not say which system")
    user.press("Describe the system")
    user.choose("Fill in from", "RESOLVE")
    expect(user.page.get_by_label("In-phase of pair 3")).to_have_value("real_3")
    user.type("Scale of pair 3", "4")
    user.sees("#findings", re.compile("CX 3258 Hz .* is at odds"))
    user.press("Describe the system")
    user.type("Scale of pair 3", "1")
    user.sees("#findings", "753 of 755 soundings reach RMS 1")

    click(user, "path", 500.9, 4301.25)
    expect(user.page.get_by_role("textbox", name="Line", exact=True)).to_have_value("30")
    click(user, "data", 0.2, 10)
    assert int(user.setting("reading")) == pytest.approx(302 + 21, abs=1)
    show(user, "Section")
    outside = max(user.trace("reading", "Resistivity")["x"])
    click(user, "section", 0.75, -40)
    assert int(user.setting("reading")) == pytest.approx(302 + 76, abs=1)
    assert max(user.trace("reading", "Resistivity")["x"]) > 3 * outside
    user.page.keyboard.press("ArrowRight")
    user.sees("#section-title", "Line 40")
    for view, plot in (("Slices", "slices"), ("3D", "volume")):
        show(user, view)
        expect(user.page.locator(f"#{plot}-plot")).to_contain_text("Resistivity (Ω·m)")


def test_gates_are_masked_by_click_layers_are_edited_and_the_joint_shift_is_the_true_one(user_at, example_folder):
    user = user_at(example_folder / "tem", *(example_folder / f"mt/EX0{number}.edi" for number in (1, 2, 3)))
    user.visit("TEM")
    gates = user.trace("decay", "Used")
    for expected in ("11", ""):
        click(user, "decay", gates["x"][10], gates["y"][10])
        expect(user.page.get_by_label("Masked gates")).to_have_value(expected)
    click(user, "section", 3.6, -300)
    assert user.setting("sounding") == "TEM03"

    user.visit("MT 1D")
    show(user, "xy")
    user.page.get_by_label("Joint with TEM").click()
    user.sees("#model-notes", "Joint shift")
    shift = re.search(r"TEM01: ([\d.]+)", user.page.locator("#model-notes").inner_text())[1]
    assert float(shift) == pytest.approx(true_shifts()["EX01"].xy, rel=0.03)
    user.type("Resistivity of layer 2", "500")
    assert user.trace("models", "Layers")["x"][2] == 500
    user.type("Resistivity of layer 2", "30")
    user.press("Fit")
    # Below these three the earth is not layered.
    np.testing.assert_allclose(user.trace("models", "Layers")["x"][:6:2], [80, 15, 200], rtol=0.15)
    user.choose("Layers", "2")
    assert len(user.trace("models", "Layers")["x"]) == 4
