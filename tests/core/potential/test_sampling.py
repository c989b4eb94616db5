import numpy as np
import pytest

from core.errors import SondageError
from core.potential.fields import Points, Profile
from core.potential.forward import RoundBody, round_body_gravity
from core.potential.sampling import evenly_sampled, fill_blanks, profile_along
from tests.builders import column_of, rows_of, sphere_grid
from tests.experiments import REFERENCE


def sphere_field(easting, northing):
    return 3e10 / (easting**2 + northing**2 + 3000**2) ** 1.5


@pytest.mark.parametrize(
    ("model", "body"),
    [
        ("sphere", RoundBody(0, 0, 600, 1400, lambda z: np.sqrt(400**2 - (z - 1000) ** 2), 500)),
        ("vertical_cylinder", RoundBody(0, 0, 300, 2500, lambda z: np.full(len(z), 600.0), -200)),
    ],
)
def test_round_bodies_match_the_reference_table(model, body):
    rows = rows_of((REFERENCE / "gravity_forward.csv").read_text())
    rows = [row for row in rows if row["model"] == model and float(row["upward_m"]) == 0]
    expected = column_of(rows, "g_z_mgal")
    gravity = round_body_gravity(body, column_of(rows, "easting_m"), column_of(rows, "northing_m"))
    np.testing.assert_allclose(gravity, expected, atol=1e-4 * np.abs(expected).max())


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
