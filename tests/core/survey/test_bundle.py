import io
import json
import shutil
import zipfile

import pytest

from core.errors import SondageError
from core.formats.exports import zipped
from core.formats.sources import Source, sources_at, sources_in
from core.survey import edits
from core.survey.bundle import MANIFEST, write_bundle
from core.survey.delivery import deliver, stage
from core.survey.runs import kept_result, remove_run, runs_of
from core.survey.store import Store
from core.survey.view import open_survey
from tests.builders import EXAMPLE, assert_same_station, edi_text


@pytest.fixture
def original(tmp_path):
    shutil.unpack_archive(EXAMPLE / "store.zip", tmp_path / "original")
    return Store(tmp_path / "original"), "f3ad62219b80"


def members(store, survey_id, revision=None):
    buffer = io.BytesIO()
    write_bundle(store, open_survey(store, survey_id, revision), buffer)
    archive = zipfile.ZipFile(buffer)
    return {name: archive.read(name) for name in archive.namelist()}


def imported(store, files, survey_id=None):
    survey_id = survey_id or store.create("New")
    deliver(store, survey_id, stage(store, survey_id, sources_in("b.zip", io.BytesIO(zipped(files)))))
    return open_survey(store, survey_id)


@pytest.mark.parametrize("way", ["as written", "zipped again", "unpacked"])
def test_a_bundle_gives_the_same_history_numbers_and_files_elsewhere(original, store, tmp_path, way):
    there, survey_id = original
    (run,) = runs_of(open_survey(*original)).values()
    there.append(survey_id, remove_run(run))
    before, files = open_survey(*original), members(*original)
    if way == "unpacked":
        zipfile.ZipFile(io.BytesIO(zipped(files))).extractall(tmp_path / "folder")
        new = store.create("New")
        deliver(store, new, stage(store, new, sources_at([tmp_path / "folder"])))
        after = open_survey(store, new)
    else:
        again = {f"Folder/{name}": data for name, data in files.items()} | {"__MACOSX/._a": b"x"}
        after = imported(store, files if way == "as written" else again)

    assert (after.log, after.files, after.listing.name) == (before.log, before.files, before.listing.name)
    for key, station in before.active.items():
        assert_same_station(after.corrected(key), station, rtol=0)
    assert members(store, after.listing.id) == files
    store.append(after.listing.id, edits.undo(after.log[-1]))
    assert kept_result(store, after.listing.id, run).rms == kept_result(there, survey_id, run).rms


def test_an_earlier_revision_holds_nothing_of_later_ones(original):
    store, survey_id = original
    deliver(store, survey_id, stage(store, survey_id, [Source("later.edi", edi_text().encode())]))
    names = " ".join(members(store, survey_id, 12))
    assert ("EX01.edi" in names, "later" in names, "run-" in names) == (True, False, False)


def changed(files, change):
    manifest = json.loads(files[MANIFEST])
    change(manifest)
    return files | {MANIFEST: json.dumps(manifest).encode()}


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda files: files | {"files/0002 EX02.edi": b"edited"}, "mt/EX02.edi should be with it"),
        (lambda files: files | {MANIFEST: files[MANIFEST][:500]}, "history is damaged"),
        (lambda files: files | {f"second/{MANIFEST}": b"{}"}, "one bundle at a time"),
        (lambda files: changed(files, lambda manifest: manifest.update(sondage_bundle=2)), "newer Sondage"),
        (lambda files: changed(files, lambda manifest: manifest["edits"][1].update(kind="new")), "newer Sondage"),
        (lambda files: changed(files, lambda manifest: manifest["edits"][1].update(body={})), "history is damaged"),
        (lambda files: changed(files, lambda manifest: manifest["edits"].pop(3)), "history is damaged"),
        (lambda files: changed(files, lambda manifest: manifest.update(results={"../x": "0"})), "history is damaged"),
    ],
)
def test_a_bad_bundle_is_refused_whole_with_the_cause(original, store, damage, message):
    with pytest.raises(SondageError, match=f"b.zip/.*{message}"):
        imported(store, damage(members(*original)))
    assert [(each.name, each.revision) for each in store.listings()] == [("New", 0)]


def test_a_bundle_never_mixes_into_another_history_but_other_files_may_come_with_it(original, store):
    survey = imported(store, members(*original) | {"extra.edi": edi_text().encode()})
    assert (survey.revision, len(survey.active)) == (14, 7)
    with pytest.raises(SondageError, match="on the front page"):
        imported(store, members(*original), survey.listing.id)
    later = imported(store, members(*original) | {"b.edi": edi_text(name="B2").encode()}, survey.listing.id)
    assert (later.revision, len(later.files) - len(survey.files)) == (15, 1)


def test_a_damaged_file_is_named_and_dropping_it_again_mends_it(original):
    store, survey_id = original
    files, sha256 = members(*original), open_survey(*original).files[0].origin.sha256
    (store.folder / "files" / survey_id / sha256).write_bytes(b"rot")
    with pytest.raises(SondageError, match=r"EX01\.edi cannot be put in the bundle"):
        members(*original)
    stage(store, survey_id, [Source("EX01.edi", files["files/0001 EX01.edi"])])
    assert members(*original) == files
