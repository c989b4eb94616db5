"""The whole work on real files."""

import re

import numpy as np

from tests.builders import column_of, rows_of


def test_gabbs_valley_with_walktem_and_the_alps(user, field_data):
    user.open()
    user.upload(field_data / "mt/gabbs-valley")
    user.drop(field_data / "tem/walktem_usf", field_data / "gravity/alps_dsaa/surfer-grid.grd")
    user.settle()
    user.sees("#holdings", re.compile(r"MT stations\s*59\s*TEM soundings\s*1\s*Potential fields\s*1"))

    user.visit("Soundings")
    user.choose("MT station", "gv108")
    reference = rows_of((field_data / "mt/gabbs-valley/reference/gv108.edi.csv").read_bytes())
    np.testing.assert_allclose(user.trace("curves", "yx")["y"], column_of(reference, "rho_yx"), rtol=1e-6)
    np.testing.assert_allclose(user.trace("curves", "xy", "y2")["y"], column_of(reference, "phase_xy"), atol=1e-4)

    user.visit("Induction arrows")
    user.open(user.page.url + "&convention=wiese&period=" + reference[20]["period_s"])
    arrows = rows_of(user.download(user.page.get_by_role("button", name="CSV")))
    (arrow,) = (row for row in arrows if row["station"] == "gv108")
    from_north = (float(reference[20]["arrow_re_angle"]) + 347.5) % 360
    np.testing.assert_allclose(float(arrow["re_azimuth_deg"]), from_north, atol=1e-3)

    user.visit("TEM")
    user.sees("#decay-plot", "Model, RMS")
    user.visit("Static shift")
    user.sees("#proposal", "No TEM is paired")
    user.choose("TEM sounding", "Station1")
    user.sees("#proposal", "m away")
    assert "Proposed" not in user.page.locator("#proposal").inner_text()
    user.type("Type factor yx", "4")
    np.testing.assert_allclose(user.trace("shift", "yx corrected")["y"], column_of(reference, "rho_yx") / 4, rtol=1e-6)

    user.visit("NFG section")
    np.testing.assert_allclose(np.mean(user.trace("section", "NFG")["z"], axis=1), 1, rtol=1e-5)
