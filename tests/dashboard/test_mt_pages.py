"""The MT pages' numbers against known earths and reference values. The browser's walks have the gestures."""

import base64
import io
import re
import zipfile

import numpy as np
import pytest

from core.example.mt import true_distortions
from core.formats.mt.edi_writer import write_edi
from core.formats.sources import Source, sources_at
from core.mt.fixes import with_fixes
from core.survey import mt_edits
from core.survey.delivery import deliver, stage
from dashboard.figures.style import unpacked
from tests.builders import blocks_survey, column_of, rows_of
from tests.dashboard.calls import draw

TRUTH = np.array([list(vars(each).values()) for each in true_distortions().values()])[:8]


class Pages:
    def __init__(self, server, store, survey_id):
        self.client, self.base, self.listing = (
            server.test_client(),
            f"/survey/{survey_id}",
            lambda: store.listing(survey_id),
        )

    def draw(self, view):
        return draw(self.client, f"{self.base}/{view}")

    def do(self, action, **payload):
        payload = {"revision": self.listing().revision, "profile": "Line 1", **payload}
        answer = self.client.post(f"{self.base}/{action}", json=payload)
        assert answer.status_code == 200, answer.text
        return answer.json["message"]

    def get(self, download):
        return self.client.get(f"{self.base}/{download}").data


@pytest.fixture
def example(server_with, store, survey_id):
    return Pages(server_with(), store, survey_id)


def pages_of(server, store, sources):
    survey_id = store.create("Survey")
    deliver(store, survey_id, stage(store, survey_id, sources))
    return Pages(server, store, survey_id)


def values(plot, name, yaxis="y"):
    (trace,) = (each for each in plot["figure"]["data"] if (each["name"], each.get("yaxis", "y")) == (name, yaxis))
    return unpacked(trace["y"])


def test_a_2d_earth_with_a_reversed_dipole_gives_its_strike_once_that_is_fixed(server_with, store):
    stations = blocks_survey(30, noise=0.005, random=np.random.default_rng(0))
    stations["S05"] = with_fixes(stations["S05"], ["ex"])
    pages = pages_of(
        server_with(), store, [Source(f"{key}.edi", write_edi(stations[key])) for key in list(stations)[:19]]
    )
    store.append(pages.listing().id, mt_edits.add_fixes({"S05": ["ex"]}))
    raw, corrected = (
        column_of([row for row in rows_of(pages.get(download)) if row["station"] == "S05"], "phase_xy")
        for version in ("raw", "corrected")
        for download in [f"sections/download/{version}.csv?quantity=phase_xy&data=both&rotate=30"]
    )
    assert ((raw < 0).any(), (corrected > 0).all()) == (True, True)
    assert {"Ellipses", "Real"} <= {each["name"] for each in pages.draw("maps?data=both")["raw"]["figure"]["data"]}
    assert np.abs(values(pages.draw("dimensionality")["invariants"], "β (°)", "y3")).max() < 3
    assert re.search("Mostly 2D.*the arrows support 30°", str(pages.draw("strike?band=10,100")["verdict"]))


def test_the_example_gives_back_its_distortions_and_shifts(example):
    example.draw("static-shift")
    example.do("static-shift/do/accept", station="EX01")
    found, flipped = example.draw("decomposition"), example.draw("decomposition?flip=yes")
    assert re.search(r"Strike (19\.[89]|20\.[012])°.*directions TE is 20°", str(found["outcome"]))
    assert "The arrows say that TE is 90° from this x" in str(flipped["outcome"])
    for drawn, sign in ((found, 1), (flipped, -1)):
        np.testing.assert_allclose(values(drawn["angles"], "Shear (°)", "y3"), sign * TRUTH[:, 1], atol=0.6)
    shortest = example.draw("decomposition?evidence=misfit")["bands"]["rowData"][0]
    layered = example.draw(f"decomposition?{shortest['id']}")
    assert ("Strike is undetermined" in str(layered["outcome"]), layered["apply"]["disabled"]) == (True, True)
    assert "The shift factors of 1 were picked in other axes" in example.do("decomposition/do/apply")
    edi = zipfile.ZipFile(io.BytesIO(example.get("decomposition/download/corrected-edi.zip"))).read("EX01.edi")
    assert (b"Groom-Bailey" in edi, b"Static shift" in edi) == (True, False)

    factors = example.draw("shift-methods")["factors"]
    np.testing.assert_allclose(values(factors, "TEM", "y2")[:7], TRUTH[:7, 3], rtol=0.05)
    np.testing.assert_allclose(values(factors, "Faraday"), TRUTH[:, 2] / TRUTH[4, 2], rtol=0.05)
    assert "EX02 to EX01, correlation" in example.draw("shift-methods?shift_view=faraday")["pair-title"]["children"]
    assert example.draw("shift-methods?shift_view=tem")["tem"]["figure"]["data"]
    soundings = {row["station"] for row in rows_of(example.get("shift-methods/download/tem-models.csv"))}
    assert soundings == {"TEM01", "TEM03", "TEM05", "TEM07"}
    example.do("shift-methods/do/use", source="TEM", everywhere=True)
    table = base64.b64encode(f"Site,TE,TM\nEX08,{TRUTH[7, 2]},{TRUTH[7, 3]}\nEX99,1,1\n".encode()).decode()
    example.do("shift-methods/do/import", name="f.csv", value=table)
    rows = rows_of(example.get("shift-methods/download/sections.csv?source=Saved"))
    rows = [row for row in rows if float(row["period_s"]) < 1.1e-4]
    before, after = (np.log(column_of(rows, f"rho_yx_{when}")).std() for when in ("before", "after"))
    assert (before > 0.4, after < 0.06) == (True, True)


def test_a_2d_run_finds_the_examples_conductor_and_shifts_and_says_when_its_data_change(example, store):
    example.draw("decomposition")
    example.do("decomposition/do/apply")
    example.do("mt-2d/do/start?shifts=free&mesh=coarse")
    assert "The target was reached" in str(example.draw("mt-2d")["run-notes"])
    lowest = min(rows_of(example.get("mt-2d/download/section.csv")), key=lambda row: float(row["resistivity_ohm_m"]))
    # The conductor's centre is 6,775 m across strike from EX01.
    assert float(lowest["distance_m"]) == pytest.approx(6775, abs=1500)
    assert 800 < float(lowest["depth_m"]) < 3000
    assert np.sqrt(np.mean(column_of(rows_of(example.get("mt-2d/download/fit.csv")), "phase_tm_residual") ** 2)) < 1.3
    assert len(values(example.draw("mt-2d?view_2d=station")["fit"], "TM model")) == 29
    assert np.corrcoef(np.log([values(example.draw("shift-methods")["factors"], "2D run 1"), TRUTH[:, 2]]))[0, 1] > 0.95

    example.do("shift-methods/do/use", source="2D run 1", everywhere=True)
    assert "have changed" not in str(example.draw("mt-2d")["run-notes"])
    store.append(example.listing().id, mt_edits.set_excluded("EX03", True))
    assert b"The data of EX03 have changed since this run" in example.get("mt-2d/download/report.html")


def test_gabbs_valley_with_walktem_and_the_alps(server_with, store, field_data):
    paths = "mt/gabbs-valley", "tem/walktem_usf", "gravity/alps_dsaa/surfer-grid.grd"
    pages = pages_of(server_with(), store, sources_at([field_data / each for each in paths]))
    holdings = re.findall(r"'children': '?([\w ]+?) ?'?[,}]", str(pages.draw("files")["holdings"]))
    assert holdings[:6] == ["MT stations", "59", "TEM soundings", "1", "Potential fields", "1"]
    reference = rows_of((field_data / "mt/gabbs-valley/reference/gv108.edi.csv").read_bytes())
    curves = pages.draw("soundings?station=gv108")["curves"]
    np.testing.assert_allclose(values(curves, "yx"), column_of(reference, "rho_yx"), rtol=1e-6)
    np.testing.assert_allclose(values(curves, "xy", "y2"), column_of(reference, "phase_xy"), atol=1e-4)
    arrows = rows_of(pages.get(f"arrows/download/arrows.csv?convention=wiese&period={reference[20]['period_s']}"))
    (arrow,) = (row for row in arrows if row["station"] == "gv108")
    from_north = (float(reference[20]["arrow_re_angle"]) + 347.5) % 360
    np.testing.assert_allclose(float(arrow["re_azimuth_deg"]), from_north, atol=1e-3)

    assert "Model, RMS" in pages.draw("tem")["decay"]["figure"]["data"][-1]["name"]
    assert "No TEM is paired" in str(pages.draw("static-shift?station=gv108")["proposal"])
    pages.do("static-shift/do/pair", station="gv108", value="sounding:Station1")
    pages.do("static-shift/do/type-yx", station="gv108", value="4")
    drawn = pages.draw("static-shift?station=gv108")
    assert ("m away" in str(drawn["proposal"]), "Proposed" in str(drawn["proposal"])) == (True, False)
    np.testing.assert_allclose(values(drawn["shift"], "yx corrected"), column_of(reference, "rho_yx") / 4, rtol=1e-6)

    rows = rows_of(pages.get("nfg-section/download/section.csv"))
    depth, nfg = column_of(rows, "depth_m"), column_of(rows, "nfg")
    np.testing.assert_allclose([nfg[depth == each].mean() for each in set(depth)], 1, rtol=1e-5)
