import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import FormatError, UnknownFormatError
from core.formats.csv_writer import write_csv
from core.formats.detect import read_file
from core.formats.options import QuestionError, ReadOptions
from core.formats.result_tables import mt_table, tem_table
from core.geography import Position
from core.hem.system import CoilPair
from tests.builders import assert_same_station, layered_sounding, random_station, rows_of

PROFILE = "distance_m,value\n0,1.5\n1250,-2.25\n2500,\n3750,1000.5\n"


def read(text, **options):
    return read_file("table.csv", text if isinstance(text, bytes) else text.encode(), ReadOptions(**options))


@pytest.mark.parametrize(
    "text",
    [
        PROFILE,
        PROFILE.encode("utf-8-sig"),
        PROFILE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        PROFILE.replace(",", ";").replace(".", ","),
        "Gravity line 7 of 2026 12 1\n" + PROFILE.replace("2500,", "2500,nan").replace(",", " "),
        PROFILE + "Total,999.75\n",
        PROFILE.translate({code: code + 0xFEE0 for code in b"0123456789.-"}),
        "sep=;\n" + PROFILE.replace(",", ";"),
        "Ligne 7, été 2026\n\n".encode("cp1252") + PROFILE.encode(),
        '# a "comment\n' + PROFILE.replace("2500", "\n,\n# 2000,9\n2500") + "End of data\n",
        PROFILE.translate(str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")),
        PROFILE.translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")),
        "# Distance (km)   Bouguer [mGal]\n0 1.5\n1.25 −2.25\n2.5 NaN\n3.75 1000.5",
        "VALUE;Distance\nmGal;km\n1.000,5;3,75\n1,5;0\n-2,25;1,25\n-9999;2,5\n",
        'distance_m,value,remark\n0,1.5,"two\nlines"\n"1,250",-2.25\n"2,500",N/A,\n"3,750","1,000.5",ok\n',
    ],
)
def test_a_profile_saved_any_way_reads_the_same(text):
    (profile,) = read(text).fields
    np.testing.assert_allclose(profile.distance_m, [0, 1250, 2500, 3750])
    np.testing.assert_allclose(profile.value, [1.5, -2.25, np.nan, 1000.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PROFILE.replace("-2.25", "abc"), "line 3, value: 'abc' is not a number"),
        (PROFILE.replace("1.5", "1..5"), "line 2, value"),
        (PROFILE + "5000", "line 6 ends after 1 of 2 values"),
        (PROFILE + "5000,1,2\n", "line 6 has 3 values"),
        ('distance_m,value\n0,"1,500"\n10,"2,250"\n', "decimal or thousands"),
        ("distance_m;value\n1.400;1,5\n2.800;2.5e-3\n", "decimal or thousands"),
        ("distance_m,value\n", "no rows"),
        ("station,period_s,zxy_re\nA,1,2\n", "lacks a column for zxy_im"),
        ("station,array,loop_side_m,time_s,voltage\nA,offset,50,1e-4,1e-6\n", "must be central or coincident"),
    ],
)
def test_a_broken_table_is_refused_with_its_cause(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "doubt", "guess"),
    [
        ("0 1.5\n0.5 2\n1 3\n", "no header", {"distance_km": "1", "value": "2"}),
        ("distance,value\n0,1\n5,2\n", "distance has no unit", {"distance_m": "1", "value": "2"}),
        ("distance (yd),value\n0,1\n5,2\n", "the unit of distance", {"distance_m": "1", "value": "2"}),
        (
            "x,y,value\n10.1,45.2,1\n10.2,45.3,2\n",
            "could be degrees",
            {"lon": "1", "lat": "2", "value": "3"},
        ),
        (
            "lon,lat,free_air_mgal,bouguer_mgal\n10,45,1,2\n11,46,2,3\n",
            "could be",
            {"lon": "1", "lat": "2", "value_mgal": "3"},
        ),
    ],
)
def test_doubt_about_columns_is_a_question_whose_guess_reads(text, doubt, guess):
    with pytest.raises(QuestionError, match=doubt) as question:
        read(text)
    assert dict(question.value.guess.columns) == guess
    assert len(read(text, columns=question.value.guess.columns).fields) == 1


def test_prose_is_no_table():
    with pytest.raises(UnknownFormatError):
        read(
            "Field notes, day 3\n\nThe station at lat 45 and lon 7 took 2 hours.\nWe moved 300 m east, then 20 north.\n"
        )


def test_points_in_degrees_are_projected():
    (points,) = read("Longitude,Latitude,gravity_ugal\n-117,0.001,5\n-116.99,0.001,6\n-117,0.01,7\n").fields
    assert (points.system, points.unit) == ("EPSG:32611", "µGal")
    np.testing.assert_allclose(points.easting_m[:2], [500_000, 500_000 + 0.9996 * 1113.195], atol=0.01)


def test_wells_and_an_airborne_system():
    (well,) = read("name,easting_m,northing_m,depth_m,outcome\nW 01,10,20,1500,Dry\n").wells
    assert (well.name, well.position.northing_m, well.depth_m, well.outcome) == ("W 01", 20, 1500, "dry")
    pairs = read("frequency_hz,orientation,separation_m,inphase,quadrature,scale\n5400,cx,9.06,R3,Q3,0.25\n").coil_pairs
    assert pairs == (CoilPair(5400, "CX", 9.06, "R3", "Q3", 0.25),)


@given(
    st.sampled_from(["007", "a, b", 'say "x"', "=cmd()", "-1", "-A", "#4", "'@x", "Ærø 2", "1e5"]), st.integers(0, 99)
)
def test_an_mt_table_reads_back(name, seed):
    stations = [
        random_station(seed, name=name, azimuth=12.0),
        random_station(seed + 1, name=name, position=Position(1.0, 2.0)),
    ]
    for actual, expected in zip(read(write_csv(mt_table(stations))).stations, stations, strict=True):
        assert_same_station(actual, expected)


def test_a_tem_table_reads_back():
    sounding = layered_sounding()
    (actual,) = read(write_csv(tem_table([sounding]))).soundings
    assert (actual.name, actual.loop, actual.position.lat) == (sounding.name, sounding.loop, sounding.position.lat)
    np.testing.assert_allclose(
        [actual.voltage, actual.voltage_error], [sounding.voltage, sounding.voltage_error], rtol=1e-9
    )
    np.testing.assert_allclose(list(vars(actual.gates).values()), list(vars(sounding.gates).values()), rtol=1e-9)


@pytest.mark.parametrize("name", ["=cmd()", "+A1", "-A1", "@SUM(1)", "\t=1"])
def test_a_name_cannot_become_a_formula(name):
    assert rows_of(write_csv({"station": [name]}))[0]["station"] == "'" + name


def test_a_gap_in_the_first_row_does_not_make_it_a_row_of_units():
    text = "station,period_s,zxy_re,zxy_im,zxy_err\nA,1,2,3,\nA,2,4,5,1\nA,3,6,7,1\n"
    np.testing.assert_array_equal(read(text).stations[0].impedance.error[:, 0, 1], [np.nan, 1, 1])


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_a_tem_table_through_a_european_spreadsheet(encoding):
    clean = write_csv(tem_table([layered_sounding(name="Süd 1")])).decode("utf-8-sig")
    saved = "Sondages TEM, été;;;\r\n;;;\r\n" + clean.replace(",", ";").replace(".", ",").replace("e-", "E-")
    (actual,), (expected,) = read(saved.encode(encoding)).soundings, read(clean).soundings
    assert (actual.name, actual.loop, actual.position.lon) == ("Süd 1", expected.loop, -118)
    np.testing.assert_array_equal([actual.voltage, actual.gates.time_s], [expected.voltage, expected.gates.time_s])
