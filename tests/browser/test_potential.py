"""Gravity and magnetics in the browser: preparing a field, choosing N, the model builder, and real files."""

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
    drag_on(user, "whole", (-17.5, 16.5), (17.5, -16.5))
    user.press("Crop to the zoom")
    user.choose("Regional", "Polynomial trend")
    residual = saved(user, "#residual-plot")
    assert len(residual) == 35 * 33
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


def test_a_model_is_edited_in_its_table_and_saved(user):
    def peak():
        return max(user.trace("section", "Field", "y2")["y"])

    user.open_example()
    user.visit("Model builder")
    before = peak()
    user.page.locator("#bodies-table .ag-cell[col-id=depth]").click()
    user.page.keyboard.type("1e3\n")
    user.settle()
    assert peak() == pytest.approx(2 * before)
    assert np.nanmax(user.trace("section", "True body")["y"]) == pytest.approx(1.5)
    user.sees("#field-notes", "A source is found there at 1,000 m")
    user.choose("Add a body", "Polygon")
    user.page.locator(".ag-cell.remove-body").first.click()
    user.settle()
    assert user.setting("bodies").startswith("polygon,200,")
    assert ";" not in user.setting("bodies")

    user.choose("Preset", "Anticline, charged")
    user.open(user.page.url + "&model_n=30")
    assert abs(np.nanmean(user.trace("section", "Enclosed low")["x"])) < 0.1
    user.press("Save into this survey")
    user.sees("#messages", "Saved as the field Synthetic 1 - Anticline, charged")


FIELDS = {
    "alps_dsaa/surfer-grid.grd": "volume",
    "canada_gxf/g2_101_104_49_52_2kba.gxf": "volume",
    "gabbs_grid/gabbs_dsrb.grd": "volume",
    "kalgoorlie_netcdf/Gravity_201x338.nc": "volume",
    "laguna_del_maule/LdM_grav_obs.grv": "volume",
    "nirano_xlsx/Volcan-1.xlsx": "volume",
    "osborne_magnetic/osborne_line_5676.csv": "section",
    "southern_africa/southern-africa-gravity.csv": "volume",
    "weardale_profile/bott_bouguer.xg": "section",
    "wittichica_geosoft/Wittichica Creek Residual Total Field.grd": "volume",
}


def test_every_real_set_goes_from_its_file_to_an_isosurface_or_a_section(user, field_data):
    """The sources are not waited for: they take several seconds a set, and hold up nothing."""
    paths = [field_data / "gravity" / name for name in FIELDS]
    user.open()
    user.upload(*paths)
    base = user.page.url.rpartition("/")[0]
    for path in (each for each in paths if each.suffix in (".xlsx", ".xg")):
        user.page.get_by_role("gridcell", name=path.name).click()
        user.press("Read it so")
    page = None
    for path, kind in sorted(zip(paths, FIELDS.values(), strict=True), key=lambda each: each[1]):
        if kind != page:
            user.page.goto(f"{base}/nfg-{(page := kind)}?field={path.stem}")
        else:
            user.page.get_by_role("textbox", name="Field", exact=True).click()
            user.page.get_by_role("option", name=path.stem, exact=True).click()
        user.sees(f"#{kind}-title", path.stem)
        user.press("Cancel")
        if kind == "section":
            np.testing.assert_allclose(np.mean(user.trace("section", "NFG")["z"], axis=1), 1, rtol=0.03)
        else:
            assert min(len(each["x"]) for each in user.traces("volume") if each["name"].startswith("NFG")) > 20
