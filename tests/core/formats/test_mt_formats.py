import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import FormatError
from core.formats.detect import read_file
from core.formats.mt.modem import write_modem
from core.formats.options import ReadOptions
from core.geography import Position
from core.mt.rotation import rotate
from tests.builders import assert_same_station, random_station
from tests.core.formats import samples
from tests.core.formats.samples import TIPPER, Z

OHM = 4e-4 * np.pi


def read(text, **options):
    (station,) = read_file("site.dat", text.encode(), ReadOptions(**options)).stations
    return station


@pytest.mark.parametrize(
    "text",
    [
        samples.z_file_text(),
        samples.xml_text(),
        samples.j_text(),
        samples.j_text("S.I.", OHM),
        samples.j_text("S.I.", 1.0, "ZRT"),
        samples.j_text("", OHM, "ZRT"),
        samples.j_text(kinds="RT"),
        samples.mtedit_text(),
        samples.modem_text(),
        samples.modem_text("-", "[V/m]/[T]", 1e3),
        samples.modem_text("+", "[V/m]/[A/m]", OHM),
    ],
    ids=lambda text: f"{len(text)}",
)
def test_every_format_gives_the_same_station(text):
    station = read(text)
    assert (station.name.replace(" ", ""), station.position.lat, station.position.lon) == ("S1", 40.5, -110.5)
    np.testing.assert_allclose(station.period_s, [10])
    np.testing.assert_allclose(station.impedance.value[0], Z)
    np.testing.assert_allclose(station.impedance.error, 0.1)
    np.testing.assert_allclose(station.tipper.value[0, 0], TIPPER)


@pytest.mark.parametrize("write", [samples.z_file_text, samples.xml_text])
@pytest.mark.parametrize("azimuths", [(30, 120, 30, 120), (10, 100, 190, 280), (-20, 55, 5, 110)])
def test_sensors_at_any_azimuth_give_the_same_earth(write, azimuths):
    station = read(write(azimuths))
    np.testing.assert_allclose(station.impedance.value[0], Z, rtol=1e-7)
    np.testing.assert_allclose(station.tipper.value[0, 0], TIPPER, rtol=1e-7)
    assert station.impedance.common_azimuth_deg == station.tipper.common_azimuth_deg == azimuths[0]


def test_xml_states_its_sign_and_units():
    np.testing.assert_allclose(read(samples.xml_text(sign="-", units="[V/m]/[T]")).impedance.value[0], Z.conj() / 1e3)
    with pytest.raises(FormatError, match="no unit that Sondage knows"):
        read(samples.xml_text(units="furlongs"))


def test_xml_entities_are_refused():
    text = samples.xml_text().replace("<EM_TF>", '<!DOCTYPE EM_TF [<!ENTITY a "aaaa">]><EM_TF>')
    with pytest.raises(FormatError, match="entities"):
        read(text)


def test_the_inter_station_tensor():
    station = read(samples.j_text("S.I."), interstation=True)
    np.testing.assert_allclose(station.interstation.value[0], Z)
    assert (station.impedance.has_data, station.tipper.has_data) == (False, False)
    assert read(samples.modem_text(sign="-")).interstation.value[0, 1, 1] == 1.25 + 0.5j


@given(st.integers(0, 999), st.integers(-90, 90))
def test_modem_data_read_back(seed, azimuth):
    places = Position(-33.1, 151.2), Position(-33.2, 151.3)
    stations = [
        random_station(seed + i, name=f"S{i}", position=place, azimuth=azimuth) for i, place in enumerate(places)
    ]
    stations[0].impedance.value[0, 0, 0], stations[0].impedance.error[0, 0] = complex("nan+nanj"), np.nan
    for actual, expected in zip(read_file("a", write_modem(stations)).stations, stations, strict=True):
        assert_same_station(actual, expected, rtol=1e-7)


def test_modem_data_share_one_frame_and_have_safe_names():
    stations = [random_station(1, name="a b", azimuth=10), random_station(2, name="a_b", azimuth=50)]
    first, second = read_file("a", write_modem(stations)).stations
    assert (first.name, second.name) == ("a_b", "a_b_")
    np.testing.assert_allclose(second.impedance.value, rotate(stations[1], 0).impedance.value, rtol=1e-7)


def test_mtedit_ratios_to_a_remote_field_are_read_and_flagged():
    station = read(samples.mtedit_text().replace("Zxy", "Zxyr").replace("Tzx", "Rxxr"))
    assert station.impedance.value[0, 0, 1] == pytest.approx(Z[0, 1])
    assert "remote site's magnetic field" in station.notes[0]
    assert "Rxxr is not read" in station.notes[1]
