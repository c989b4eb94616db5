import json

import numpy as np
from playwright.sync_api import expect

from core.formats.detect import read_file
from tests.builders import cylinder_profile, edi_text
from tests.core.formats.samples import j_text, tem_fast_text


def test_a_table_without_a_header_is_asked_about_and_the_answer_can_be_changed(user, tmp_path):
    profile = cylinder_profile()
    np.savetxt(tmp_path / "line.xg", np.column_stack([profile.distance_m / 1e3, profile.value]), fmt="%.6f")
    user.open()
    user.upload(tmp_path / "line.xg")
    user.sees("#files-table", "Question")
    user.press("Answer")
    user.sees("#file-preview", "0.500000")
    expect(user.page.get_by_label("Meaning of column 1")).to_have_value("distance_km")
    user.page.get_by_label("Unit of the values").select_option("nT")
    user.press("Read it so")
    user.visit("NFG section")
    assert user.trace("section", "NFG")["x"][-1] == 26
    user.sees("#section-plot", "Field (nT)")

    user.visit("Files")
    user.page.locator("#files-table").get_by_text("line.xg").click()
    user.page.get_by_label("Meaning of column 1").select_option("distance_m")
    user.press("Read it so")
    user.page.reload()
    user.visit("NFG section")
    assert user.trace("section", "NFG")["x"][-1] == 0.026
    user.press("Undo")
    assert user.trace("section", "NFG")["x"][-1] == 26


def test_positions_ramps_and_the_kind_of_tensor_can_be_given_and_are_exported(user, tmp_path):
    files = {"a.edi": edi_text(), "b.j": j_text(), "c.tem": tem_fast_text("T1") + tem_fast_text("T2")}
    files["sites.csv"] = "station,lat,lon,ramp_us\nt1,38.5,-118.001,40\n"
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    user.open()
    user.upload(*(tmp_path / name for name in files))
    user.visit("Files")
    user.page.locator("#files-table").get_by_text("b.j").click()
    user.page.get_by_label("The tensor is").select_option("interstation")
    user.press("Read it so")
    user.sees("#files-table", "Read as an inter-station tensor")

    user.visit("TEM")
    expect(user.page.get_by_label("Ramp time")).to_have_value("40")
    user.choose("TEM sounding", "T2")
    user.sees("#sounding-notes", "No ramp time")
    user.type("Ramp time (µs)", "25")
    user.type("Position: lat, lon or east, north (m)", "38.6 -118.2")
    expect(user.page.locator("#sounding-notes")).not_to_contain_text("No ramp time")
    user.visit("Static shift")
    user.sees("#proposal", "Paired by distance, 87 m")

    user.visit("Files")
    features = json.loads(user.download(user.page.get_by_role("button", name="GeoJSON")))["features"]
    assert features[-1]["geometry"]["coordinates"] == [-118.2, 38.6]
    for name in ("ModEM", "MT table"):
        exported = read_file("x", user.download(user.page.get_by_role("button", name=name))).stations[0]
        assert exported.impedance.value[0, 0, 1] == 50 + 40j
