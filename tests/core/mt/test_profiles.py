from dataclasses import replace

import numpy as np
import pytest

from core.geography import Position
from core.mt.lines import find_lines
from core.mt.profiles import ALL_STATIONS, Layout, course_of, profiles_of
from tests.builders import complex_noise, real_survey


def layout_of(sites):
    return Layout.of({f"S{at}": Position(easting_m=each.real, northing_m=each.imag) for at, each in enumerate(sites)})


def rows(count, lines, spacing, apart):
    return np.arange(count) * spacing + 1j * apart * np.arange(lines)[:, None]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("count", "apart", "lost"), [(40, 2000, 0), (40, 900, 0.15), (12, 600, 0), (5, 1500, 0)])
def test_seven_parallel_lines_at_any_angle_with_gaps_and_scatter(seed, count, apart, lost):
    random = np.random.default_rng(seed)
    sites = (rows(count, 7, 500, apart) + 40 * complex_noise(random, (7, count))) * np.exp(2j * np.pi * random.random())
    kept = random.random(sites.shape) >= lost
    line_of = np.nonzero(kept)[0]
    assert sorted(map(sorted, find_lines(sites[kept]))) == [np.flatnonzero(line_of == at).tolist() for at in range(7)]


def test_a_tie_line_a_winding_road_and_a_scatter():
    random = np.random.default_rng(0)
    crossed = np.append(rows(30, 3, 500, 3000), 7250 + 1j * np.arange(-2250, 9000, 500))
    assert sorted(map(len, find_lines(crossed))) == [23, 30, 30, 30]
    along = np.cumsum(random.exponential(500, 50))
    assert list(map(len, find_lines(along + 900j * np.sin(along / 2500) + 100 * complex_noise(random, 50)))) == [50]
    assert find_lines(random.uniform(0, 1e4, 80) + 1j * random.uniform(0, 1e4, 80)) == []


def test_the_two_east_tennant_lines_are_told_apart(field_data):
    lines = [real_survey(field_data, f"east-tennant-{name}") for name in ("central", "northeast")]
    profiles = profiles_of(Layout.of({key: each.position for line in lines for key, each in line.items()}), {})
    assert sorted(sorted(profiles[name].keys) for name in ("Line 1", "Line 2")) == [sorted(each) for each in lines]
    for name in ("Line 1", "Line 2"):
        assert (profiles[name].azimuth_deg, profiles[name].distance_m[-1] / 1e3) == pytest.approx((134, 100), abs=1)


def test_a_kept_profile_holds_its_stations_and_takes_in_later_ones():
    sites = rows(8, 2, 500, 2000).ravel()
    layout = layout_of(sites)
    found = profiles_of(layout, {})
    assert list(found) == ["Line 1", "Line 2", ALL_STATIONS]
    course = course_of(found["Line 1"], layout)
    later = profiles_of(layout_of([*sites, 750 + 2030j]), {"North": replace(course, dropped=("S8",))})
    assert later["North"].keys == ("S9", "S16", *found["Line 1"].keys[2:])
    np.testing.assert_allclose(later["North"].distance_m[:3], [0, 250, 500], atol=1e-6)
    assert list(profiles_of(layout, {"Line 1": replace(course, is_deleted=True)})) == ["Line 2", ALL_STATIONS]
