import numpy as np
import pytest

from core.example.mt import true_distortions
from core.formats.csv_writer import write_csv
from core.formats.result_tables import mt_table
from core.mt.fixes import with_fixes
from tests.builders import blocks_survey, column_of, edi_text, rows_of

TRUTH = np.array([list(vars(each).values()) for each in true_distortions().values()])


@pytest.fixture
def table_of(tmp_path):
    def write(stations):
        (tmp_path / "mt.csv").write_bytes(write_csv(mt_table(list(stations))))
        return tmp_path / "mt.csv"

    return write


def test_qc_lists_errors_first_and_takes_thresholds(sondage, table_of):
    stations = blocks_survey(20)
    status, rows, _ = sondage("qc", table_of(stations.values()))
    assert (status, rows) == (0, [])
    path = table_of({**stations, "S07": with_fixes(stations["S07"], ["time"])}.values())
    (row,) = sondage("qc", path)[1]
    assert list(row.items())[:5] == [
        ("station", "S07"),
        ("check", "time_sign"),
        ("severity", "error"),
        ("period_min_s", "0.01"),
        ("period_max_s", "1000"),
    ]
    assert len(sondage("qc", path, "--set", "error_percent=1")[1]) == 31
    status, _, (line,) = sondage("qc", path, "--set", "nonsense=1")
    assert (status, "error_percent" in line) == (1, True)


def test_dimensionality_is_from_north_and_blank_without_diagonals(sondage, tmp_path):
    (tmp_path / "a.edi").write_text(edi_text())
    (tmp_path / "b.edi").write_text(edi_text(name="B", ZROT="25 25 25"))
    (tmp_path / "c.edi").write_text(edi_text(name="C", ZXXR=None, ZXXI=None, ZXX_VAR=None))
    rows = sondage("dimensionality", tmp_path)[1]
    azimuth = column_of(rows, "pt_azimuth")
    np.testing.assert_allclose((azimuth[3:6] - azimuth[:3]) % 180, 25)
    assert set(list(rows[-1].values())[2:]) == {""}
    assert "of 2 stations" in sondage("dimensionality", tmp_path, "--verdicts")[1][0]["verdict"]


def test_the_example_is_decomposed_and_levelled_through_edi_files(sondage, example_folder, tmp_path):
    status, rows, _ = sondage("decompose", example_folder / "mt", "--edi", tmp_path)
    found = np.transpose([column_of(rows, f"{name}_deg") for name in ("strike", "twist", "shear")])
    np.testing.assert_allclose(found, np.column_stack([np.full(24, 20), TRUTH[:, :2]]), atol=0.6)
    assert (status, "Groom-Bailey decomposition: strike " in (tmp_path / "EX01.edi").read_text()) == (0, True)

    rows = sondage("static-shift", tmp_path, example_folder / "tem", "--method", "tem")[1][::2]
    np.testing.assert_allclose(
        np.transpose([column_of(rows, "shift_xy"), column_of(rows, "shift_yx")]), TRUTH[::2, 2:], rtol=0.05
    )
    with_m = tmp_path, example_folder / "mt/interstation.csv"
    _, rows, messages = sondage("static-shift", *with_m, "--method", "faraday", "--reference", "EX03")
    np.testing.assert_allclose(column_of(rows, "shift_xy"), TRUTH[:, 2] / TRUTH[2, 2], rtol=0.05)
    assert np.isnan(column_of(rows, "shift_yx")).all()
    assert "TE (xy) factors only, relative to EX03" in messages[-1]


def test_spatial_factors_and_a_table_of_them_give_the_same_corrected_files(sondage, table_of, tmp_path):
    path = table_of(blocks_survey(30, shifts=[(4, 1) if at == 25 else (1, 1) for at in range(30)]).values())
    rows = sondage("static-shift", path, "--method", "spatial", "--strike", 30, "--edi", tmp_path / "a")[1]
    assert float(rows[25]["shift_xy"]) == pytest.approx(4, rel=0.03)
    (tmp_path / "f.csv").write_bytes(write_csv({name: [row[name] for row in rows] for name in rows[0]}))
    sondage("static-shift", path, "--method", "table", "--factors", tmp_path / "f.csv", "--edi", tmp_path / "b")
    first, second = (column_of(sondage("responses", tmp_path / each, "--rotate", 30)[1], "rho_xy") for each in "ab")
    np.testing.assert_allclose(first, second, rtol=1e-6)


def test_invert_2d_finds_the_shallow_conductor_at_its_distance(sondage, table_of, tmp_path):
    path = table_of(list(blocks_survey(200, noise=0.02, random=np.random.default_rng(0)).values())[:11])
    more = "--periods", 0.01, 30, "--mesh", "coarse", "--set", "periods_a_decade=2", "--out", tmp_path / "out"
    status, rows, messages = sondage(
        "invert-2d", path, "--strike", 200, "--modes", "tm", "--error-floor", 3, "--free-shifts", *more
    )
    lowest = min(rows, key=lambda row: float(row["resistivity_ohm_m"]))
    assert (status, list(lowest)[:4]) == (0, ["distance_m", "depth_m", "resistivity_ohm_m", "rms"])
    assert (10e3 < float(lowest["distance_m"]) < 22e3, 500 < float(lowest["depth_m"]) < 3000) == (True, True)
    assert "target was reached" in messages[-2]
    assert np.log(column_of(rows_of((tmp_path / "out/stations.csv").read_bytes()), "shift_yx")).sum() == pytest.approx(
        0, abs=1e-6
    )
