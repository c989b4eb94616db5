import shutil
import subprocess
import sys

import numpy as np
import pytest

from core.example.mt import true_distortions
from core.formats.csv_writer import write_csv
from core.formats.exports import zipped
from dashboard.commands.serve import _load
from tests.builders import EXAMPLE, column_of, cylinder_profile, edi_text
from tests.core.formats import samples


def test_responses_in_the_files_axes_and_rotated(sondage, tmp_path):
    (tmp_path / "a.edi").write_text(edi_text(ZROT="10 10 10", ZXY_VAR=None))
    _, own, _ = sondage("responses", tmp_path)
    _, turned, _ = sondage("responses", tmp_path, "--rotate", 100)
    np.testing.assert_allclose(column_of(own, "rho_xy"), [8.2, 12.5, 12.2])
    np.testing.assert_allclose(column_of(turned, "rho_yx"), [8.2, 12.5, 12.2])
    assert (own[0]["rotation_deg"], turned[0]["rotation_deg"], own[0]["rho_xy_err"]) == ("10", "100", "")
    assert float(own[0]["phase_yx"]) == pytest.approx(-143.130102)


@pytest.mark.parametrize(
    "data", [b"", edi_text()[:-40].encode(), bytes(range(256)), b"Dear colleague,\nno data today.\n", None]
)
def test_a_bad_file_named_outright_is_one_line_and_status_1(sondage, tmp_path, data):
    (tmp_path / "good.edi").write_text(edi_text())
    if data is not None:
        (tmp_path / "bad.edi").write_bytes(data)
    status, rows, (line,) = sondage("responses", tmp_path / "bad.edi", tmp_path / "good.edi")
    assert (status, len(rows)) == (1, 3)
    assert "bad.edi: " in line
    assert sondage("responses", tmp_path / "bad.edi") == (1, [], [line])


def test_strangers_in_a_folder_or_zip_are_listed_and_skipped(sondage, tmp_path):
    (tmp_path / "day.zip").write_bytes(zipped({"a.edi": edi_text().encode(), "photo.jpg": bytes(range(256))}))
    for path in (tmp_path, tmp_path / "day.zip"):
        status, rows, (line,) = sondage("responses", path)
        assert (status, len(rows)) == (0, 3)
        assert "photo.jpg: skipped" in line


def test_the_example_gives_back_its_shifts_and_its_corrected_files_have_none(sondage, tmp_path):
    assert sondage("example", tmp_path / "x")[0] == 0
    status, rows, _ = sondage("static-shift", tmp_path / "x", "--method", "tem", "--edi", tmp_path / "out")
    assert status == 0
    for part in ("xy", "yx"):
        true = np.array([getattr(true_distortions()[row["station"]].apparent_shift, part) for row in rows])
        # TEM is at every second station; the last of each line lies beyond it, and the rest between two.
        true[7::8] = np.nan
        np.testing.assert_allclose(column_of(rows, f"shift_{part}"), true, rtol=0.05)
    _, again, _ = sondage("static-shift", tmp_path / "out", tmp_path / "x/tem", "--method", "tem")
    np.testing.assert_allclose(column_of(again[::2], "shift_yx"), 1, rtol=1e-6)
    _, turned, _ = sondage("static-shift", tmp_path / "x", "--method", "tem", "--strike", 90)
    np.testing.assert_allclose(column_of(turned, "shift_xy"), column_of(rows, "shift_yx"))


def test_corrected_files_never_overwrite_the_measurements(sondage, example_folder, tmp_path):
    shutil.copytree(example_folder, tmp_path / "x")
    status, _, messages = sondage("static-shift", tmp_path / "x", "--method", "tem", "--edi", tmp_path / "x/mt")
    assert status == 1
    assert "would be overwritten" in messages[-1]
    assert (tmp_path / "x/mt/EX01.edi").read_bytes() == (example_folder / "mt/EX01.edi").read_bytes()


def test_the_examples_parkinson_arrows_point_at_its_conductor(sondage, example_folder):
    rows = [row for row in sondage("responses", example_folder / "mt")[1] if row["period_s"] == "10"]
    eastward = {row["station"]: -float(row["ty_re"]) for row in rows}
    assert eastward["EX11"] > 0.1 > -0.1 > eastward["EX14"]


def test_nfg_of_a_profile_and_of_a_grid(sondage, example_folder, tmp_path):
    profile = cylinder_profile()
    (tmp_path / "p.csv").write_bytes(write_csv({"distance_m": profile.distance_m, "value": profile.value}))
    _, rows, _ = sondage(
        "nfg", tmp_path / "p.csv", "--harmonics", 34, "--smoothing", 2, "--max-depth", 4000, "--depth-step", 20
    )
    peak = rows[column_of(rows, "nfg").argmax()]
    assert list(map(float, peak.values())) == pytest.approx([13_000, 2440, 8.87], rel=0.01)
    assert len(rows) == 53 * 201
    _, rows, _ = sondage("nfg", example_folder / "gravity/bouguer_grid.grd", "--max-depth", 2000, "--depth-step", 2000)
    assert list(rows[column_of(rows, "nfg").argmax()].items())[:3] == [
        ("easting_m", "500000"),
        ("northing_m", "4300000"),
        ("depth_m", "2000"),
    ]
    status, _, (line,) = sondage("nfg", tmp_path / "p.csv", "--harmonics", 99)
    assert status == 1
    assert "p.csv: N must be from 2 to 52" in line


def test_commands_start_without_dash(example_folder):
    script = "import sys; from dashboard.commands.main import main; main(sys.argv[1:]); sys.exit('dash' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, "responses", example_folder / "mt"], capture_output=True, check=True
    )
    assert done.stdout.startswith(b"station,")


def test_grid_gives_every_node_and_asks_about_unclear_columns(sondage, tmp_path):
    (tmp_path / "g.grd").write_bytes(samples.geosoft())
    status, rows, _ = sondage("grid", tmp_path / "g.grd")
    assert (status, list(rows[1].values())) == (0, ["500100", "4000000", "2"])
    np.testing.assert_array_equal(column_of(rows, "value"), samples.VALUES.ravel())
    (tmp_path / "p.txt").write_text("".join(" ".join(row.values()) + "\n" for row in rows if row["value"]))
    status, _, (line,) = sondage("grid", tmp_path / "p.txt")
    assert status == 1
    assert sondage("grid", tmp_path / "p.txt", *line[line.index("--columns") :].split()) == (0, rows, [])


def test_serve_finds_its_survey_again_from_a_bundle_and_from_a_folder_that_gained_one(store, tmp_path):
    from_bundle = [_load(store, [EXAMPLE / "bundle.zip"]) for _ in range(2)]
    (tmp_path / "camp").mkdir()
    (tmp_path / "camp/a.edi").write_text(edi_text())
    camp = _load(store, [tmp_path / "camp"])
    shutil.copy(EXAMPLE / "bundle.zip", tmp_path / "camp")
    assert (_load(store, [tmp_path / "camp"]), from_bundle[0]) == (camp, from_bundle[1])
    shutil.unpack_archive(EXAMPLE / "bundle.zip", tmp_path / "unpacked")
    shutil.copy(tmp_path / "unpacked/files/0001 EX01.edi", tmp_path / "unpacked")
    assert _load(store, [tmp_path / "unpacked"]) == from_bundle[0]
    assert sorted(each.revision for each in store.listings()) == [1, 13]
