"""One valley, two methods: MT and gravity of Gabbs Valley on one map, then NFG sections and isosurfaces."""

import numpy as np
import pytest

from tests.browser.gestures import check_on_a_phone, click_on, drag_on, open_tab, saved_rows
from tests.builders import column_of


def test_from_one_map_to_a_named_section_and_isosurfaces(user, field_data):
    user.open()
    user.upload(*(field_data / "mt/gabbs-valley").glob("*.edi"), *(field_data / "gravity/gabbs_grid").glob("*.tif"))
    see_both_methods_on_one_map(user)
    crop_and_take_a_plane_away(user)
    name_a_section_and_choose_n(user)

    user.page.get_by_role("link", name="NFG volume").click()
    # The isosurfaces do not wait for the sources, which are slow to fit in a real field.
    user.sees("#job-text", "Fitting the sources")
    user.page.get_by_role("button", name="Cancel").dispatch_event("click")
    user.settle()
    meshes = [each for each in user.traces("volume") if each["name"].startswith("NFG =")]
    assert len(meshes) == 2
    assert all(391 <= min(each["x"]) < max(each["x"]) <= 398 for each in meshes)
    open_tab(user, "Section")
    user.sees("#flat-title", "at northing 4,")
    assert not user.page.get_by_text("Isosurface levels").is_visible()
    check_on_a_phone(user)


def see_both_methods_on_one_map(user):
    user.visit("Files")
    stations, outline = user.trace("overview", "MT"), user.trace("overview", "Fields")
    assert len(stations["x"]) == 59
    assert np.hypot(np.diff(outline["x"]), np.diff(outline["y"]))[:2] == pytest.approx([21.3, 22], abs=0.05)
    user.visit("Prepare")
    on_grid = user.trace("whole", "MT")

    def from_the_corner(sites, east, north):
        return np.hypot(np.subtract(sites["x"], east), np.subtract(sites["y"], north))

    # The two maps have different projections, but must agree on how far each station is from the grid's corner.
    np.testing.assert_allclose(
        from_the_corner(on_grid, 389, 4283.3), from_the_corner(stations, outline["x"][0], outline["y"][0]), atol=0.05
    )


def crop_and_take_a_plane_away(user):
    drag_on(user, "whole", (391.2, 4304), (397.8, 4297))
    user.press("Crop to the zoom")
    user.choose("Regional", "Polynomial trend")
    user.type("Order", "1")
    rows = saved_rows(user, "#residual-plot")
    east, north, residual, regional = (column_of(rows, key) for key in ("easting_m", "northing_m", "value", "regional"))
    assert [east.min(), east.max(), north.min(), north.max()] == pytest.approx(
        [391_200, 397_800, 4_297_000, 4_304_000], abs=200
    )
    plane = np.column_stack([np.ones(len(rows)), east - east[0], north - north[0]])
    np.testing.assert_allclose(plane @ np.linalg.lstsq(plane, residual + regional)[0], regional, atol=1e-5)


def name_a_section_and_choose_n(user):
    user.visit("NFG section")
    assert len(user.trace("grid", "MT")["x"]) == 59
    user.page.get_by_text("Type or save a line").click()
    user.type("Name", "<i>First")
    user.type("Line (m): east, north, east, north", "394000, 4297500, 394000, 4303500")
    assert user.trace("section", "NFG")["x"][-1] == pytest.approx(6)
    user.choose("Named profile", "<i>First")
    user.sees("#section-title", "<i>First on Gabbs")
    np.testing.assert_allclose(np.mean(user.trace("section", "NFG")["z"], axis=1), 1, rtol=1e-5)
    listed = saved_rows(user, ".listing")
    user.sees(".listing", f"Sources ({len(listed)})")

    curve = user.trace("detail", "Largest NFG")
    click_on(user, "detail", 12, curve["y"][curve["x"].index(12)])
    user.sees("#section-title", "N = 12")
    open_tab(user, "Several N")
    user.type("Up to 6 values of N", "10 15 20")
    peaks = [np.max(each["z"]) for each in user.traces("section") if each["name"] == "NFG"]
    assert (len(peaks), len(set(peaks))) == (3, 3)
    user.sees("#section-title", "N = 10, 15, 20")
    user.choose("N chosen by", "The published rule")
    assert user.setting("section_n") is None
