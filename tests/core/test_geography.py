import numpy as np
import pytest

from core.geography import Position, distances_m, flat_map, geographic_position, projected_position


def test_a_degree_of_the_equator_is_111_km():
    assert distances_m(Position(0, 10), [Position(0, 11)])[0] == pytest.approx(111_319.5, abs=1)


def test_positions_in_different_systems_have_no_distance():
    local = Position(easting_m=0, northing_m=0)
    distances = distances_m(local, [Position(easting_m=3, northing_m=4), Position(10, 10), Position()])
    np.testing.assert_equal(distances, [5, np.nan, np.nan])


def test_the_centre_of_a_utm_zone_is_on_its_meridian():
    position = projected_position(500_000, 0, 0, "EPSG:32614")
    assert (position.lat, position.lon) == pytest.approx((0, -99))


def test_a_survey_across_the_date_line_stays_together():
    points = flat_map([geographic_position(-17, 179.9), geographic_position(-17, 180.1), Position()])
    assert points.x_m[1] - points.x_m[0] == pytest.approx(21_297, rel=1e-3)
    assert np.isnan(points.x_m[2])


def test_north_leans_towards_the_pole_at_the_sides_of_a_wide_map():
    points = flat_map([Position(60, -5), Position(60, 5)])
    np.testing.assert_allclose(points.north_deg, np.array([5, -5]) * np.sin(np.radians(60)), rtol=0.01)


def test_metres_of_two_projections_are_never_drawn_on_one_map():
    zones = [projected_position(500_000, 4e6, 0, f"EPSG:{code}") for code in (32611, 32612)]
    points = flat_map([*zones, *[Position(easting_m=1.0, northing_m=2.0)] * 3])
    assert points.x_m[1] - points.x_m[0] == pytest.approx(540_000, rel=0.01)
    assert np.isnan(points.x_m[2:]).all()
