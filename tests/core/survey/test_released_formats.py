"""What users stored with a release opens whole in every later one. The fixtures are never regenerated."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from core.survey.links import live_link, token_opens
from core.survey.store import Store
from core.survey.view import open_survey


def test_a_store_of_format_1_opens_whole(tmp_path):
    shutil.copytree(Path(__file__).with_name("format_1"), tmp_path, dirs_exist_ok=True)
    with closing(sqlite3.connect(tmp_path / "surveys.sqlite3")) as connection:
        connection.executescript((tmp_path / "surveys.sql").read_text())
    store = Store(tmp_path)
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
