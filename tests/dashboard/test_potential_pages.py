import json

import numpy as np
import plotly.graph_objects as go
import pytest

from core.formats.csv_writer import write_csv
from core.formats.field_tables import field_table
from core.formats.grids.surfer import write_surfer_ascii
from core.formats.sources import Source
from core.survey.delivery import deliver, stage
from dashboard.pages import potential
from tests.builders import column_of, cylinder_profile, rows_of, sphere_grid
from tests.dashboard.calls import callback, draw

WELLS = "name,easting_m,northing_m,depth_m,outcome\n<b>A,13000,0,2580,producing\nB,0,0,3500,dry\nC,500,100,,\n"
KEYS = (
    "section_n volume_n east_n north_n n_by nu coefficients sections compare listing cut cut_along exaggeration layers "
    "volume_view derivative preset bodies model_survey model_length model_spacing model_north model_noise model_seed "
    "model_n model_depth model_map"
)


@pytest.fixture
def survey(server_with, store):
    """A client, and the address of a small survey."""
    files = {
        "grid.grd": write_surfer_ascii(sphere_grid(nodes=41)),
        "profile.csv": write_csv(field_table(cylinder_profile())),
        "wells.csv": WELLS.encode(),
    }
    survey_id = store.create("Gravity")
    deliver(store, survey_id, stage(store, survey_id, [Source(*each) for each in files.items()]))
    return server_with().test_client(), f"/survey/{survey_id}"


def test_each_page_keeps_its_own_n_and_old_links_still_set_it(survey):
    client, base = survey

    def title(page, query):
        return draw(client, f"{base}/nfg-{page}?{query}")[f"{page}-title"]["children"]

    assert title("section", "field=profile&n=17") == "profile, N = 17"
    assert title("volume", "field=grid&n=17") == title("volume", "n=17") == "grid, M = 17, N = 17"
    usual = title("volume", "")
    assert title("volume", "field=profile&n=17") == title("volume", "field=grid&section_n=17") == usual
    assert title("volume", "volume_n=20&east_n=9") == "grid, M = 9, N = 20"


def test_a_well_chooses_n_and_its_name_stays_text(survey):
    client, base = survey
    drawn = draw(client, f"{base}/nfg-section?field=profile&n_by=well <b>A&listing=wells")
    assert drawn["section-title"]["children"] == "profile, N = 25"
    assert "Producing: mean NFG 6.57" in drawn["listing-note"]["children"]
    for view in ("solid", "cut", "gallery"):
        drawn = draw(client, f"{base}/nfg-volume?volume_view={view}&cut=0&listing=wells")
        figures = [props["figure"] for props in drawn.values() if "figure" in props]
        assert all(go.Figure(each).data for each in figures)
        assert "<b>" not in json.dumps(figures)
        assert "&lt;b&gt;A" in json.dumps(drawn["volume" if view == "solid" else "slice"])


def test_steps_are_saved_checked_and_followed_by_the_other_pages(survey):
    client, base = survey

    def act(name, value):
        return client.post(f"{base}/prepare-field/do/{name}", json={"field": "grid", "value": value})

    for name, value in (
        ("crop_m", "-10000,12000,-9000,9000"),
        ("spacing_m", "500"),
        ("regional", "ring"),
        ("regional_size", "4e3"),
    ):
        assert act(name, value).status_code == 200
    assert "Too little" in act("crop_m", "1e6 2e6 0 1").json["error"]
    assert "not clearly a number" in act("spacing_m", "fine").json["error"]
    residual = rows_of(client.get(f"{base}/prepare-field/download/residual.csv").data)
    exported = rows_of(client.get(f"{base}/nfg-section/download/grid.csv").data)
    assert len(residual) == 45 * 37
    np.testing.assert_array_equal(column_of(exported, "value"), column_of(residual, "value"))
    assert len(rows_of(client.get(f"{base}/nfg-section/download/grid.csv?rev=1").data)) == 41 * 41
    assert draw(client, f"{base}/prepare-field")["regional_size"]["value"] == "4000"
    assert draw(client, f"{base}/prepare-field?field=profile")["spacing_m"]["value"] == ""


def test_a_line_over_a_sphere_lists_it_at_its_depth_and_more_harmonics_sharpen_it(survey):
    client, base = survey
    page, query = f"{base}/nfg-section", "?field=grid&line=0,-14000,0,15000&sections=several&compare=10 15 20"
    assert draw(client, page + query)["sources"]["rowData"][0]["remarks"] == "Sphere, centre."
    (source,) = rows_of(client.get(f"{page}/download/listing.csv{query}").data)
    assert [float(source[key]) for key in ("distance_m", "depth_m")] == pytest.approx([14_000, 3000], rel=0.03)
    peaks = column_of(rows_of(client.get(f"{page}/download/section.csv{query}").data), "nfg").reshape(3, -1).max(axis=1)
    assert peaks[0] < peaks[1] < peaks[2]


def test_naming_a_line_again_renames_it_and_a_name_is_never_taken_over(survey):
    client, base = survey

    def name(text, ends):
        return client.post(f"{base}/nfg-section/do/name-line", json={"field": "grid", "line_name": text, "ends": ends})

    across, up = [-9000, 0, 9000, 0], [0, -9000, 0, 9000]
    assert [
        name(*each).status_code for each in (("A", across), ("B", up), ("C", across), ("B", across), (" ", up))
    ] == [200] * 3 + [422] * 2
    assert [each["label"] for each in draw(client, f"{base}/nfg-section")["line"]["data"]] == ["B", "C"]


@pytest.mark.parametrize("nonsense", ["", "nan", "-1", "1e14", "1,1", "<b>"])
def test_mistyped_settings_fall_back_to_defaults(survey, nonsense):
    client, base = survey
    query = "&".join(f"{key}={nonsense}" for key in KEYS.split())
    for page in potential.PAGES:
        answer = callback(client, "view", ["drawn.data"], url=f"{base}/{page.slug}?{query}").json
        assert ["obstacle", {"children": None}] in answer["response"]["drawn"]["data"]["changes"], page.slug


def test_a_model_is_saved_into_an_empty_survey_as_it_was_shown(server_with, store):
    client, base = server_with().test_client(), f"/survey/{store.create('Empty')}"
    query = "?bodies=cylinder,500,1500,300,-200;sphere,0,0,100,500,200&model_noise=0.002"
    assert (
        "2 Sphere is left out: it reaches above the ground"
        in draw(client, f"{base}/model-builder{query}")["banner"]["children"]
    )
    messages = [client.post(f"{base}/model-builder/do/save-model{query}", json={}).json["message"] for _ in range(2)]
    assert ["Synthetic 1" in messages[0], "already" in messages[1]] == [True, True]
    shown, saved = (
        column_of(rows_of(client.get(f"{base}/{tail}").data), "value")
        for tail in (f"model-builder/download/field.csv{query}", "prepare-field/download/field.csv")
    )
    np.testing.assert_array_equal(saved, shown)
    assert saved.min() == pytest.approx(-2 * np.pi * 6.6743e-6 * 200 * 300**2 / 1500, abs=0.006)
