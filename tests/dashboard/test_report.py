"""What the report holds. How it looks, and that it prints, is in the browser's walks."""

import json
import re
import shutil
import time
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

from core.formats.mt.edi_writer import write_edi
from core.formats.sources import Source
from core.jobs.runner import Runner
from core.mt.static_shift import Shift
from core.survey import edits, mt_edits
from core.survey.delivery import deliver, stage
from core.survey.links import create_link
from dashboard.figures.style import unpacked
from tests.builders import EXAMPLE, edi_text, layered_station
from tests.dashboard.calls import draw


def contents(report):
    """Its words, and its figures by caption."""
    body = report.partition("<body>")[2].partition("<script>")[0]
    found = re.findall(r'<figcaption>(.*?)</figcaption>.*?<script type="application/json">(.*?)</script>', body, re.S)

    def words(markup):
        return " ".join(unescape(re.sub(r"<script.*?</script>|<[^>]*>", " ", markup)).split())

    return words(body), {words(caption): json.loads(numbers) for caption, numbers in found}


def report_of(client, view, query=""):
    answer = client.get(f"{view}/download/report.html?{query}")
    assert answer.status_code == 200
    return contents(answer.text)


def test_a_pinned_viewer_gets_that_revisions_notes_corrections_and_curves(server_with, store):
    name, survey_id = "</script><b>", store.create("</title><i>")
    station = replace(layered_station(shifts=(4.0, 1.0)), name=name)
    deliver(store, survey_id, stage(store, survey_id, [Source("a.edi", write_edi(station)), Source("b.edi", b"?")]))
    for edit in (
        mt_edits.set_mark(name, mt_edits.REDO),
        mt_edits.set_note(name, "<!-- cows & <fence>"),
        edits.set_shifts({name: Shift(4.0)}, "TEM"),
        mt_edits.set_note(name, "Afterwards"),
        edits.set_shifts({name: Shift(9.0)}, "hand"),
    ):
        store.append(survey_id, edit)
    (link, token), client = create_link(store, survey_id, False, 4), server_with("secret").test_client()
    client.post(f"/shared/{link}/qc/unlock", json={"token": token})
    words, figures = report_of(client, f"/shared/{link}/history", "rev=6")
    assert words.startswith("</title><i> Revision 4.")
    assert re.search(r"Redo list Station Position Note Findings </script><b> [-\d., ]+ <!-- cows & <fence>", words)
    assert "Static shift removed: xy 4 (measured over true, x at 0°, by TEM)" in words
    assert "b.edi Not read" in words
    assert not re.search("Afterwards|by hand", words)
    xy, _, yx, _ = (unpacked(each["y"]) for each in figures[f"{name} redo x at 0°"]["data"])
    np.testing.assert_allclose(xy, yx, rtol=1e-6)


def test_sections_are_those_computed_and_no_job_is_started(server_with, store, survey_id, monkeypatch):
    client, base, asked = server_with().test_client(), f"/survey/{survey_id}", "mt1d_floor=7.5&mu=1.25"
    # The cache is shared with other tests, so it is a correction of its own that makes these data new.
    store.append(survey_id, edits.set_shifts({"EX01": Shift(1.2345)}, "hand"))
    pages = {"mt-1d": "section", "tem": "section", "nfg-section": "section", "airborne": "slices"}
    drawn = {
        slug: draw(client, f"{base}/{slug}?{asked}&hem_view=slices")[plot]["figure"]["data"]
        for slug, plot in pages.items()
    }
    # A download computes the volume without fitting its sources, which would take much longer.
    deadline = time.monotonic() + 90
    while "not finished" in client.get(f"{base}/nfg-volume/download/view.csv?{asked}").text:
        assert time.monotonic() < deadline
        time.sleep(0.1)
    line = {"field": "bouguer_grid", "ends": [500e3, 4290e3, 500e3, 4310e3], "line_name": "North"}
    assert client.post(f"{base}/nfg-section/do/name-line", json=line).status_code == 200
    client.get(f"{base}/nfg-section/download/section.csv?line=500e3,4290e3,500e3,4310e3")
    monkeypatch.setattr(Runner, "ensure", lambda *_: pytest.fail("a job was asked for"))
    words, figures = report_of(client, f"{base}/qc", asked)
    for slug, traces in drawn.items():
        image = next(each["z"] for each in traces if "z" in each)
        assert any(each.get("z") == image for figure in figures.values() for each in figure["data"]), slug
    assert "MT 1D, Line 1 Data of revision 3; average response; error floor 7.5 % of |Z|." in words
    assert "NFG volume, bouguer_grid Data of revision 3; smoothing μ: 1.25" in words
    assert "from (500000, 4290000) to (500000, 4310000) m Data of revision 3; smoothing μ: 2;" in words
    assert "Refined depth (m)" in words
    assert {each["type"] for figure in figures.values() for each in figure["data"]} <= {
        *("scatter", "heatmap", "contour", "bar", "barpolar")
    }
    assert "None was found for: MT 2D, MT 1D" in report_of(client, f"{base}/qc")[0]


def test_an_empty_survey_has_a_report(server_with, store):
    words, figures = report_of(server_with().test_client(), f"/survey/{store.create('Nothing')}/files")
    assert ("This survey is empty" in words, figures) == (True, {})


def test_the_command_reports_each_kind_of_file_alone(sondage, example_folder, tmp_path, monkeypatch):
    monkeypatch.setenv("SONDAGE_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("SONDAGE_CACHE", str(tmp_path / "cache"))
    for folder in (each for each in example_folder.iterdir() if each.is_dir()):
        assert sondage("report", folder, "-o", tmp_path / "r.html")[0] == 0
        words, figures = contents((tmp_path / "r.html").read_text("utf-8"))
        assert (words.startswith(f"{folder.name} Revision 1."), bool(figures)) == (True, True)
        assert str(example_folder) not in words
    assert [each.name for each in tmp_path.iterdir()] == ["r.html"]


def test_the_command_names_an_unreadable_file_and_overwrites_no_input(sondage, tmp_path):
    good, bad, output = tmp_path / "a.edi", tmp_path / "b.edi", tmp_path / "r.html"
    good.write_bytes(write_edi(layered_station()))
    bad.write_text("?")
    assert (sondage("report", bad, "-o", output)[0], output.exists()) == (1, False)
    status, _, said = sondage("report", good, bad, "-o", output)
    assert (status, sum("b.edi" in line for line in said)) == (1, 1)
    assert "b.edi Not read" in contents(output.read_text("utf-8"))[0]
    assert sondage("report", tmp_path, "-o", good)[0] == 1
    assert good.read_bytes().startswith(b">HEAD")


def test_the_command_reports_a_bundle_with_its_edits_and_runs(sondage, tmp_path):
    status, _, _ = sondage("report", EXAMPLE / "bundle.zip", "-o", tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text()
    assert (status, [each in text for each in ("Revision 13", "MT 2D, Run 1", "RMS 4.25", "xy 2 ")]) == (0, [True] * 4)


def test_beside_a_bundle_the_command_still_protects_its_inputs_and_names_what_it_cannot_read(sondage, tmp_path):
    shutil.copy(EXAMPLE / "bundle.zip", tmp_path)
    (tmp_path / "a.edi").write_text(edi_text())
    assert (sondage("report", tmp_path, "-o", tmp_path / "a.edi")[0], (tmp_path / "a.edi").read_text()) == (
        1,
        edi_text(),
    )
    status, _, said = sondage("report", tmp_path / "bundle.zip", tmp_path / "no.edi", "-o", tmp_path / "out.html")
    assert (status, "no.edi: no such file" in said[0]) == (1, True)
