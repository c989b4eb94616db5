from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import FormatError
from core.formats.detect import read_file
from core.formats.mt.edi_writer import write_edi
from core.geography import Position
from core.mt.responses import response
from core.mt.rotation import rotate
from tests.builders import assert_same_station, edi_text, random_station

NO_IMPEDANCE = {f"Z{key}{part}": None for key in ("XX", "XY", "YX", "YY") for part in ("R", "I", "_VAR")}
TIPPER = {"TXR_EXP": "0.1 0.2 0.3", "TXI_EXP": "0 0.1 0", "TYR_EXP": "-0.1 1e32 0.2", "TYI_EXP": "0.1 0.1 0.1"}


def read(text):
    (station,) = read_file("site.edi", text if isinstance(text, bytes) else text.encode()).stations
    return station


def test_a_plain_file():
    station = read(edi_text())
    curve = response(station, "xy")
    assert (station.name, station.position.lat, station.position.lon) == ("A1", 38.5, -118)
    np.testing.assert_allclose(curve.resistivity, [8.2, 12.5, 12.2])
    np.testing.assert_allclose(station.impedance.error[:, 0, 1], [0.5, 0.2, 0.1])


@pytest.mark.parametrize(
    ("head", "define", "expected"),
    [
        ("LAT=-0:07:28\nLONG=36:00:00", "", (-0.124444, 36)),
        ("LAT=10:29:60.00\nLON=-20:59:60.00", "", (10.5, -21)),
        ("", "REFLAT=-31:30:00\nREFLONG=140.25", (-31.5, 140.25)),
        ("LAT=0:00:00\nLONG=0:00:00", "REFLAT=5\nREFLON=6", (5, 6)),
        ("LAT=-34.646 LONG=137.006 ELEV=4", "", (-34.646, 137.006)),
        ("LAT=45,5\nLONG=249.56", "", (45.5, -110.44)),
        ('LAT="12:30:00 S"\nLONG=45°15\'W', "", (-12.5, -45.25)),
    ],
)
def test_positions(head, define, expected):
    position = read(edi_text(head, define=define)).position
    assert (position.lat, position.lon) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("head", ["LAT=00:00: 0.00\nLONG=0.0", "", "LAT=unknown\nLONG=10", "LAT=4300000\nLONG=500000"])
def test_a_station_without_a_position_loads_and_is_flagged(head):
    station = read(edi_text(head))
    assert not station.position.is_known
    assert "No position" in station.notes[0]


def test_elevation_in_feet_is_converted():
    assert read(edi_text("LAT=1\nLONG=2\nELEV=1000\nUNITS=FT")).position.elevation_m == pytest.approx(304.8)


@pytest.mark.parametrize(
    "change",
    [
        *(
            {"ZXYR": f"50 {each} 5"}
            for each in ("1.0E32", "1.000000e+032", "inf", "NaN", "*", "*********", "-1.#IND00")
        ),
        {"ZXYR": "50 0 5", "ZXYI": "40 0.0 6"},
        {"ZXYI": "40 -999 6", "head": "EMPTY=-999"},
    ],
)
def test_missing_is_nan_and_nothing_is_derived_from_it(change):
    station = read(edi_text(**change))
    for component in ("xy", "average", "determinant"):
        for values in list(vars(response(station, component)).values())[1:]:
            assert np.isnan(values).tolist() == [False, True, False]
    assert np.isfinite(response(station, "yx").resistivity).all()


@pytest.mark.parametrize("variances", [None, "inf 1e32 -1"])
def test_absent_or_impossible_variances_give_no_errors(variances):
    curve = response(read(edi_text(ZXY_VAR=variances)), "xy")
    assert np.isfinite(curve.resistivity).all()
    assert np.isnan([curve.resistivity_error, curve.phase_error_deg]).all()


@pytest.mark.parametrize(
    ("frequency", "order"), [("1 10 100", [2, 1, 0]), ("10 1 100", [2, 0, 1]), ("10 100 10", [1, 0, 2])]
)
def test_every_block_is_sorted_with_its_own_frequency(frequency, order):
    station = read(edi_text(FREQ=frequency, ZROT="10 20 30", **TIPPER))
    assert (np.diff(station.period_s) >= 0).all()
    np.testing.assert_allclose(station.impedance.value[:, 0, 1].real, np.array([50, 20, 5])[order])
    np.testing.assert_allclose(station.impedance.error[:, 0, 1], np.array([0.5, 0.2, 0.1])[order])
    np.testing.assert_allclose(station.tipper.value[:, 0, 0].real, np.array([0.1, 0.2, 0.3])[order])
    np.testing.assert_allclose(station.impedance.azimuth_deg, np.array([10, 20, 30])[order])


@pytest.mark.parametrize(
    "text",
    [
        edi_text(info='>ZXYR //3\n9 9 9\n>END of the notes "\nLAT=1 // 20°C\n> 5 % noise\n\x01\nex.units = ohm'),
        edi_text().lower().replace("a1", "A1"),
        edi_text().replace(">", "   >"),
        edi_text().replace("//3\n", "// 3 "),
        edi_text().replace(" //3", ""),
        edi_text().replace(">ZXXR", ">!**** IMPEDANCES ****!\n! bare comment\n>ZXXR"),
        edi_text(ZYXR="-6.0E+01-2.5E+01-7.0E+00", ZXYR="5.0E+012.0E+015.0E+00"),
        edi_text(ZXYR="5.0D+01 2.0d1 0.5D1"),
        edi_text(ZXYR="50, 20, 5", ZXXI="0,5 0,6 0,7"),
        edi_text().replace("\n", "\r").encode(),
        edi_text().replace("\n", "\r\n").encode("utf-16"),
        edi_text().encode("utf-16-be"),
        edi_text(info="Température 20°").encode("cp1252") + b"\x1a",
    ],
)
def test_other_spellings_read_like_the_plain_file(text):
    assert_same_station(read(text), read(edi_text()))


def spectra_text(channels, impedance, tipper):
    """Cross-powers of fields that obey Z and T, with noise on the local coils when there is a reference."""
    random = np.random.default_rng(0)
    source, noise = np.linalg.qr(random.standard_normal((50, 4)) + 1j * random.standard_normal((50, 4)))[0].T.reshape(
        2, 2, 50
    )
    h = np.array([[1, 0.3j], [0.2, 2]]) @ source
    local = h + ("RX" in channels) * 0.5 * noise
    series = dict(
        zip(("HX", "HY", "EX", "EY", "HZ", "RX", "RY"), [*local, *(impedance @ h), tipper @ h, *h], strict=True)
    )
    fields = np.array([series[each] for each in channels])
    power = fields @ fields.conj().T
    packed = np.tril(power.real) - np.triu(power.imag, 1)
    define = "".join(
        f">{each[0].replace('R', 'H')}MEAS ID={i}.1 CHTYPE={each.replace('R', 'H')}\n"
        for i, each in enumerate(channels)
    )
    listed = " ".join(f"{i}.1" for i in range(len(channels)))
    block = f">SPECTRA FREQ= 8.0 ROTSPEC= 107 AVGT=50 //{packed.size}\n{' '.join(map(str, packed.ravel()))}\n"
    return f">HEAD\nDATAID=S\n>=DEFINEMEAS\n{define}>=SPECTRASECT\nNFREQ=1\n//{len(channels)}\n{listed}\n{block}>END\n"


@pytest.mark.parametrize(
    "channels", ["HX HY HZ EX EY", "HX HY EX EY RX RY", "HX HY HZ EX EY RX RY", "EX EY HX HY HZ RX RY"]
)
def test_spectra_give_the_unbiased_impedance_and_keep_their_angle(channels):
    impedance, tipper = np.array([[1 + 2j, 30 + 25j], [-20 - 28j, 3 - 1j]]), np.array([0.1 - 0.2j, 0.3j])
    station = read(spectra_text(channels.split(), impedance, tipper))
    np.testing.assert_allclose(station.impedance.value[0], impedance)
    np.testing.assert_allclose(station.tipper.value[0, 0], tipper if "HZ" in channels else complex("nan+nanj"))
    assert (station.period_s[0], station.impedance.azimuth_deg[0]) == (0.125, 107)


def test_tipper_only():
    station = read(edi_text(**NO_IMPEDANCE, **TIPPER, TROT="5 5 5"))
    assert not station.impedance.has_data
    np.testing.assert_allclose(station.tipper.value[:, 0, 1].real, [-0.1, np.nan, 0.2])
    assert station.tipper.common_azimuth_deg == 5


@pytest.mark.parametrize("stored", ["40 45 50", "-140 -135 -130", "220 225 230"])
def test_resistivity_and_phase_only(stored):
    station = read(edi_text(**NO_IMPEDANCE, RHOYX="10 20 30", RHOYX_ERR="1 2 3", PHSYX=stored, PHSYX_ERR="4 5 6"))
    for each, component in ((station, "yx"), (read(write_edi(station)), "yx")):
        curve = response(each, component)
        np.testing.assert_allclose(
            list(vars(curve).values())[1:], [[10, 20, 30], [1, 2, 3], [-140, -135, -130], [4, 5, 6]]
        )
    assert np.isnan(response(station, "xy").resistivity).all()
    np.testing.assert_allclose(response(rotate(station, 90), "xy").phase_error_deg, [4, 5, 6])


def test_one_component_only():
    station = read(edi_text(**{key: None for key in NO_IMPEDANCE if "XY" not in key}))
    assert np.isfinite(station.impedance.value).sum(axis=0).tolist() == [[0, 3], [0, 0]]


def test_without_a_rotation_block_the_axes_are_those_of_the_coils():
    assert read(edi_text(define=">HMEAS ID=1 CHTYPE=HX X=0 AZM = 30.")).impedance.common_azimuth_deg == 30


def test_rotated_data_rotated_again_export_the_total_angle():
    exported = read(write_edi(rotate(read(edi_text(ZROT="25 25 25")), 70)))
    assert exported.impedance.common_azimuth_deg == 70
    np.testing.assert_allclose(exported.impedance.value, rotate(read(edi_text()), 45).impedance.value)


@pytest.mark.parametrize("stated", [{"head": "UNITS=Ohm"}, {"info": "transfer_function.units = [V/m]/[A/m]"}])
def test_ohms_are_converted_where_the_file_says_so(stated):
    converted, plain = read(edi_text(**stated)).impedance, read(edi_text()).impedance
    np.testing.assert_allclose(converted.value * 4e-4 * np.pi, plain.value)
    np.testing.assert_allclose(converted.error * 4e-4 * np.pi, plain.error)


@pytest.mark.parametrize(
    ("info", "sign"),
    [
        ("SIGNCONVENTION=exp(- i\\omega t)", -1),
        ("processing.sign_convention = -", -1),
        ("processing.sign_convention = exp(+i \\omega t)", 1),
        ("SIGNCONVENTION=\n- a list", 1),
    ],
)
def test_the_sign_of_time_is_converted_where_the_file_says_so(info, sign):
    station = read(edi_text(info=info, **TIPPER))
    assert (station.impedance.value[0, 0, 1], station.tipper.value[0, 0, 1]) == (50 + sign * 40j, -0.1 + sign * 0.1j)


@pytest.mark.parametrize(
    "name", ["TEST 01", "P=Site R= (Local H)", "14-IEB", "007", "Камчатка 3", "ایستگاه۱", "x LAT=5", 'a"b']
)
def test_names_are_kept_as_written(name):
    assert read(edi_text(name=name)).name == name
    assert read(write_edi(random_station(0, name=name))).name == name


def test_a_truncated_file_says_how_far_it_got():
    text = edi_text()
    with pytest.raises(FormatError, match=">ZYXR ends after 2 of 3 values"):
        read(text[: text.index(" -7")])


def test_no_cut_changes_a_number_in_silence():
    text = edi_text()
    for length in range(len(text) - len(">END\n") - 1):
        with pytest.raises(FormatError):
            read(text[:length])


@given(
    st.integers(0, 999),
    st.floats(-180, 180),
    st.sampled_from([Position(-33.1, 151.2), Position(easting_m=5.0, northing_m=-7.0)]),
)
def test_what_we_write_reads_back(seed, azimuth, position):
    station = replace(random_station(seed, azimuth=azimuth), position=position)
    station.impedance.value[seed % 6, 0, 0] = complex("nan+nanj")
    station.impedance.error[seed % 6, 0] = np.nan
    assert_same_station(read(write_edi(station)), station)


def test_a_variance_of_zero_is_kept_and_flagged():
    station = read(edi_text(ZXY_VAR="0 0 1"))
    assert station.impedance.error[:, 0, 1].tolist() == [0, 0, 1]
    assert "2 of its errors are stated as exactly zero" in station.notes[0]
