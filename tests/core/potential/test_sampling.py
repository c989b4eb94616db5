import numpy as np
import pytest

from core.errors import SondageError
from core.potential.fields import Points, Profile
from core.potential.sampling import evenly_sampled, fill_blanks, profile_along
from tests.builders import sphere_grid


def sphere_field(easting, northing):
    return 3e10 / (easting**2 + northing**2 + 3000**2) ** 1.5


def test_a_slanting_line_samples_the_field_and_stops_at_the_edge():
    profile = profile_along(sphere_grid(), (-30_000, -22_500, 12_000, 9000))
    along = profile.distance_m - 37_500
    np.testing.assert_allclose(profile.value, sphere_field(0.8 * along, 0.6 * along), atol=2e-4)
    assert profile.distance_m[[0, -1]] == pytest.approx([12_500, 52_500])


def test_a_line_outside_the_grid_is_refused():
    with pytest.raises(SondageError, match="does not cross"):
        profile_along(sphere_grid(), (1e6, 0, 2e6, 0))


def test_an_uneven_profile_is_resampled_and_a_wide_gap_stays_blank():
    distance = np.sort(np.random.default_rng(0).uniform(-100, 100, 101) + np.linspace(-15e3, 15e3, 101))
    distance = distance[(distance < 6000) | (distance > 10_000)]
    even = evenly_sampled(Profile("p", distance, sphere_field(distance, 0)))
    present = np.isfinite(even.value)
    assert np.ptp(np.diff(even.distance_m)) < 1e-6
    assert not present[(even.distance_m > 6000) & (even.distance_m < 10_000)].any()
    np.testing.assert_allclose(even.value[present], sphere_field(even.distance_m[present], 0), atol=3e-3)


def test_points_on_a_lattice_come_back_node_for_node():
    grid = sphere_grid()
    order = np.random.default_rng(0).permutation(grid.value.size)
    easting, northing = (each.ravel()[order] for each in np.meshgrid(grid.easting_m, grid.northing_m))
    np.testing.assert_array_equal(
        evenly_sampled(Points("p", easting, northing, grid.value.ravel()[order])).value, grid.value
    )


def test_scattered_points_are_gridded_with_holes_left_blank():
    easting, northing = np.random.default_rng(0).uniform(-10e3, 10e3, (2, 4000))
    keep = np.hypot(easting - 5000, northing - 5000) > 2500
    grid = evenly_sampled(Points("p", easting[keep], northing[keep], sphere_field(easting[keep], northing[keep])))
    assert np.nanmax(np.abs(grid.value - sphere_field(grid.easting_m, grid.northing_m[:, None]))) < 0.02
    assert np.isnan(grid.value[np.abs(grid.northing_m - 5000).argmin(), np.abs(grid.easting_m - 5000).argmin()])


@pytest.mark.parametrize("hole", [10, 170])
def test_a_hole_in_a_plane_is_filled_with_the_plane(hole):
    plane = np.add.outer(0.5 * np.arange(260), -0.2 * np.arange(240))
    holed = plane.copy()
    holed[40 : 40 + hole, 30 : 30 + hole] = np.nan
    np.testing.assert_allclose(fill_blanks(holed), plane, atol=0.3)


def test_lines_far_apart_are_gridded_at_a_quarter_of_their_distance_without_stripes():
    along, lines = np.arange(-8000, 8000, 10.0), np.delete(np.arange(-8000, 8001, 500.0), [22, 23, 24, 25, 26])
    easting, northing = (each.ravel() for each in np.meshgrid(along, lines))
    northing = northing + 15 * np.sin(easting / 700)
    grid = evenly_sampled(Points("p", easting, northing, sphere_field(easting, northing)))
    assert grid.easting_m[1] - grid.easting_m[0] == pytest.approx(125, rel=0.1)
    flown, skipped = np.abs(grid.northing_m + 3000) < 4500, np.abs(grid.northing_m - 4000) < 500
    assert np.isfinite(grid.value[flown, 2:-2]).all()
    assert np.isnan(grid.value[skipped]).all()
    assert np.nanmax(np.abs(grid.value - sphere_field(grid.easting_m, grid.northing_m[:, None]))) < 0.01


def test_a_given_spacing_holds_for_points_grids_and_profiles():
    easting, northing = np.random.default_rng(1).uniform(-10e3, 10e3, (2, 900))
    for field in (Points("p", easting, northing, sphere_field(easting, northing)), sphere_grid()):
        grid = evenly_sampled(field, 300.0)
        np.testing.assert_allclose([*np.diff(grid.easting_m), *np.diff(grid.northing_m)], 300)
        assert np.nanmax(np.abs(grid.value - sphere_field(grid.easting_m, grid.northing_m[:, None]))) < 0.01
    distance = np.arange(-9000, 9001, 200.0)
    profile = evenly_sampled(Profile("p", distance, sphere_field(distance, 0)), 75.0)
    np.testing.assert_allclose(profile.value, sphere_field(np.arange(-9000, 9001, 75), 0), atol=1e-3)


@pytest.mark.parametrize(("spacing", "message"), [(0.0, "more than 0"), (0.5, "nodes"), (1e6, "too wide")])
def test_a_spacing_that_makes_no_grid_is_refused(spacing, message):
    with pytest.raises(SondageError, match=message):
        evenly_sampled(sphere_grid(), spacing)
