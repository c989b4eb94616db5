import numpy as np
import pytest

from core.example.airborne import across_dyke_m
from core.example.earth import CENTRE_M
from core.formats.csv_writer import write_csv
from core.formats.mt.edi_writer import write_edi
from core.formats.result_tables import tem_table
from tests.builders import column_of, edi_text, layered_sounding, layered_station
from tests.em_experiments import FLIGHTS, readings_over

SYSTEM = "frequency_hz,orientation,separation_m,inphase,quadrature,scale\n382,HCP,7.86,a,b,\n1822,HCP,7.86,c,d,1\n"
SYSTEM += "3258,CX,8.99,e,f,0.25\n7970,HCP,7.86,g,h2,1\n"


@pytest.fixture
def flight(tmp_path):
    """Over 20 ohm-m, with names that say nothing, coaxial values times 4, and no height in the second row."""
    ppm = readings_over([([20.0], [])] * 3, seed=None).ppm[:, :8] * [1, 1, 1, 1, 4, 4, 1, 1]
    columns = {
        "x": np.array([1e3, 2e3, 3e3]),
        "y": np.full(3, 5e3),
        "z9": np.array([30, np.nan, 30]),
        "mag": np.ones(3),
    }
    (tmp_path / "f.csv").write_bytes(write_csv(columns | dict(zip([*"abcdefg", "h2"], ppm.T, strict=True))))
    (tmp_path / "s.csv").write_text(SYSTEM)
    return tmp_path / "f.csv", "--system", tmp_path / "s.csv", "--height", "z9"


def test_the_examples_dyke_is_found_on_every_line(sondage, example_folder):
    folder = example_folder / "airborne"
    status, rows, _ = sondage("invert-hem", folder / "dyke_lines.csv", "--system", folder / "system.csv")
    assert (status, list(rows[0])[:7]) == (0, ["line", "easting_m", "northing_m", "height_m", "rms", "doi_m", "rho_0"])
    deep = column_of(rows, next(name for name in list(rows[0])[6:] if float(name[4:]) > 40))
    across = np.abs(
        across_dyke_m(column_of(rows, "easting_m") - CENTRE_M[0], column_of(rows, "northing_m") - CENTRE_M[1])
    )
    assert deep[across < 75].min() > 3 * np.nanmax(deep[across > 85])


def test_any_table_inverts_with_a_system_and_a_bad_sounding_is_a_blank_row(sondage, flight):
    status, rows, messages = sondage("invert-hem", *flight, "--layers", 5, "--depth", 60, "--error-percent", 1)
    assert (status, [row["reason"] for row in rows]) == (0, ["", "no height", ""])
    np.testing.assert_allclose(column_of(rows, "rho_60"), [20, np.nan, 20], rtol=0.01)
    assert (rows[1]["easting_m"], rows[1]["rms"]) == ("2000", "")
    assert any("no height: 1 of 3 soundings, the first in row 2" in each for each in messages)


def test_a_wrong_scale_in_a_system_table_is_pointed_out_and_not_overruled(sondage, flight):
    flight[2].write_text(SYSTEM.replace("0.25", "1"))
    _, rows, messages = sondage("invert-hem", *flight)
    assert any("CX 3258 Hz" in each and "A scale of 0.25" in each for each in messages)
    assert float(rows[0]["rms"]) > 3


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--height nope", "f.csv: it has no column of numbers called nope"),
        ("--layers 1", "--layers must lie between"),
        ("--error-percent -1", "the error must be"),
        ("--start 100,20", "in turn"),
        ("--system missing.csv", "missing.csv: no such file"),
    ],
)
def test_what_cannot_be_done_is_one_line(sondage, flight, words, cause):
    status, rows, (message,) = sondage("invert-hem", *flight, *words.split())
    assert (status, rows) == (1, [])
    assert cause in message


def test_lines_without_a_system_and_files_of_other_kinds_are_refused(sondage, flight, tmp_path):
    (tmp_path / "a.edi").write_text(edi_text())
    assert "give --system" in sondage("invert-hem", flight[0])[2][0]
    assert "no table of line data, but MT station A1" in sondage("invert-hem", tmp_path / "a.edi")[2][0]


def test_one_flight_in_three_formats_gives_the_same_models(sondage, field_data):
    path = field_data / FLIGHTS["Bookpurnong"]
    paths = path, path.parent / "reformatted/bookpurnong.xyz", path.parent / "reformatted/bookpurnong.dat"
    plain, *others = (sondage("invert-hem", each, "--layers", 12)[1] for each in paths)
    for rows in others:
        assert [at for at, row in enumerate(rows) if row != plain[at]] == [10, 11, 200, 640]


def test_mt_and_tem_invert_together_and_a_hopeless_one_is_a_blank_row(sondage, tmp_path):
    good, bad = layered_sounding((np.array([60.0]), np.empty(0))), layered_sounding(name="T2")
    bad.voltage[:] *= -1
    (tmp_path / "tem.csv").write_bytes(write_csv(tem_table([good, bad])))
    layers = np.array([80.0, 15, 200, 3]), np.array([40.0, 90, 1500])
    (tmp_path / "a.edi").write_bytes(write_edi(layered_station(layers, (1, 2), np.logspace(-4, 3, 43), name="EX01")))
    status, rows, messages = sondage("invert-1d", tmp_path, "--response", "yx")
    tops = [row for row in rows if row["top_m"] in ("0", "")]
    assert (status, list(rows[0])[:5]) == (0, ["station", "top_m", "resistivity_ohm_m", "rms", "doi_m"])
    assert [row["station"] for row in tops] == ["EX01", "T1", "T2"]
    deepest = [
        float([row for row in rows if row["station"] == name][-1]["resistivity_ohm_m"]) for name in ("EX01", "T1")
    ]
    assert deepest == pytest.approx([3 * 2, 60], rel=0.1)
    assert tops[2]["resistivity_ohm_m"] == tops[2]["rms"] == ""
    assert "negative" in tops[2]["reason"]
    assert any("T2: not inverted" in each for each in messages)


def test_a_higher_error_floor_gives_smoother_models_of_both_kinds(sondage, example_folder, tmp_path):
    (tmp_path / "tem.csv").write_bytes(write_csv(tem_table([layered_sounding()])))
    for path in (example_folder / "mt/EX01.edi", tmp_path):
        tight, loose = (sondage("invert-1d", path, "--error-floor", floor)[1] for floor in (2, 15))
        steps = [np.sum(np.diff(np.log(column_of(rows, "resistivity_ohm_m"))) ** 2) for rows in (tight, loose)]
        assert steps[1] < 0.7 * steps[0]
