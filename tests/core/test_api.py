import doctest
from pathlib import Path

import pytest

from core import api
from tests.builders import edi_text


def test_the_example_in_the_manual_runs(example_folder, monkeypatch):
    monkeypatch.chdir(example_folder.parent)
    manual = Path(__file__).parents[2] / "docs/python.md"
    failed, tried = doctest.testfile(str(manual), module_relative=False, encoding="utf-8")
    assert (failed, tried > 5) == (0, True)


def test_a_bad_file_is_an_error_if_named_and_a_warning_inside_a_folder(tmp_path):
    (tmp_path / "good.edi").write_text(edi_text())
    (tmp_path / "cut.edi").write_text(edi_text(name="B2")[:-15])
    with pytest.raises(api.SondageError, match=r"cut\.edi: .*ends after"):
        api.qc(tmp_path / "cut.edi")
    with pytest.warns(UserWarning, match=r"cut\.edi: skipped"):
        assert set(api.responses(tmp_path)["station"]) == {"A1"}


@pytest.mark.parametrize("earth", [([10, 100], []), ([10, -1], [5]), ([[10]], [])])
def test_an_impossible_earth_is_refused(earth):
    with pytest.raises(api.SondageError):
        api.mt_impedance(*earth, 1.0)
