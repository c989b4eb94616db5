from dataclasses import replace

import numpy as np
import pytest

from core.errors import SondageError
from core.geography import project
from core.potential.cautions import cautions_of
from core.potential.fields import Grid, Points, Profile
from core.potential.filters import derivative
from core.potential.preparation import Preparation, prepare
from core.potential.regional import METHODS, regional_field
from tests.builders import cylinder_profile, sphere_grid
from tests.core.potential.trials import dipole_anomaly

EAST, NORTH = np.arange(-20e3, 20e3, 250), np.arange(-15e3, 15e3, 300)
PLACES = EAST + 1j * NORTH[:, None]


def grid_of(value, unit=""):
    return Grid("g", EAST, NORTH, value, unit)


def sphere(depth):
    return 1e7 * depth / (np.abs(PLACES) ** 2 + depth**2) ** 1.5


def assert_close(actual, expected, share):
    np.testing.assert_allclose(actual, expected, atol=share * np.abs(expected).max())


def test_continuing_upward_makes_a_source_deeper():
    assert_close(regional_field(grid_of(sphere(1500)), "upward", 1000).value, sphere(2500), 0.005)
    shallow, deep = (cylinder_profile(depth, 100_000) for depth in (2000, 3000))
    assert_close(regional_field(shallow, "upward", 1000).value, deep.value, 0.005)


def test_averages_are_those_over_a_square_and_round_a_ring():
    grid, at = grid_of(sphere(1500)), (50, 84)

    def mean_at(offsets):
        return (1e7 * 1500 / (np.abs(PLACES[at] + offsets) ** 2 + 1500**2) ** 1.5).mean()

    side = np.linspace(-1990, 1990, 200)
    assert regional_field(grid, "moving-average", 4000).value[at] == pytest.approx(
        mean_at(side + 1j * side[:, None]), rel=1e-3
    )
    ring = 2000 * np.exp(2j * np.pi * np.arange(360) / 360)
    assert regional_field(grid, "ring", 2000).value[at] == pytest.approx(mean_at(ring), rel=1e-3)


def test_the_wavelength_filter_parts_long_from_short_and_halves_the_cut_off():
    x = np.arange(0, 2e5, 100.0)
    long, cut, short = (np.sin(2 * np.pi * x / each) for each in (20_000, 5000, 1500))
    regional = regional_field(Profile("p", x, long + cut + short), "wavelength", 5000).value
    assert_close(regional[200:-200], (long + cut / 2)[200:-200], 0.005)


@pytest.mark.parametrize("method", METHODS)
def test_every_regional_takes_a_plane_whole_and_keeps_blanks_and_the_unit(method):
    holed = np.where(np.abs(PLACES - 9000) < 2500, np.nan, sphere(1500))
    plain, tilted = (
        prepare(grid_of(each, "µGal"), Preparation(regional=method)).residual
        for each in (holed, holed + 100 + 1e-3 * PLACES.real - 2e-3 * PLACES.imag)
    )
    np.testing.assert_allclose(tilted.value, plain.value, atol=1e-6)
    assert (np.isnan(plain.value) == np.isnan(holed)).all()
    assert plain.unit == "µGal"
    assert np.nanmax(plain.value) > 0.7 * np.nanmax(holed)


@pytest.mark.parametrize(
    ("order", "terms"), [(1, lambda x, y: x - y), (2, lambda x, y: x * y + y**2), (3, lambda x, y: x**3 - x * y**2 + x)]
)
def test_the_f_test_finds_the_order_and_spares_the_anomaly(order, terms):
    trend = 20 * terms(PLACES.real / 2e4, PLACES.imag / 2e4)
    noise = np.random.default_rng(order).normal(0, 0.05, trend.shape)
    regional = regional_field(grid_of(trend + sphere(1500) + noise), "trend")
    assert regional.size == order
    assert np.abs(regional.value - trend).max() < 0.1 * sphere(1500).max()


def test_derivatives_are_those_of_a_sphere_per_kilometre():
    grid, squared = grid_of(sphere(1500) + 1e-4 * PLACES.real, "mGal"), np.abs(PLACES) ** 2 + 1500**2
    east, north = (-3e10 * 1500 * each / squared**2.5 for each in (PLACES.real, PLACES.imag))
    down = 1e10 * (3 * 1500**2 - squared) / squared**2.5
    expected = {
        "east": east + 0.1,
        "north": north,
        "down": down,
        "total": np.sqrt((east + 0.1) ** 2 + north**2 + down**2),
    }
    for kind, value in expected.items():
        assert_close(derivative(grid, kind).value, value, 0.005)
    assert derivative(grid, "down").unit == "mGal/km"


@pytest.mark.parametrize("angles", [(60, 20), (-35, -110), (25, 0)])
def test_a_dipole_reduced_to_the_pole_is_a_vertical_one(angles):
    reduced = prepare(grid_of(dipole_anomaly(PLACES / 1500, *angles), "nT"), Preparation(pole_deg=angles)).residual
    assert_close(reduced.value, dipole_anomaly(PLACES / 1500, 90, 0), 0.02)


def test_a_profile_is_reduced_to_the_pole_along_its_own_azimuth():
    x, strike, bearing = np.arange(-60, 60, 0.2), np.arange(-400, 400, 0.25)[:, None], np.exp(1j * np.radians(90 - 30))

    def line_of_dipoles(*angles):
        return dipole_anomaly((x + 1j * strike) * bearing, *angles).sum(axis=0)

    profile = Profile("p", x, line_of_dipoles(50, 10), "nT")
    placed = replace(profile, line=(0, 0, bearing.real, bearing.imag))
    for field, angles in ((profile, (50, 10, 30)), (placed, (50, 10))):
        assert_close(prepare(field, Preparation(pole_deg=angles)).residual.value, line_of_dipoles(90, 0), 0.01)


def test_absolute_gravity_on_a_slab_reduces_to_nothing():
    random = np.random.default_rng(0)
    lat, lon, height = random.uniform(-26, -25, 80), random.uniform(27, 28, 80), random.uniform(0, 2000, 80)
    # The international formula of 1980, which is 0.14 mGal above WGS84.
    normal = 978_032.7 * (1 + 0.0053024 * np.sin(np.radians(lat)) ** 2 - 5.8e-6 * np.sin(np.radians(2 * lat)) ** 2)
    stations = Points("p", *project(lat, lon, "EPSG:32735"), normal - 0.1967 * height, "", (), "EPSG:32735", height)
    anomaly = prepare(stations, Preparation(bouguer_density=2670)).residual
    assert np.nanmax(np.abs(anomaly.value)) < 0.35
    assert (anomaly.unit, anomaly.relief_m) == ("mGal", np.ptp(height))


def test_a_crop_keeps_the_nodes_in_its_box_whichever_way_it_is_given():
    part = prepare(grid_of(sphere(1500)), Preparation(crop_m=(3000, -1000, -900, 600))).residual
    np.testing.assert_array_equal(part.value, sphere(1500)[47:53, 76:93])
    assert list(prepare(cylinder_profile(), Preparation(crop_m=(900, 5000))).residual.distance_m[[0, -1]]) == [
        1000,
        5000,
    ]


@pytest.mark.parametrize(
    ("field", "steps", "message"),
    [
        (grid_of(sphere(900)), Preparation(crop_m=(1e5, 2e5, 0, 1e4)), "Too little"),
        (grid_of(sphere(900)), Preparation(crop_m=(0, 1e4)), "four numbers"),
        (grid_of(sphere(900), "mGal"), Preparation(pole_deg=(60, 0)), "only a magnetic field"),
        (cylinder_profile(), Preparation(pole_deg=(60, 0)), "azimuth"),
        (cylinder_profile(), Preparation(regional="trend", regional_size=2.5), "whole number"),
        (cylinder_profile(), Preparation(regional="ring", regional_size=3), "radius must be from 500"),
        (cylinder_profile(), Preparation(bouguer_density=2670), "not absolute"),
    ],
)
def test_a_step_that_cannot_be_taken_says_why(field, steps, message):
    with pytest.raises(SondageError, match=message):
        prepare(field, steps)


@pytest.mark.parametrize(
    ("field", "depth", "words"),
    [
        (cylinder_profile(), 3000, "shorter than 13 times"),
        (cylinder_profile(spacing=2000), 2000, "too coarse"),
        (replace(cylinder_profile(), relief_m=700), 2000, "relief, 700 m"),
        (prepare(cylinder_profile(length=60_000), Preparation(crop_m=(0, 31_000))).residual, 2000, "cut by the end"),
        (sphere_grid(centre=(-19_000, 0)), 3000, "cut by the west edge:"),
    ],
)
def test_each_doubt_is_pointed_out_alone(field, depth, words):
    (caution,) = cautions_of(field, depth)
    assert words in caution


def test_a_sound_survey_gets_no_caution_in_spite_of_noise_and_a_trend():
    profile = cylinder_profile()
    rough = profile.value + profile.distance_m / 2e4 + np.random.default_rng(0).normal(0, 0.005, 53)
    assert cautions_of(replace(profile, value=rough, relief_m=100), 2000) == cautions_of(sphere_grid(), 3000) == []
