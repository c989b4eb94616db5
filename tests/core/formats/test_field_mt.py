"""Real MT files against their reference tables."""

import numpy as np
import pytest

from core.formats.detect import read_file
from core.formats.mt.edi_writer import write_edi
from core.formats.options import ReadOptions
from core.formats.result_tables import mt_table
from tests.builders import assert_same_station, column_of, rows_of

SURVEYS = {
    "auslamp-sa": 405,
    "dialects": 20,
    "east-tennant-central": 27,
    "east-tennant-northeast": 29,
    "gabbs-valley": 59,
    "pb-profile": 15,
}


def check_summary(station, row):
    assert station.name == row["station"]
    position = np.nan_to_num([station.position.lat, station.position.lon, station.position.elevation_m])
    np.testing.assert_allclose(position, [float(row[key] or 0) for key in ("lat", "lon", "elev_m")], atol=1e-6)
    np.testing.assert_allclose(
        station.period_s[[0, -1]], [float(row["period_min_s"]), float(row["period_max_s"])], rtol=1e-7
    )
    assert len(station.period_s) == int(row["n_periods"])
    for transfer, count, angle in (
        (station.impedance, "n_full_z", "z_rotation_deg"),
        (station.tipper, "n_tipper", "t_rotation_deg"),
    ):
        assert np.isfinite(transfer.value).all(axis=(1, 2)).sum() == int(row[count])
        if transfer.has_data:
            assert transfer.common_azimuth_deg == pytest.approx(float(row[angle] or 0))


def check_table(station, rows):
    table = mt_table([station])
    for name in table.keys() & rows[0].keys():
        tolerance = {"atol": 1e-4} if name.startswith("phase") else {"rtol": 1e-6}
        np.testing.assert_allclose(table[name], column_of(rows, name), **tolerance, err_msg=f"{station.name} {name}")


@pytest.mark.parametrize(("survey", "count"), SURVEYS.items())
def test_every_edi_matches_its_reference_and_survives_export(field_data, survey, count):
    folder = field_data / "mt" / survey
    rows = [row for row in rows_of((folder / "reference/stations.csv").read_bytes()) if row["file"].endswith(".edi")]
    assert len(rows) == len(list(folder.glob("*.edi"))) == count
    for row in rows:
        (station,) = read_file(row["file"], (folder / row["file"]).read_bytes()).stations
        check_summary(station, row)
        if row["table"]:
            check_table(station, rows_of((folder / "reference" / row["table"]).read_bytes()))
        assert_same_station(read_file("copy.edi", write_edi(station)).stations[0], station)


def test_the_coprod2_table(field_data):
    stations = read_file("coprod2.csv", (field_data / "mt/coprod2/coprod2.csv").read_bytes()).stations
    assert len(stations) == 20
    assert stations[0].impedance.value[0, 0, 1] == 40.2958 + 55.46242j


def test_every_other_dialect_matches_its_reference(field_data):
    folder = field_data / "mt/dialects"
    rows = [
        row for row in rows_of((folder / "reference/stations.csv").read_bytes()) if not row["file"].endswith(".edi")
    ]
    assert len({row["file"] for row in rows}) == 11
    for row in rows:
        stations = read_file(row["file"], (folder / row["file"]).read_bytes()).stations
        (station,) = (each for each in stations if each.name == row["station"])
        check_summary(station, row)
        check_table(station, rows_of((folder / "reference" / row["table"]).read_bytes()))


def test_inter_station_tensors(field_data):
    paths = sorted((field_data / "mt/interstation").glob("*.j"))
    assert len(paths) == 6
    for path in paths:
        (station,) = read_file(path.name, path.read_bytes(), ReadOptions(interstation=True)).stations
        rows = rows_of((path.parent / f"reference/{path.name}.csv").read_bytes())
        # The reference also has empty rows, at periods that only the file's other blocks have.
        check_table(station, [row for row in rows if any(list(row.values())[1:])])
        assert "inter-station" in read_file(path.name, path.read_bytes()).all_notes[0]
