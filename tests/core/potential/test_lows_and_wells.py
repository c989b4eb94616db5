import math
from functools import cache

import numpy as np
import pytest
from scipy import stats
from skimage.measure import points_in_poly

from core.geography import Position, projected_position
from core.potential.fields import Grid, Well
from core.potential.harmonics import lows_at, sweep_harmonics
from core.potential.isosurface import low_outlines, low_surface
from core.potential.models import PRESETS, measured
from core.potential.nfg import NfgSettings, nfg_section
from core.potential.sampling import profile_along
from core.potential.wells import PlacedWell, compare, harmonics_by_well, placed_wells, sampled_wells
from tests.builders import cylinder_profile, sphere_grid


@cache
def swept(preset, is_grid=False):
    field = measured(PRESETS[preset].bodies_for(is_grid), PRESETS[preset].layout_for(is_grid))
    return field, sweep_harmonics(field, NfgSettings())


def lows_of(preset, harmonics, is_grid=False):
    field, sweep = swept(preset, is_grid)
    return lows_at(field, NfgSettings(harmonics), sweep)


@pytest.mark.parametrize("is_grid", [False, True])
def test_from_25_to_34_the_charged_anticline_has_an_enclosed_low_and_the_dry_one_none(is_grid):
    for harmonics in range(25, 35):
        (low,) = lows_of("charged-anticline", harmonics, is_grid)
        assert low.place == 0
        assert low.harmonics[0] <= 25 < 34 <= low.harmonics[1]
        assert lows_of("dry-anticline", harmonics, is_grid) == []


def test_dry_bodies_make_enclosed_lows_too_but_side_lobes_are_not_counted():
    assert lows_of("two-cylinders", 30)[0].place == lows_of("dry-anticline", 45)[0].place == 0
    assert lows_of("cylinder", 34) == []
    first = lows_of("charged-anticline", 30)[0].harmonics[0]
    assert [len(lows_of("charged-anticline", each)) for each in (first - 1, first)] == [0, 1]


def test_an_outline_closes_round_its_low_and_stays_between_the_highs():
    (low,) = lows_of("charged-anticline", 30)
    (outline,) = low_outlines(low)
    np.testing.assert_array_equal(outline[0], outline[-1])
    assert list(points_in_poly([[low.depth_m, 0], [low.depth_m, 1500]], outline)) == [True, False]
    (low,) = lows_of("charged-anticline", 30, is_grid=True)
    vertices = low_surface([low]).vertices_m
    assert (vertices.min(axis=0) < [0, 0, low.depth_m]).all()
    assert (vertices.max(axis=0) > [0, 0, low.depth_m]).all()
    assert np.hypot(*vertices[:, :2].T).max() < 2000


def test_wells_are_placed_by_degrees_or_metres_and_only_beside_a_line():
    local = sphere_grid()
    grid = Grid("g", local.easting_m + 5e5, local.northing_m + 43e5, local.value, system="EPSG:32611")
    on_map = projected_position(503_000, 4_304_000, 0, "EPSG:32611")
    places = {
        "degrees": Position(on_map.lat, on_map.lon),
        "aside": Position(easting_m=5e5, northing_m=4_309_000),
        "far": Position(10, 10),
        "lost": Position(),
    }
    wells = {name: Well(name, place, 900, "dry") for name, place in places.items()}
    assert [each.place for each in placed_wells(grid, wells)] == pytest.approx(
        [503_000 + 4_304_000j, 5e5 + 4_309_000j], abs=0.01
    )
    (well,) = placed_wells(profile_along(grid, (494_000, 4_292_000, 509_000, 4_312_000)), wells)
    assert (well.name, well.easting_m) == ("degrees", pytest.approx(15_000))


def test_producing_and_dry_wells_are_compared_at_their_own_depths():
    field, _ = swept("charged-anticline")
    holes = [(0, 1700), (500, 1600), (0, 1500), (0, math.nan), (1500, 1700), (-2000, 1900), (-1500, 1500), (9000, 800)]
    wells = [PlacedWell(str(n), x, 0, z, "producing" if n < 4 else "dry") for n, (x, z) in enumerate(holes)]
    lows = lows_of("charged-anticline", 30)
    sampled = sampled_wells(field, NfgSettings(30, max_depth_m=200), wells, lows)
    section = nfg_section(field, NfgSettings(30, max_depth_m=2000, depth_step_m=100)).nfg
    producing, dry = ([section[z // 100, 30 + x // 500] for x, z in own] for own in (holes[:3], holes[4:]))
    comparison = compare(field, sampled, lows)
    assert [(each.count, each.sampled, each.over_lows) for each in comparison.groups.values()] == [(4, 3, 4), (4, 4, 0)]
    group = comparison.groups["dry"]
    assert (group.mean - group.margin, group.mean + group.margin) == pytest.approx(
        stats.ttest_1samp(dry, 0).confidence_interval()
    )
    assert comparison.p == pytest.approx(stats.ttest_ind(producing, dry, equal_var=False).pvalue)
    assert comparison.area_over_lows == 3 / 61


@pytest.mark.parametrize(
    ("distance", "depth", "harmonics"), [(13_200, 2580, 25), (13_000, 2475, 30), (13_000, 600, None)]
)
def test_a_well_chooses_the_n_that_puts_the_high_at_its_depth_or_says_that_none_does(distance, depth, harmonics):
    profile, well = cylinder_profile(), PlacedWell("W", distance, 0, depth, "")
    found, words = harmonics_by_well(profile, NfgSettings(), well)
    assert found == harmonics
    assert words.startswith("No N") == (harmonics is None)
