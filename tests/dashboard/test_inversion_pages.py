import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import plotly.graph_objects as go
import pytest

from core.example.airborne import across_dyke_m
from core.example.earth import CENTRE_M
from core.formats.detect import read_file
from core.formats.sources import Source
from core.survey.delivery import deliver, stage
from dashboard.commands.main import main
from tests.builders import column_of, rows_of
from tests.core.formats.samples import tem_fast_text
from tests.dashboard.calls import draw

VIEWS = "data", "apparent", "section", "stack", "slices", "volume"
KEYS = "flight reading tem_line mt1d_response mt1d_floor mt1d_with hem_scope hem_lines hem_slices hem_map hem_colours"
KEYS += " hem_system hem_layers hem_depth hem_target hem_iterations hem_smoothing hem_start hem_prior"


@pytest.fixture
def client(server_with):
    return server_with().test_client()


@pytest.fixture
def lines(example_folder):
    return (example_folder / "airborne/dyke_lines.csv").read_text().splitlines()


def survey_of(store, rows):
    survey_id = store.create("Flight")
    deliver(store, survey_id, stage(store, survey_id, [Source("f.csv", "\n".join([*rows, ""]).encode())]))
    return f"/survey/{survey_id}/airborne"


def test_every_airborne_view_is_a_valid_figure(client, store, lines):
    page = survey_of(store, lines)
    for view in VIEWS:
        drawn = draw(client, f"{page}?hem_view={view}")
        assert go.Figure(drawn[view]["figure"]).data
        assert [each for each in VIEWS if not drawn[f"{each}-plot"]["hidden"]] == [view]


@pytest.mark.parametrize("nonsense", ["nan", "-1", "1e300", "0,0", "<b>"])
def test_mistyped_settings_fall_back_to_defaults(client, survey_id, nonsense):
    query = "&".join(f"{key}={nonsense}" for key in KEYS.split())
    for page in ("airborne?hem_view=slices&", "airborne?", "tem?", "mt-1d?"):
        assert draw(client, f"/survey/{survey_id}/{page}{query}")["obstacle"]["children"] is None


@pytest.mark.parametrize("fault", ["one row", "no heights", "no positions", "one place", "markup"])
def test_awkward_flights_draw_every_view(client, store, lines, fault):
    blank = {"no heights": {6: ""}, "no positions": dict.fromkeys(range(1, 5), ""), "markup": {0: "<b>x"}}
    blank["one place"] = {1: "500000", 2: "4300000"}
    rows = [
        ",".join(blank.get(fault, {}).get(at, cell) for at, cell in enumerate(row.split(","))) for row in lines[1:9]
    ]
    page = survey_of(store, [lines[0], *rows[: 1 if fault == "one row" else None]])
    for view in VIEWS:
        drawn = draw(client, f"{page}?hem_view={view}&hem_smoothing=20")
        assert "fault of its own" not in str(drawn["obstacle"]["children"]), view
        assert "<b>" not in json.dumps([props.get("figure") for props in drawn.values()])


def test_a_long_flight_is_thinned_for_the_browser_but_keeps_a_spike(client, store, lines):
    cells = lines[1].split(",")
    rows = [
        ",".join([str(row // 15_000), str(row % 15_000), str(row // 150), "", "", *cells[5:]]) for row in range(30_000)
    ]
    rows[7777] = rows[7777].replace(f",{cells[6]},", ",555,")
    drawn = draw(client, survey_of(store, [lines[0], *rows]) + "?hem_scope=sounding")
    assert len(json.dumps(drawn)) < 800_000
    height = next(trace for trace in drawn["data"]["figure"]["data"] if trace["name"] == "Height")
    assert ["reading", 7778] in height["customdata"]


def test_the_page_exports_what_the_command_prints(client, store, lines, example_folder, capsys):
    page = survey_of(store, lines)
    main(["invert-hem", str(example_folder / "airborne/dyke_lines.csv"), "--layers", "20", "--smoothing", "30"])
    assert client.get(f"{page}/download/models.csv?hem_layers=20&hem_smoothing=30").text == capsys.readouterr().out
    some = rows_of(client.get(f"{page}/download/models.csv?hem_scope=lines&hem_lines=30,50").text)
    assert {row["line"] for row in some} == {"10", "30", "50"}


def test_a_geotiff_slice_has_the_dyke_in_its_place_and_nothing_below_the_data(client, store, lines):
    archive = zipfile.ZipFile(
        io.BytesIO(client.get(f"{survey_of(store, lines)}/download/slices.zip?hem_slices=40,500").data)
    )
    (grid,) = read_file("a.tif", archive.read("resistivity_40m.tif")).fields
    across = np.abs(across_dyke_m(grid.easting_m - CENTRE_M[0], grid.northing_m[:, None] - CENTRE_M[1]))
    assert grid.system == "EPSG:32611"
    assert np.nanmin(grid.value[across < 25]) > 2 * np.nanmax(grid.value[across > 140])
    table = rows_of(client.get(f"{survey_of(store, lines)}/download/slices.csv?hem_slices=500").text)
    assert np.isnan(column_of(table, "rho_at_500")).all()


def test_gate_choices_reach_the_static_shift_and_can_be_undone(client, survey_id):
    base = f"/survey/{survey_id}"

    def used():
        return column_of(rows_of(client.get(f"{base}/tem/download/decay.csv").text), "used").sum()

    before = draw(client, f"{base}/static-shift")["proposal"]
    for text, status in (("1-99", 422), ("x", 422), ("1 - 28", 200)):
        assert (
            client.post(f"{base}/tem/do/masked-gates", json={"sounding": "TEM01", "value": text}).status_code == status
        )
    assert used() == 3
    assert "cannot be inverted" in json.dumps(draw(client, f"{base}/static-shift")["proposal"])
    client.post(f"{base}/tem/do/undo", json={"revision": 2})
    assert (used(), draw(client, f"{base}/static-shift")["proposal"]) == (31, before)


def test_soundings_without_a_position_get_a_section_of_their_own(client, store, survey_id):
    text = tem_fast_text("T1") + tem_fast_text("T2")
    deliver(store, survey_id, stage(store, survey_id, [Source("a.tem", text.encode())]))
    for sounding, shown in (("T2", ["T1", "T2"]), ("TEM09", ["TEM09", "TEM11", "TEM13", "TEM15"])):
        traces = draw(client, f"/survey/{survey_id}/tem?sounding={sounding}")["section"]["figure"]["data"]
        assert next(each for each in traces if each["name"] == "RMS")["text"] == shown


def test_the_server_starts_without_numba():
    script = "import sys, dashboard.app; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
