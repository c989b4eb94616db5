"""What users stored with a release opens whole in every later one. The fixtures are never regenerated."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from core.formats.sources import sources_at
from core.hem.system import Description
from core.survey.delivery import deliver, stage
from core.survey.edits import Kind
from core.survey.links import live_link, token_opens
from core.survey.potential import preparation_of, profiles_of
from core.survey.runs import kept_result, runs_of
from core.survey.store import Store
from core.survey.triage import standings_of
from core.survey.view import open_survey
from tests.builders import EXAMPLE


def restored(name, folder):
    shutil.copytree(Path(__file__).with_name(name), folder, dirs_exist_ok=True)
    with closing(sqlite3.connect(folder / "surveys.sqlite3")) as connection:
        connection.executescript((folder / "surveys.sql").read_text())
    return Store(folder)


def test_a_store_of_format_1_opens_whole(tmp_path):
    store = restored("format_1", tmp_path)
    survey = open_survey(store, "01f774f0f4b5")

    assert [each.origin.name for each in survey.files if each.problem] == ["cut.edi"]
    assert survey.corrected("A1").impedance.value[0, 0, 1] == 25 + 20j
    assert open_survey(store, survey.listing.id, 7).shift("A1").xy == 2
    assert (survey.pairs, survey.bands) == ({"A1": "T1"}, {"A1": (0.01, 0.1)})
    assert (survey.soundings["T1"].position.lat, survey.soundings["T1"].gates.ramp_s[0]) == (38.5, 2e-5)
    assert (survey.inventory.fields["line"].distance_m[-1], survey.inventory.fields["line"].unit) == (1000, "nT")
    assert survey.inventory.lines["f"].line == ("30010", "30020")
    assert token_opens(store, "c9d6be90714d", "EeoWGesDBNzFWQRgRiCn_ap6MK_rJeZe")
    assert live_link(store, "c9d6be90714d").pinned == 6


def test_every_kind_of_mt_edit_and_a_kept_2d_run_open_whole(tmp_path):
    store = restored("format_1_mt_edits", tmp_path)
    survey = open_survey(store, store.listings()[0].id)
    first, standing = survey.corrected("A1"), standings_of(survey)["A1"]

    assert (first.impedance.value[0, 0, 1].round(), first.impedance.common_azimuth_deg, first.position.easting_m) == (
        -11 - 11j,
        17,
        900,
    )
    assert (standing.mark, standing.note, standing.is_excluded) == ("redo", "cows", True)
    assert np.isnan(survey.corrected("A2").impedance.value[:, 0, 1]).tolist() == [False, True, False]
    assert survey.entries(Kind.THRESHOLDS) == {"spike_percent": 50}
    assert (survey.mt.distortion("A3").method, survey.shift("A3").xy) == ("Smith", 4)
    assert survey.profiles["Road"].keys == ("A2", "A3", "A4")
    (run,) = runs_of(survey).values()
    assert (run.revision, run.settings.modes, run.settings.tuning.iterations) == (15, ("tm",), 2)
    assert kept_result(store, survey.listing.id, run).rms == pytest.approx(0.701736, abs=1e-6)


@pytest.mark.parametrize("kind", ["store", "bundle"])
def test_the_example_with_every_other_kind_of_edit_opens_whole(tmp_path, kind):
    if kind == "store":
        shutil.unpack_archive(EXAMPLE / "store.zip", tmp_path)
        store, survey_id = Store(tmp_path), "f3ad62219b80"
        assert token_opens(store, "7c425e5175de", "c8a1b6_rN0MMVRma00lAh6tl3dWtMpRC")
    else:
        store = Store(tmp_path)
        survey_id = store.create("bundle")
        deliver(store, survey_id, stage(store, survey_id, sources_at([EXAMPLE / "bundle.zip"])))
    survey = open_survey(store, survey_id)

    assert (survey.listing.name, survey.revision, len(survey.active)) == ("Part of the example", 13, 6)
    assert "synthetic" in survey.listing.synthetic_earth
    assert [each.origin.name for each in survey.files if each.problem] == ["notes.txt"]
    assert survey.corrected("EX01").impedance.value[0, 0, 1] == pytest.approx(976.74580853 + 1302.77960937j, rel=1e-9)
    assert (survey.shift("EX03").is_set, open_survey(store, survey_id, 6).shift("EX03").xy) == (False, 5)
    assert survey.soundings["TEM01"].masked_by_hand == (0, 1, 2)
    assert survey.entries(Kind.LAYERS) == {"EX01": {"resistivity": [100, 10, 300], "thickness_m": [200, 800]}}
    system = Description.from_json(survey.entries(Kind.AIRBORNE)["dyke_lines"])
    assert (system.error_percent, system.pairs[0].frequency_hz, system.height_column) == (7, 382, "bird_height_m")
    assert tuple(preparation_of(survey, "bouguer_grid").crop_m) == (490e3, 510e3, 4290e3, 4310e3)
    assert profiles_of(survey, "bouguer_grid") == {"Road": (491e3, 4300e3, 509e3, 4300e3)}
    (run,) = runs_of(survey).values()
    assert kept_result(store, survey_id, run).rms == pytest.approx(4.2506233064813115, rel=1e-12)
