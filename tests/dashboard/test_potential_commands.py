import netCDF4
import numpy as np
import pytest

from core.formats.csv_writer import write_csv
from core.formats.degrees import could_be_degrees
from core.formats.detect import read_file
from core.formats.field_tables import field_table
from core.formats.grids.surfer import write_surfer_ascii
from core.potential.models import PRESETS, measured
from tests.builders import column_of, cylinder_profile, sphere_grid


@pytest.fixture
def profile_file(tmp_path):
    (tmp_path / "p.csv").write_bytes(write_csv(field_table(cylinder_profile())))
    return tmp_path / "p.csv"


@pytest.fixture
def grid_file(tmp_path):
    grid = sphere_grid(nodes=41, centre=(2000, -4000))
    grid.value[0, :3] = np.nan
    (tmp_path / "g.grd").write_bytes(write_surfer_ascii(grid))
    return tmp_path / "g.grd"


def test_peaks_of_a_profile_a_grid_and_a_line_on_it(sondage, profile_file, grid_file):
    depths = ["harmonics", "nfg_depth_m", "depth_m", "depth_low_m", "depth_high_m"]
    status, (row,), messages = sondage("nfg", profile_file, "--peaks", "--unit", "uGal")
    assert (status, list(row)[:6]) == (0, ["distance_m", *depths])
    assert [float(each) for each in list(row.values())[:4]] == pytest.approx([13_000, 34, 2440, 2000], rel=0.005)
    assert ["no relative maximum" in each for each in messages] == [True]
    _, (row,), _ = sondage("nfg", grid_file, "--peaks", "--harmonics", 30)
    assert list(row)[:7] == ["easting_m", "northing_m", *depths]
    assert [float(row[key]) for key in ("easting_m", "northing_m", "harmonics", "depth_m")] == pytest.approx(
        [2000, -4000, 30, 3000], rel=0.005
    )
    _, (row,), _ = sondage("nfg", grid_file, "--peaks", "--line", 2000, -19_000, 2000, 19_000)
    assert (float(row["distance_m"]), row["shape"]) == (pytest.approx(15_000, abs=20), "sphere, centre")


def test_noise_has_no_peaks_and_says_so(sondage, tmp_path):
    noise = {"distance_m": np.arange(80.0), "value": np.random.default_rng(0).normal(size=80)}
    (tmp_path / "n.csv").write_bytes(write_csv(noise))
    status, rows, messages = sondage("nfg", tmp_path / "n.csv", "--peaks")
    assert (status, rows) == (0, [])
    assert "No high" in messages[-1]


def test_the_curve_and_the_lows(sondage, tmp_path):
    preset = PRESETS["charged-anticline"]
    (tmp_path / "a.csv").write_bytes(write_csv(field_table(measured(preset.bodies, preset.layout))))
    _, (low,), messages = sondage("nfg", tmp_path / "a.csv", "--lows", "--harmonics", 30)
    assert (low["distance_m"], int(low["harmonics_first"]) < 25) == ("0", True)
    assert "two dry bodies" in messages[-1]
    _, curve, (message,) = sondage("nfg", tmp_path / "a.csv", "--curve")
    first = next(row["harmonics"] for row in curve if row["is_relative_maximum"] == "1")
    assert f"N = {first} is the first" in message


def test_grid_respaces_stations_and_takes_their_trend_away(sondage, tmp_path):
    def anomaly(x, y):
        return np.exp(-((x - 5000) ** 2 + (y - 5000) ** 2) / 6e5)

    x, y = np.random.default_rng(0).uniform(0, 1e4, (2, 900))
    (tmp_path / "s.csv").write_bytes(
        write_csv({"easting_m": x, "northing_m": y, "value": anomaly(x, y) + x / 500 - y / 900})
    )
    status, rows, _ = sondage("grid", tmp_path / "s.csv", "--spacing", 250, "--regional", "polynomial")
    east, north, value, regional = (column_of(rows, key) for key in rows[0])
    assert (status, list(np.unique(east))) == (0, list(range(0, 10_001, 250)))
    assert np.nanmax(np.abs(value - anomaly(east, north))) < 0.07
    assert np.nanmax(np.abs(regional - east / 500 + north / 900)) < 0.03
    with pytest.raises(SystemExit):
        sondage("grid", tmp_path / "s.csv", "--regional", "magic")


def test_a_volume_is_the_same_as_csv_netcdf_and_vtk(sondage, grid_file, tmp_path):
    settings = "--harmonics-east", 20, "--harmonics-north", 14, "--max-depth", 3000, "--depth-step", 1000
    _, rows, _ = sondage("nfg", grid_file, *settings)
    expected = column_of(rows, "nfg").reshape(4, 41, 41)
    for name in ("v.nc", "v.vtk"):
        assert sondage("nfg", grid_file, *settings, "--crs", "EPSG:32611", "-o", tmp_path / name)[:2] == (0, [])
    with netCDF4.Dataset(tmp_path / "v.nc") as file:
        np.testing.assert_allclose(file["nfg"][:].filled(np.nan), expected, rtol=1e-6)
        assert (list(file["depth"][:]), file.harmonics_east, file.harmonics_north) == ([0, 1000, 2000, 3000], 20, 14)
        assert "UTM zone 11N" in file[file["nfg"].grid_mapping].crs_wkt
    vtk = (tmp_path / "v.vtk").read_bytes()
    assert b"\nDIMENSIONS 41 41 4\n" in vtk
    assert list(np.frombuffer(vtk.partition(b"Z_COORDINATES 4 double\n")[2], ">f8", 4)) == [-3000, -2000, -1000, 0]
    values = np.frombuffer(vtk.partition(b"LOOKUP_TABLE default\n")[2][:-1], ">f4")
    np.testing.assert_allclose(values, expected[::-1].ravel(), rtol=1e-6)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("grid", "--spacing", -5), "more than 0"),
        (("grid", "--regional", "trend:9"), "0 to 6"),
        (("grid",), "cannot be gridded"),
        (("nfg", "--crop", 1e6, 2e6), "Too little"),
        (("nfg", "-o", "v.nc"), "under a grid"),
        (("nfg", "--peaks", "--power", 0), "power"),
    ],
)
def test_a_bad_option_is_one_line_that_names_the_file(sondage, profile_file, words, cause):
    status, rows, (line,) = sondage(words[0], profile_file, *words[1:])
    assert (status, rows) == (1, [])
    assert "p.csv: " in line
    assert cause in line


def test_a_table_gives_its_line_and_relief_and_bad_heights_stop_nothing():
    rows = "".join(f"{1000 - 30 * n},{2000 + 40 * n},{-9999 if n == 3 else 5 * n},{n % 3}\n" for n in range(11))
    (profile,) = read_file("p.csv", f"easting_m,northing_m,elevation_m,value\n{rows}".encode()).fields
    assert (*profile.line, profile.relief_m) == pytest.approx((1000, 2000, 700, 2400, 50))
    (profile,) = read_file("p.csv", f"easting_m,northing_m,elevation (yd),value\n{rows}".encode()).fields
    assert np.isnan(profile.relief_m)


def test_missing_coordinates_neither_make_nor_unmake_degrees():
    nan = np.nan
    cases = [([10, nan], [50, nan]), ([5e5, nan], [50, nan]), ([nan, nan], [nan, nan])]
    assert [could_be_degrees(*np.array(each)) for each in cases] == [True, False, False]
