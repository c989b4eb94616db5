import json

import numpy as np
import plotly.graph_objects as go
import pytest

from core.example.mt import true_distortions
from core.formats.sources import Source
from core.survey.delivery import deliver, stage
from dashboard.figures.style import unpacked
from dashboard.pages import PAGES
from dashboard.server.callbacks import FAULT
from tests.builders import edi_text
from tests.dashboard.calls import draw, lay_out

KEYS = "station sounding show rotate neighbour period convention parts size field line n mu depth levels slice"
KEYS += " band quantity data profile list finding elements tool stroke scope pen entry"
KEYS += " method strikes flip floor hold_strike hold_twist hold_shear evidence"
KEYS += " shift_view source reference magnetic faraday_band spatial_band"
KEYS += " strike band_2d shifts mesh run against view_2d 2d_start 2d_periods_a_decade 2d_tm_rho_floor"


@pytest.mark.parametrize("slug", PAGES)
def test_every_page_draws_valid_figures_and_gives_its_downloads(server_with, survey_id, slug):
    client = server_with().test_client()
    assert client.post(f"/survey/{survey_id}/qc/do/mark", json={"station": "EX01", "value": "redo"}).status_code == 200
    drawn = draw(client, f"/survey/{survey_id}/{slug}")
    assert drawn["obstacle"]["children"] is None
    figures = [go.Figure(props["figure"]) for props in drawn.values() if "figure" in props]
    assert figures or slug == "history"
    assert FAULT[:30] not in lay_out(client, f"/survey/{survey_id}/{slug}")
    assert all(figure.data for figure in figures)
    # The rest of its downloads need a run, and are tested with one.
    for name in ["mesh.csv"] if slug == "mt-2d" else PAGES[slug].downloads:
        answer = client.get(f"/survey/{survey_id}/{slug}/download/{name}")
        assert answer.status_code == 200
        assert len(answer.data.splitlines()) > (0 if name == "findings.csv" else 1)


@pytest.mark.parametrize("nonsense", ["", "nan", "-1", "1e300", "0,0", "5,-5", "1,1,1,1", "<b>"])
def test_a_mistyped_url_falls_back_to_defaults(server_with, survey_id, nonsense):
    client = server_with().test_client()
    for slug in PAGES:
        drawn = draw(client, f"/survey/{survey_id}/{slug}?" + "&".join(f"{key}={nonsense}" for key in KEYS.split()))
        assert drawn["obstacle"]["children"] is None, slug


def test_an_empty_survey_says_what_to_load(server_with, store):
    client, survey_id = server_with().test_client(), store.create("Empty")
    assert draw(client, f"/survey/{survey_id}/files")["obstacle"]["children"] is None
    for slug in PAGES.keys() - {"files", "model-builder"}:
        assert "on the Files page" in draw(client, f"/survey/{survey_id}/{slug}")["obstacle"]["children"]


@pytest.mark.parametrize("kept", ["ZXY", "T", "RHO"])
def test_partial_stations_without_positions_show_what_they_can(server_with, store, kept):
    blocks = {f"Z{key}{part}": None for key in ("XX", "XY", "YX", "YY") for part in ("R", "I", "_VAR")}
    some = {"ZXY": ["ZXYR", "ZXYI"], "T": ["TXR", "TXI", "TYR", "TYI"], "RHO": ["RHOXY", "PHSXY"]}[kept]
    text = edi_text("", name="<b>x</b>", **blocks | dict.fromkeys(some, "1 2 3"))
    client, survey_id = server_with().test_client(), store.create("Partial")
    deliver(store, survey_id, stage(store, survey_id, [Source("a.edi", text.encode())]))
    for slug in PAGES:
        for query in ("", "rotate=30&neighbour=(nearest)&show=xx,determinant,tipper"):
            drawn = draw(client, f"/survey/{survey_id}/{slug}?{query}")
            assert drawn["obstacle"]["children"] != FAULT, slug
            labels = [
                trace.get("text") for props in drawn.values() for trace in props.get("figure", {}).get("data", [])
            ]
            assert "<b>" not in json.dumps(labels)
    assert draw(client, f"/survey/{survey_id}/soundings")["obstacle"]["children"] is None


def test_shifts_are_compared_in_each_stations_own_strike_whatever_the_url_says(server_with, survey_id):
    client, base = server_with().test_client(), f"/survey/{survey_id}"
    assert (
        client.post(
            f"{base}/decomposition/do/apply?strikes=each", json={"revision": 1, "profile": "Line 1"}
        ).status_code
        == 200
    )
    traces = draw(client, f"{base}/shift-methods?strike=65&rotate=65")["factors"]["figure"]["data"]
    found = unpacked(next(each for each in traces if each["name"] == "TEM")["y"])
    np.testing.assert_allclose(found[:7], [each.te for each in true_distortions().values()][:7], rtol=0.05)


@pytest.mark.parametrize(
    ("typed", "shown", "used"), [("35,5", "35.5", "35.5"), ("35°", "35", "35.0"), ("north", "", "20.0")]
)
def test_the_strike_box_shows_what_would_be_used(server_with, survey_id, typed, shown, used):
    box = draw(server_with().test_client(), f"/survey/{survey_id}/mt-2d?strike={typed}")["strike"]
    assert (box["value"], box["placeholder"]) == (shown, used)
