from dataclasses import replace

import numpy as np
import pytest

from core.errors import SondageError
from core.potential.fields import Grid
from core.potential.isosurface import isosurface
from core.potential.nfg import NfgSettings, Volume, nfg_section, nfg_volume, with_sides
from core.potential.series import sine_coefficients
from tests.builders import cylinder_profile, sphere_grid


@pytest.mark.parametrize(("harmonics", "peak", "depth"), [(25, 6.57, 2580), (30, 7.87, 2480), (34, 8.87, 2440)])
def test_a_cylinder_gives_the_reference_peaks(harmonics, peak, depth):
    section = nfg_section(cylinder_profile(), NfgSettings(harmonics, max_depth_m=5000, depth_step_m=20))
    row, column = np.unravel_index(section.nfg.argmax(), section.nfg.shape)
    assert section.nfg.max() == pytest.approx(peak, rel=0.01)
    assert section.depth_m[row] == pytest.approx(depth, rel=0.01)
    assert section.distance_m[column] == 13_000


def test_a_sphere_gives_the_reference_peak():
    volume = nfg_volume(sphere_grid(), NfgSettings(48, max_depth_m=6000, depth_step_m=100))
    assert volume.nfg.max() == pytest.approx(311.5, rel=0.01)
    assert volume.depth_m[volume.nfg.max(axis=(1, 2)).argmax()] == pytest.approx(3700, rel=0.01)


def test_unsmoothed_nfg_follows_the_analytic_total_gradient():
    profile = cylinder_profile(length=200_000, spacing=250)
    section = nfg_section(profile, NfgSettings(600, smoothing=0, max_depth_m=500, depth_step_m=500))
    near = np.abs(profile.distance_m - 100_000) < 5000
    expected = 1 / ((profile.distance_m[near] - 100_000) ** 2 + 1500**2)
    np.testing.assert_allclose(section.nfg[1, near] / section.nfg[1].max(), expected / expected.max(), atol=1e-3)


def test_sign_size_and_a_linear_trend_change_nothing():
    profile = cylinder_profile()
    changed = replace(profile, value=-40 * profile.value + 3e-3 * profile.distance_m + 978_000)
    np.testing.assert_allclose(
        nfg_section(changed, NfgSettings()).nfg, nfg_section(profile, NfgSettings()).nfg, atol=1e-5
    )


def test_a_source_off_centre_on_an_oblong_grid_is_found_where_it_is():
    square = sphere_grid(2000, centre=(6000, -3000))
    oblong = Grid("oblong", square.easting_m, square.northing_m[10:61], square.value[10:61])
    volume = nfg_volume(oblong, NfgSettings(48, max_depth_m=4000))
    _, row, column = np.unravel_index(volume.nfg.argmax(), volume.nfg.shape)
    assert (volume.easting_m[column], volume.northing_m[row], volume.harmonics) == (6000, -3000, (48, 30))
    np.testing.assert_array_equal(
        nfg_volume(oblong, NfgSettings(48, max_depth_m=4000), stride=3).nfg, volume.nfg[:, ::3, ::3]
    )


@pytest.mark.parametrize(("smoothing", "power"), [(2, 1), (0, 8), (20, 0.1)])
def test_no_depth_overflows(smoothing, power):
    settings = NfgSettings(52, smoothing, max_depth_m=1e7, power=power)
    np.testing.assert_allclose(nfg_section(cylinder_profile(), settings).nfg.mean(axis=1), 1)
    np.testing.assert_allclose(nfg_volume(sphere_grid(), settings).nfg.mean(axis=(1, 2)), 1, rtol=1e-4)


def test_blanks_stay_blank_and_leave_the_source_in_place():
    grid = sphere_grid()
    grid.value[:15, :20] = np.nan
    volume = nfg_volume(grid, NfgSettings(30, max_depth_m=5000))
    assert (np.isnan(volume.nfg) == np.isnan(grid.value)).all()
    assert np.unravel_index(np.nanargmax(volume.nfg), volume.nfg.shape)[1:] == (40, 40)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (NfgSettings(53), "from 2 to 52"),
        (NfgSettings(smoothing=-1), "smoothing"),
        (NfgSettings(power=0), "power"),
        (NfgSettings(coefficients="simpson"), "trapezoid or the filon"),
        (NfgSettings(max_depth_m=-5), "downward"),
        (NfgSettings(depth_step_m=0), "depth step"),
    ],
)
def test_impossible_settings_are_refused(settings, message):
    with pytest.raises(SondageError, match=message):
        nfg_section(cylinder_profile(), settings)


def test_a_plain_trend_is_not_turned_into_a_picture():
    profile = cylinder_profile()
    with pytest.raises(SondageError, match="no anomaly"):
        nfg_section(replace(profile, value=0.1 + 0.007 * profile.distance_m), NfgSettings())


def test_an_isosurface_of_distance_is_a_sphere_in_metres():
    easting, northing, depth = np.linspace(100, 500, 41), np.linspace(-300, 300, 31), np.linspace(0, 400, 81)
    distance = np.sqrt((easting - 320) ** 2 + (northing[:, None] + 50) ** 2 + (depth[:, None, None] - 200) ** 2)
    volume = Volume(easting, northing, depth, distance.astype(np.float32), (2, 2))
    np.testing.assert_allclose(
        np.linalg.norm(isosurface(volume, 120).vertices_m - [320, -50, 200], axis=1), 120, rtol=0.01
    )
    assert isosurface(volume, 1e4) is None


def test_a_volume_with_blanks_is_blind_to_sign_size_and_a_plane():
    grid = sphere_grid(nodes=41)
    grid.value[:9, :12] = np.nan
    changed = replace(grid, value=-1e-4 * grid.value + 2e-8 * grid.easting_m - 5e-8 * grid.northing_m[:, None] + 3)
    np.testing.assert_allclose(nfg_volume(changed, NfgSettings()).nfg, nfg_volume(grid, NfgSettings()).nfg, atol=1e-3)


@pytest.mark.parametrize("intervals", [12, 13])
def test_filons_rule_is_exact_for_a_parabola_where_the_trapezoid_rule_is_not(intervals):
    x, order = np.linspace(0, 1, intervals + 1), np.arange(1, intervals)
    exact = 8 * (order % 2) / (np.pi * order) ** 3
    np.testing.assert_allclose(sine_coefficients(x * (1 - x), order, "filon"), exact, atol=1e-12)
    assert sine_coefficients(x * (1 - x), order, "trapezoid")[10] != pytest.approx(exact[10], rel=0.1)


def test_the_power_is_that_of_the_gradient_before_it_is_normalised():
    plain, squared = (nfg_section(cylinder_profile(), NfgSettings(power=power)).nfg for power in (1, 2))
    np.testing.assert_allclose(squared, plain**2 / (plain**2).mean(axis=1, keepdims=True), atol=1e-9)


@pytest.mark.parametrize("rule", ["trapezoid", "filon"])
def test_m_and_n_apart_turn_with_the_grid(rule):
    grid = sphere_grid(nodes=41, centre=(5000, -2000))
    turned, settings = replace(grid, value=grid.value.T), NfgSettings(coefficients=rule)
    volume = nfg_volume(grid, with_sides(grid, settings, 30, 12))
    assert volume.harmonics == (30, 12)
    np.testing.assert_allclose(
        nfg_volume(turned, with_sides(turned, settings, 12, 30)).nfg.transpose(0, 2, 1), volume.nfg, atol=1e-4
    )
