"""Gravity and magnetics in the browser: preparing a field, choosing N, and the model builder."""

import numpy as np
import pytest

from core.formats.grids.surfer import write_surfer_ascii
from tests.builders import column_of, rows_of, sphere_grid


def drag_on(user, plot, start, end):
    user.page.mouse.move(*user.pixel(plot, *start))
    user.page.mouse.down()
    user.page.mouse.move(*user.pixel(plot, *end), steps=5)
    user.page.mouse.up()
    user.settle()


def saved(user, where):
    return rows_of(user.download(user.page.locator(where).get_by_role("button", name="CSV")))


def test_from_a_grid_on_a_trend_to_a_named_profile_and_its_source(user, tmp_path):
    grid = sphere_grid(nodes=41)
    grid.value[:] += grid.easting_m / 1e4
    (tmp_path / "g.grd").write_bytes(write_surfer_ascii(grid))
    user.open()
    user.upload(tmp_path / "g.grd")
    user.visit("Prepare")
    drag_on(user, "whole", (-17.5, 17.5), (17.5, -17.5))
    user.press("Crop to the zoom")
    user.choose("Regional", "Polynomial trend")
    residual = saved(user, "#residual-plot")
    assert len(residual) == 35 * 35
    assert np.ptp(column_of(residual, "regional")) == pytest.approx(3.4, rel=0.01)

    user.visit("NFG section")
    drag_on(user, "grid", (0, -14), (0, 15))
    user.page.get_by_text("Type or save a line").click()
    user.page.get_by_role("textbox", name="Name", exact=True).fill("<i>North")
    user.press("Save this line")
    user.type("Line (m): east, north, east, north", "-15000, 0, 15000, 0")
    user.choose("Named profile", "<i>North")
    user.sees("#section-title", "<i>North on g")
    (source,) = saved(user, ".listing")
    assert [float(source[key]) for key in ("distance_m", "depth_m")] == pytest.approx([14_000, 3000], rel=0.03)
    user.sees("#sources-table", "Sphere, centre.")

    curve = user.trace("detail", "Largest NFG")
    user.page.mouse.click(*user.pixel("detail", 12, curve["y"][curve["x"].index(12)]))
    user.settle()
    user.sees("#section-title", "N = 12")
    user.page.get_by_text("Several N").click()
    user.type("Up to 6 values of N", "10 15 20")
    peaks = [np.max(each["z"]) for each in user.traces("section") if each["name"] == "NFG"]
    assert peaks[0] < peaks[1] < peaks[2]
    user.choose("N chosen by", "The published rule")
    assert user.setting("section_n") is None


def test_a_model_is_edited_in_its_table_and_saved(user, tmp_path):
    def peak():
        return max(user.trace("section", "Field", "y2")["y"])

    (tmp_path / "g.grd").write_bytes(write_surfer_ascii(sphere_grid(nodes=11)))
    user.open()
    user.upload(tmp_path / "g.grd")
    user.visit("Model builder")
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
