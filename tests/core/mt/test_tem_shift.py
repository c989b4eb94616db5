from dataclasses import replace

import numpy as np
import pytest

from core.geography import Position
from core.mt.pairing import Pair, pair_stations
from core.mt.shift_estimates import estimate_shift
from core.tem.invert import TemSettings, invert_sounding
from tests.builders import layered_sounding, layered_station
from tests.experiments import recovered_shifts

BESIDE = Pair("T1", 10.0, "distance", False)


@pytest.fixture(scope="module")
def model():
    return invert_sounding(layered_sounding(), TemSettings())


def test_factors_come_back_over_random_earths_with_honest_uncertainties():
    true, found, log_error = recovered_shifts(pairs=100).T
    error = np.abs(found / true - 1)
    assert np.isfinite(found).mean() > 0.95
    assert np.nanmedian(error) < 0.05
    assert np.nanmax(error) < 0.15
    assert 0.88 < np.mean(np.abs(np.log(found / true)) < 2 * log_error) <= 0.99


def test_a_spike_in_the_band_does_not_move_the_factor(model):
    station = layered_station(shifts=(3.0, 3.0))
    station.impedance.value[8, 0, 1] *= 3
    estimate = estimate_shift(station, BESIDE, model)
    assert estimate.xy.confident_factor == pytest.approx(estimate.yx.confident_factor, rel=0.01)


def test_long_period_data_have_no_overlap(model):
    estimate = estimate_shift(layered_station(period=np.logspace(1, 4, 20)), BESIDE, model)
    assert not estimate.confident_shift.is_set
    assert estimate.doubts[0].startswith("No overlap")


def test_another_earth_under_the_station_shows_in_the_phases(model):
    estimate = estimate_shift(layered_station((np.array([5.0, 500.0]), np.array([20.0]))), BESIDE, model)
    assert not estimate.confident_shift.is_set
    assert any("Phases differ" in doubt for doubt in estimate.doubts)


def test_one_bad_component_leaves_the_other_confident(model):
    station = layered_station(shifts=(2.0, 2.0))
    station.impedance.value[:, 1, 0] *= np.exp(0.4j)
    shift = estimate_shift(station, BESIDE, model).confident_shift
    assert shift.xy == pytest.approx(2, rel=0.03)
    assert np.isnan(shift.yx)


@pytest.mark.parametrize(
    ("pair", "band", "doubt"),
    [
        (replace(BESIDE, distance_m=5e3, is_far=True), None, "5,000 m away"),
        (BESIDE, (5.0, 100.0), "outside the periods"),
    ],
)
def test_a_distant_sounding_or_a_band_that_it_cannot_see_is_doubted(model, pair, band, doubt):
    estimate = estimate_shift(layered_station(), pair, model, band)
    assert not estimate.confident_shift.is_set
    assert doubt in " ".join(estimate.doubts)


def at(easting):
    return Position(easting_m=easting, northing_m=0.0)


@pytest.mark.parametrize(
    ("position", "soundings", "expected"),
    [
        (at(0), {"a": at(150), "b": at(40)}, ("b", "distance", False)),
        (at(0), {"a": at(400)}, None),
        (at(0), {"a": at(10), "tem7": at(90)}, ("tem7", "name", False)),
        (at(0), {"a": at(10), "MT-07": at(900)}, ("a", "distance", False)),
        (at(0), {"MT-07": at(900)}, ("MT-07", "name", True)),
        (Position(), {"TEM 70": Position(), "TEM_007": Position()}, ("TEM_007", "name", False)),
        (Position(), {"a": Position()}, None),
    ],
)
def test_pairing_by_name_and_distance(position, soundings, expected):
    held = {name: layered_sounding(name=name, position=place) for name, place in soundings.items()}
    pair = pair_stations({"s": layered_station(name="MT-07", position=position)}, held, {})["s"]
    assert (pair and (pair.sounding, pair.how, pair.is_far)) == expected


def test_the_users_pairing_wins():
    soundings = {"near": layered_sounding(position=at(0)), "far": layered_sounding(position=at(900))}
    stations = {key: layered_station(position=at(0)) for key in "ab"}
    assert pair_stations(stations, soundings, {"a": "far", "b": None}) == {
        "a": Pair("far", 900, "choice", True),
        "b": None,
    }
