"""What users stored with a release opens whole in every later one. The fixtures are never regenerated."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from core.survey.edits import Kind
from core.survey.links import live_link, token_opens
from core.survey.runs import kept_result, runs_of
from core.survey.store import Store
from core.survey.triage import standings_of
from core.survey.view import open_survey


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
