"""Airborne EM: the Bookpurnong flight, from its CSV file to depth slices."""

import io
import re
import zipfile

import numpy as np
from playwright.sync_api import expect

from tests.browser.gestures import check_on_a_phone, open_tab, saved_rows
from tests.builders import column_of, rows_of

FITTING = "989 of 1,022 soundings reach RMS 1"


def test_from_a_csv_file_to_depth_slices(user, field_data, tmp_path):
    folder = field_data / "hem/bookpurnong_resolve"
    header, body = (folder / "bookpurnong.csv").read_text().split("\n", 1)
    names = [f"{part}_{pair}" for pair in range(1, 7) for part in ("real", "quad")]
    (tmp_path / "unnamed.csv").write_text(",".join([*header.split(",")[:5], *names]) + "\n" + body)
    user.open()
    user.upload(folder / "bookpurnong.csv", tmp_path / "unnamed.csv")
    user.visit("Airborne EM")
    user.sees("#findings", "the preset RESOLVE, guessed from the column names")
    user.sees("#findings", FITTING)

    open_tab(user, "All lines")
    # The file's last row belongs in the middle of line 30110, and no line is over 6.8 km long.
    assert np.ptp(user.trace("stack", "Resistivity")["x"]) < 6.8
    open_tab(user, "3D")
    user.sees("#volume-plot", "Resistivity (Ω·m)")
    open_tab(user, "Slices")
    user.type("Slice depths (m)", "5 10")
    user.sees("#slices-plot", re.compile(r"Resistivity \(Ω·m\).*5 m deep.*10 m deep"))
    ours = column_of(saved_rows(user, "#slices-plot"), "rho_at_10")
    published = published_at(rows_of((folder / "published_model.csv").read_bytes()), 10)
    seen = np.isfinite(ours)
    assert np.corrcoef(np.log([ours[seen], published[seen]]))[0, 1] > 0.9
    archive = zipfile.ZipFile(io.BytesIO(user.download(user.page.get_by_role("button", name="Slices, GeoTIFF"))))
    assert archive.namelist() == ["resistivity_5m.tif", "resistivity_10m.tif"]

    user.choose("Line data", "unnamed")
    describe_an_unknown_system(user)
    check_on_a_phone(user)


def published_at(rows, depth_m):
    tops = {float(found[1]): name for name in rows[0] if (found := re.fullmatch(r"rho_\D*([\d.]+)m?", name))}
    return column_of(rows, tops[max(top for top in tops if top <= depth_m)])


def describe_an_unknown_system(user):
    user.sees("#obstacle", "does not say which system")
    user.press("Describe the system")
    user.choose("Fill in from", "RESOLVE")
    expect(user.page.get_by_label("In-phase of pair 3")).to_have_value("real_3")
    user.type("Scale of pair 3", "4")
    user.sees("#findings", re.compile("CX 3258 Hz .* is at odds"))
    user.press("Describe the system")
    user.type("Scale of pair 3", "1")
    user.sees("#findings", FITTING)
    user.press("Describe the system")
    user.page.keyboard.press("Escape")
    expect(user.page.get_by_role("dialog")).to_be_hidden()
