import re

from playwright.sync_api import expect

from core.formats.exports import zipped
from tests.browser.harness import Server
from tests.builders import edi_text


def test_dropping_adding_renaming_and_deleting(user, tmp_path):
    day = tmp_path / "day one"
    (day / "north").mkdir(parents=True)
    files = {
        "north/good.edi": edi_text(name="<b>A1</b>").encode(),
        "empty.edi": b"",
        "cut.edi": edi_text()[:-15].encode(),
        "photo.edi": bytes(range(256)) * 4,
    }
    for name, data in files.items():
        (day / name).write_bytes(data)
    user.open()
    user.drop(day)
    user.settle()
    user.sees("#survey-name", "day one")
    user.sees("#banner", "3 files were not read")
    user.press("See why")
    for line in ("The file is empty", "ends after 1 of 3 values", "not an EDI file", "MT station <b>A1</b>"):
        user.sees("#files-table", line)

    (tmp_path / "more.zip").write_bytes(zipped({"b.edi": edi_text(name="B2").encode()}))
    user.upload(tmp_path / "more.zip")
    user.sees("#holdings", re.compile(r"MT stations\s*2"))
    user.press("Undo")
    user.sees("#holdings", re.compile(r"MT stations\s*1"))
    user.press("Redo")
    user.visit("Soundings")
    user.sees("#map-plot .pointer", "<b>A1</b>")

    user.visit("Files")
    user.type("Survey name", "Camp <i>7</i>")
    user.sees("#survey-name", "Camp <i>7</i>")
    address = user.page.url
    user.press("Delete this survey")
    expect(user.page.get_by_role("link", name="Camp <i>7</i>")).to_have_count(0)
    user.page.go_back()
    user.sees("#dead-end", "may have been deleted")
    user.open()
    user.press("Restore")
    assert user.page.url == address.replace("/files", "/qc")


def test_serve_with_a_path_opens_the_same_survey_the_next_day(new_user, tmp_path):
    (tmp_path / "camp").mkdir()
    (tmp_path / "camp/a.edi").write_text(edi_text())
    with Server(tmp_path / "server", tmp_path / "camp") as first:
        pass
    (tmp_path / "camp/b.edi").write_text(edi_text(name="B2"))
    with Server(tmp_path / "server", tmp_path / "camp") as second:
        user = new_user(second)
        user.open(second.first_page)
        user.sees("#banner", "1 new station")
        assert second.first_page.removeprefix(second.url) == first.first_page.removeprefix(first.url)
    user.page.get_by_role("link", name="Soundings").click()
    user.page.wait_for_selector("body.disconnected")
    user.faults.clear()
