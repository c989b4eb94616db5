import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from core.errors import SondageError
from core.formats.sources import Source
from core.mt.static_shift import Shift
from core.survey import edits
from core.survey.delivery import deliver, stage
from core.survey.store import Store
from core.survey.view import open_survey
from tests.builders import edi_text
from tests.core.formats import samples


def add(store, survey_id, **texts):
    sources = [Source(f"{name}.edi", text.encode()) for name, text in texts.items()]
    return deliver(store, survey_id, stage(store, survey_id, sources))


@pytest.fixture
def survey_id(store):
    survey_id = store.create("Camp")
    add(store, survey_id, a=edi_text())
    return survey_id


def test_a_bad_file_is_reported_and_kept_and_the_others_load(store, survey_id):
    assert add(store, survey_id, b=edi_text(name="B"), c=edi_text()[:200], again=edi_text()) == "Read 1 file, skipped 2"
    survey = open_survey(Store(store.folder), survey_id)
    assert list(survey.inventory.stations) == ["A1", "B"]
    assert "same as a.edi" in survey.files[3].problem
    assert store.files(survey_id).data(survey.files[2].origin.sha256) == edi_text()[:200].encode()


def test_every_revision_can_be_opened_and_undo_and_redo_walk_them(store, survey_id):
    store.append(survey_id, edits.set_shifts({"A1": Shift(xy=4.0)}, "hand"))
    store.append(survey_id, edits.set_shifts({"A1": Shift(yx=9.0)}, "hand"))
    for choose in (edits.undoable, edits.undoable, edits.redoable, edits.redoable, edits.undoable):
        store.append(survey_id, edits.undo(choose(open_survey(store, survey_id).log)))
    corrected = [open_survey(store, survey_id, each).corrected("A1").impedance.value[0].real for each in range(1, 9)]
    expected = [(50, -60), (25, -60), (25, -20), (25, -60), (50, -60), (25, -60), (25, -20), (25, -60)]
    np.testing.assert_allclose([(z[0, 1], z[1, 0]) for z in corrected], expected)


def test_a_new_edit_ends_redo(store, survey_id):
    store.append(survey_id, edits.undo(edits.undoable(open_survey(store, survey_id).log)))
    assert not open_survey(store, survey_id).inventory.stations
    add(store, survey_id, a=edi_text())
    assert edits.redoable(open_survey(store, survey_id).log) is None


def test_a_reprocessed_station_replaces_the_old_one_and_keeps_its_edits(store, survey_id):
    store.append(survey_id, edits.set_shifts({"A1": Shift(xy=4.0)}, "hand"))
    assert not open_survey(store, survey_id).needs_another_look("A1")
    add(store, survey_id, reprocessed=edi_text(ZXYR="80 20 5"))
    survey = open_survey(store, survey_id)
    assert list(survey.inventory.stations) == ["A1"]
    assert survey.corrected("A1").impedance.value[0, 0, 1].real == 40
    assert survey.needs_another_look("A1")


def test_two_stations_of_one_name_are_both_kept_and_flagged(store, survey_id):
    add(
        store,
        survey_id,
        elsewhere=edi_text("LAT=10\nLONG=10"),
        b=edi_text(name="B"),
        b2=edi_text(name="B", ZXYR="1 2 3"),
    )
    survey = open_survey(store, survey_id)
    assert {key: each.name for key, each in survey.inventory.stations.items()} == {
        "A1": "A1",
        "A1 (2)": "A1",
        "B": "B",
        "B (2)": "B",
    }
    assert "Another station is called B" in survey.files[-1].notes[0]


def test_people_editing_at_once_lose_nothing(store, survey_id):
    def edit(number):
        return Store(store.folder).append(survey_id, edits.set_band(f"S{number}", (1, 2)))

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(edit, range(40))) == list(range(2, 42))
    assert len(open_survey(store, survey_id).bands) == 40


def test_a_damaged_stored_file_is_reported_not_misread(store):
    survey_id = store.create("Camp")
    sha256 = store.files(survey_id).keep(edi_text(name="never read").encode())
    store.append(
        survey_id,
        edits.Edit(
            edits.Kind.FILES, "", {"files": [{"name": "x", "sha256": sha256, "problem": None, "companions": {}}]}
        ),
    )
    (store.folder / "files" / survey_id / sha256).write_text(edi_text())
    assert "missing or damaged" in open_survey(store, survey_id).files[0].problem


def test_a_newer_store_or_edit_is_refused(store, survey_id):
    store.append(survey_id, edits.Edit("from the future", "", {}))
    with pytest.raises(SondageError, match="newer Sondage"):
        open_survey(store, survey_id)
    connection = sqlite3.connect(store.folder / "surveys.sqlite3")
    connection.execute("PRAGMA user_version = 99")
    connection.close()
    with pytest.raises(SondageError, match="newer Sondage"):
        Store(store.folder)


def test_a_deleted_survey_is_purged_only_after_thirty_days(store, survey_id, monkeypatch):
    store.set_deleted(survey_id, True)
    now = time.time()
    for days, kept in ((29, True), (31, False)):
        monkeypatch.setattr(time, "time", lambda days=days: now + days * 86_400)
        store.purge()
        assert (store.listing(survey_id) is not None, (store.folder / "files" / survey_id).exists()) == (kept, kept)


def test_a_companion_describes_its_file_even_from_an_earlier_drop(store, survey_id):
    for name, text in (("lines/F1.DFN", samples.DFN), ("lines/f1.dat", samples.DAT)):
        deliver(store, survey_id, stage(store, survey_id, [Source(name, text.encode())]))
    assert open_survey(store, survey_id).inventory.lines["f1"].line == ("30010", "30020")
