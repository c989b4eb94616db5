import numpy as np
import pytest

from core.errors import FormatError
from core.formats.detect import read_file
from core.formats.options import QuestionError, ReadOptions
from core.geography import Position
from core.survey.inventory import Inventory, Origin
from core.tem.details import Details
from core.tem.sounding import Loop, late_time_resistivity
from tests.core.formats import samples


def read(data, companions=None, **options):
    return read_file("file.txt", data if isinstance(data, bytes) else data.encode(), ReadOptions(**options), companions)


@pytest.mark.parametrize("turns", [1, 25])
def test_tem_fast_gives_the_ground_whatever_the_turns(turns):
    (sounding,) = read(samples.tem_fast_text(turns=turns)).soundings
    assert (sounding.loop, sounding.position.is_known) == (Loop("coincident", 25, 25), False)
    np.testing.assert_allclose(
        late_time_resistivity(sounding.loop, sounding.gates.time_s, sounding.voltage), 20, rtol=1e-4
    )


def test_temavg():
    contents = read(samples.TEMAVG)
    first, second = contents.soundings
    assert (first.name, second.name, first.loop) == ("100", "120", Loop("central", 100, 50))
    np.testing.assert_allclose([first.gates.time_s, first.gates.ramp_s], [[5.832e-5, 1.194e-4], [4.5e-5, 4.5e-5]])
    np.testing.assert_allclose([first.voltage, first.voltage_error], [[2e-5, -1e-7], [1e-6, np.nan]])
    assert first.rejected.tolist() == [False, True]
    assert "other than Hz" in contents.notes[0]
    with pytest.raises(FormatError, match="only central and coincident"):
        read(samples.TEMAVG.replace("In Loop (Central Loop)", "Fixed Loop"))


def test_a_table_fills_what_files_lack_in_either_order_and_typing_wins():
    table = "station;easting_m;northing_m;ramp (µs)\nt1;10;20;7\n100;30;40;7\n"
    for texts in ([table, samples.tem_fast_text(), samples.TEMAVG], [samples.tem_fast_text(), samples.TEMAVG, table]):
        inventory = Inventory()
        for text in texts:
            inventory.add(read(text), Origin("", "", 0))
        soundings = inventory.completed_soundings({"100": Details(Position(1.0, 2.0))})
        assert (soundings["T1"].position.easting_m, soundings["T1"].gates.ramp_s[0]) == pytest.approx((10, 7e-6))
        assert (soundings["100"].position.lat, soundings["100"].gates.ramp_s[0]) == pytest.approx((1, 4.5e-5))


def test_geosoft_xyz():
    (lines,) = read(samples.XYZ).lines
    assert lines.line == ("10.1", "10.1", "900")
    np.testing.assert_array_equal(
        [lines.channels["ALT"], lines.channels["P1"]], [[30, np.nan, 31], [np.nan, 2.5, -3.5]]
    )
    (points,) = read(samples.XYZ, columns=(("value_nt", "P1"),)).fields
    assert (points.unit, points.northing_m[2], points.value[2]) == ("nT", 5400, -3.5)


def test_gdf2_fields_that_touch_or_break_their_widths():
    (lines,) = read(samples.DAT, {".dfn": samples.DFN.encode()}).lines
    expected = [[30010, 30020], [458000.8, 458001.25], [6199045.8, 6199046.75], [14.5, 12345.625], [np.nan, 7]]
    np.testing.assert_array_equal(list(lines.channels.values()), expected)
    assert list(lines.channels)[2:] == ["NORTHING (m)", "CON_1", "CON_2"]


@pytest.mark.parametrize(("head", "unit"), [("", "mGal"), ("65 25 50000\n65 25 1\n", "nT")])
def test_ubc_observations(head, unit):
    (points,) = read(head + samples.UBC).fields
    assert (points.unit, points.value.tolist(), points.easting_m[1]) == (unit, [-1.5, 2.5, 0.5], 1500)
    with pytest.raises(FormatError, match="ends after 3 of 4 stations"):
        read(head + samples.UBC.replace("3 !", "4 !"))


def test_a_workbook_with_a_title_gaps_and_numbers_as_text():
    rows = [
        ["Line 7"],
        [],
        [None, "Distance (km)", "Bouguer (µGal)"],
        [None, 0, 1.5],
        [],
        [None, "0,5", None],
        [None, 1, "2,25"],
    ]
    (profile,) = read(samples.workbook(rows)).fields
    np.testing.assert_array_equal([profile.distance_m, profile.value], [[0, 500, 1000], [1.5, np.nan, 2.25]])
    assert profile.unit == "µGal"
    with pytest.raises(QuestionError, match="no header"):
        read(samples.workbook([[0, 1.5], [10, 2.5], [20, 3.5]]))


def test_points_along_one_line_are_a_profile():
    (profile,) = read("easting_m,northing_m,value\n600,800,1\n300,401,2\n0,0,3\n").fields
    np.testing.assert_allclose([profile.distance_m, profile.value], [[0, 499.2, 1000], [1, 2, 3]], atol=0.01)


@pytest.mark.parametrize("mark", ["", "Line L10\n", "// Flight 1\nTie 2\n"])
def test_geosoft_xyz_with_any_line_marks_and_columns_of_text(mark):
    text = f"/ X Y DATE MAG\n{mark}1000 2000 2020/01/02 1.5\n1500 2000 2020/01/02 2.5\n1000 2600 2020/01/02 0.5\n"
    assert read(text).fields[0].value.tolist() == [1.5, 2.5, 0.5]


def test_x_y_z_is_a_position_and_a_value():
    assert read("X,Y,Z\n1000,2000,1.5\n1500,2000,2.5\n1000,2600,0.5\n").fields[0].value.tolist() == [1.5, 2.5, 0.5]
