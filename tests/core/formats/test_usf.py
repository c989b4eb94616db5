import numpy as np
import pytest

from core.errors import FormatError
from core.formats.detect import read_file
from core.tem.sounding import Loop

HEAD = {"ARRAY": "CENTRAL LOOP TEM", "LOOP_SIZE": "40, 50", "SOUNDING_NAME": '"S 1"', "VOLTAGE_UNITS": "V/AM2"}


def keywords(pairs):
    return "".join(f"/{key}: {value}\n" for key, value in pairs.items() if value is not None)


def sweep(rows="1e-5, 8e-4\n1e-4, 6e-6\n", columns="TIME, VOLTAGE", **keys):
    return f"{keywords({'POINTS': 2, **keys})}/END\n{columns}\n{rows}/END\n\n"


def usf_text(*sweeps, main="", **keys):
    return f"//USF: Universal Sounding Format\n{main}//END\n{keywords(HEAD | keys)}{''.join(sweeps or [sweep()])}"


def read(text):
    return read_file("line.usf", text.encode()).soundings


@pytest.mark.parametrize(
    ("keys", "divisor"),
    [
        ({}, 1),
        ({"VOLTAGE_UNITS": "nV/Am^2"}, 1e9),
        ({"VOLTAGE_UNITS": "V/AMP", "COIL_SIZE": 35}, 35),
        ({"VOLTAGE_UNITS": "V/M2", "CURRENT": 8}, 8),
        ({"VOLTAGE_UNITS": "µV", "CURRENT": 8, "COIL_SIZE": 35}, 280e6),
        ({"VOLTAGE_UNITS": "V/AMP", "ARRAY": "COINCIDENT LOOP TEM", "LOOP_TURNS": 2}, 2000 * 4),
    ],
)
def test_voltages_are_normalised(keys, divisor):
    (sounding,) = read(usf_text(**keys))
    assert (sounding.name, sounding.loop.area_m2) == ("S 1", 2000)
    np.testing.assert_allclose(sounding.voltage * divisor, [8e-4, 6e-6])


def test_sweeps_with_the_same_gates_are_stacked_and_noise_is_kept_apart():
    low = [sweep(f"1e-5, {early} 1\n1e-4, 6 {good}\n", "TIME, VOLTAGE ,QUALITY") for early, good in ((90, 0), (110, 0))]
    (sounding,) = read(usf_text(sweep("5e-5, 20\n1e-3, 1\n"), sweep(SWEEP_IS_NOISE=1), *low))
    np.testing.assert_allclose(sounding.gates.time_s, [1e-5, 1e-4, 5e-5, 1e-3])
    np.testing.assert_allclose(sounding.voltage, [100, 6, 20, 1])
    np.testing.assert_allclose(sounding.voltage_error, [10, np.nan, np.nan, np.nan])
    assert sounding.rejected.tolist() == [False, True, False, False]


def test_walktem_calibration_and_clock_are_applied():
    keys = {
        "TIME_DELAY": -2e-6,
        "FIELD_SHIFT_FACTOR": 1.05,
        "RAMP_TIME": 3e-6,
        "TX_TURNONTIME": -1e-3,
        "FREQUENCY": 250,
    }
    (sounding,) = read(usf_text(sweep(**keys), ARRAY="FIXED LOOP TEM", COIL_LOCATION="0.0, 0.0"))
    assert sounding.loop == Loop("central", 40, 50)
    np.testing.assert_allclose([each[0] for each in vars(sounding.gates).values()], [5e-6, 3e-6, 1e-3, 2e-3])
    np.testing.assert_allclose(sounding.voltage[0], 8.4e-4)


@pytest.mark.parametrize("bars", [(4e-5, 6e-7), (5, 10)])
def test_error_bars_in_volts_or_percent(bars):
    (sounding,) = read(usf_text(sweep("1e-5, 8e-4, {}\n1e-4, 6e-6, {}\n".format(*bars), "TIME, VOLTAGE, ERROR_BAR")))
    np.testing.assert_allclose(sounding.voltage_error, [4e-5, 6e-7])


def test_several_soundings_with_dummies_and_a_projection():
    first = usf_text(
        sweep("1e-5, -999.\n1e-4, 6e-6\n"), main="//EPSG: 32614\n//DUMMY: -999.\n", LOCATION="500000, 1000, 7"
    )
    one, two = read(first + keywords(HEAD | {"SOUNDING_NAME": "S2"}) + sweep())
    assert np.isnan(one.voltage[0])
    assert (one.position.lon, one.position.elevation_m) == pytest.approx((-99, 7))
    assert (two.name, two.position.is_known) == ("S2", False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (usf_text(ARRAY="FIXED LOOP TEM", COIL_LOCATION="60, 0"), "60 m off centre"),
        (usf_text(ARRAY="FIXED LOOP TEM"), "where the receiver was"),
        (usf_text(VOLTAGE_UNITS="V/AMP"), "no /COIL_SIZE"),
        (usf_text(VOLTAGE_UNITS=None), "VOLTAGE_UNITS is not given"),
        (usf_text(LOOP_SIZE=None), "no /LOOP_SIZE"),
        (usf_text(sweep(POINTS=9)), "ends after 2 of 9 gates"),
        (usf_text(SWEEPS=4), "ends after 1 of 4 sweeps"),
        (usf_text()[:-9], "cut short|not a number"),
        (usf_text(sweep(columns="SPACING, RESISTIVITY"), ARRAY="SCHLUMBERGER"), "only TEM"),
    ],
)
def test_what_cannot_be_modelled_is_refused(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)
