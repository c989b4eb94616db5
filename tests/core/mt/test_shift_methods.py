from dataclasses import replace

import numpy as np
import pytest

from core.errors import FormatError, SondageError
from core.formats.shift_table import read_shifts
from core.geography import Position
from core.mt.fixes import with_fixes
from core.mt.shift_estimates import estimate_from, sources_of
from core.mt.shift_methods.faraday import faraday_levelling
from core.mt.shift_methods.spatial import spatial_factors
from core.mt.station import Transfer
from core.tem.invert import TemSettings, invert_sounding
from tests.builders import EARTH, blocks_survey, layered_sounding, layered_station, real_survey
from tests.mt_experiments import faraday_trials


def test_faraday_with_myy_recovers_te_factors():
    error, _ = faraday_trials(5, noise=0, use_m=True)
    assert error.max() < np.log(1.03)


@pytest.mark.parametrize("use_m", [True, False])
def test_with_noise_the_stated_uncertainty_holds_the_error(use_m):
    error, stated = faraday_trials(5, noise=0.02, use_m=use_m)
    assert (error <= 2 * stated + 1e-12).mean() > 0.95


def test_uncertainty_grows_from_the_reference_and_bad_stations_are_stepped_over():
    stations = blocks_survey(noise=0.02, random=np.random.default_rng(0))
    stations["S20"] = with_fixes(stations["S20"], ["ex"])
    stations["S05"] = replace(stations["S05"], tipper=Transfer.absent(21, 1))
    levelling = faraday_levelling(stations, 0, "S10")
    assert [key for key, each in levelling.factors.items() if each.warning] == ["S05", "S20"]
    errors = np.array([each.log_error[0] for each in levelling.factors.values() if not each.warning])
    assert errors[8] == 0
    assert (np.diff(errors[8:]) > 0).all()
    assert (np.diff(errors[:9]) < 0).all()
    np.testing.assert_allclose([each.shift.xy for each in levelling.factors.values() if not each.warning], 1, atol=0.15)
    assert all(each.correlation > 0.9 and each.residual < 0.08 for each in levelling.links)
    with pytest.raises(SondageError, match=r"S05 cannot be the reference\. It has no tipper"):
        faraday_levelling(stations, 0, "S05")


@pytest.mark.parametrize("line", ["central", "northeast"])
def test_on_3d_real_data_faraday_owns_to_being_rough(field_data, line):
    levelling = faraday_levelling(real_survey(field_data, f"east-tennant-{line}"), 50)
    errors = [
        each.log_error[0] for key, each in levelling.factors.items() if each.shift.is_set and key != levelling.reference
    ]
    assert all(each.shift.is_set or each.warning for each in levelling.factors.values())
    assert min(errors) > 0.3


def test_the_spatial_median_finds_shifted_stations_among_unshifted_ones():
    factors = np.ones((30, 2))
    factors[[3, 11, 12, 29]] = [[5, 0.5], [0.1, 1], [3, 3], [1, 20]]
    found = spatial_factors(blocks_survey(40, shifts=factors), 40, (0.01, 0.02))
    np.testing.assert_allclose([(each.shift.xy, each.shift.yx) for each in found.values()], factors, rtol=0.08)


def test_a_station_between_two_soundings_takes_from_both():
    def at(east, north=0.0):
        return Position(easting_m=east, northing_m=north)

    earths = {"T1": (0.9 * EARTH[0], EARTH[1]), "T2": (0.9**-3 * EARTH[0], EARTH[1])}
    soundings = {
        key: layered_sounding(earth, name=key, position=at(east))
        for (key, earth), east in zip(earths.items(), (0, 2000), strict=True)
    }
    places = {"between": at(500), "beyond": at(2600), "aside": at(1000, 1500), "refused": at(900)}
    stations = {key: layered_station(shifts=(4, 0.5), name=key, position=place) for key, place in places.items()}
    sources = sources_of(stations, soundings, {"refused": None})
    assert {key: [each.sounding for each in pairs] for key, pairs in sources.items() if pairs} == {
        "between": ["T1", "T2"]
    }
    models = [invert_sounding(each, TemSettings()) for each in soundings.values()]
    estimate = estimate_from(stations["between"], sources["between"], models)
    assert (estimate.xy.factor, estimate.yx.factor) == pytest.approx((4, 0.5), rel=0.05)
    assert estimate.xy.log_error > 0.1


@pytest.mark.parametrize(
    "data",
    [
        b"station,shift_xy,shift_yx,rotation_deg,method\n007,2.5,,30,TEM\nB 2,0.5,4,30,hand\n",
        "Factors\nSite;TE;TM;Strike\n007;2,5;;30\nB 2;0,5;4;30\n".encode("utf-16"),
    ],
)
def test_a_table_of_factors(data):
    shifts = read_shifts(data)
    np.testing.assert_array_equal(
        [list(vars(each).values()) for each in shifts.values()], [[2.5, np.nan, 30], [0.5, 4, 30]]
    )
    assert list(shifts) == ["007", "B 2"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "not a table"),
        (b"a,b\n1,2\n", "not a table"),
        (b"station,shift_xy\nA,-0.3\n", "not logarithms"),
        (b"station,shift_xy\nA,1\nA,2\n", "A twice"),
    ],
)
def test_a_bad_table_of_factors_says_why(data, words):
    with pytest.raises(FormatError, match=words):
        read_shifts(data)
