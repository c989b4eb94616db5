from dataclasses import replace

import numpy as np
import pytest

from core.potential.fields import Profile
from core.potential.harmonics import choose_harmonics, sweep_harmonics
from core.potential.models import PRESETS, measured
from core.potential.nfg import NfgSettings
from core.potential.sources import find_sources, with_highs
from tests.builders import cylinder_profile, sphere_grid
from tests.core.potential import trials

X = np.arange(0, 40_001, 400.0)


def bell(centre, depth):
    return 1 / (1 + ((X - centre) / depth) ** 2)


def noisy(value):
    return Profile("p", X, value + np.random.default_rng(3).normal(0, 0.01, len(X)), "mGal")


def test_the_curve_passes_through_the_reference_peaks_and_without_noise_never_turns():
    sweep = sweep_harmonics(cylinder_profile(), NfgSettings())
    at = np.isin(sweep.harmonics, [25, 30, 34])
    np.testing.assert_allclose([sweep.nfg[at], sweep.depth_m[at]], [[6.57, 7.87, 8.87], [2580, 2480, 2440]], rtol=0.005)
    choice = choose_harmonics(cylinder_profile(), sweep)
    assert choice.harmonics == 34
    assert "no relative maximum" in choice.ground


def test_with_noise_the_first_relative_maximum_is_chosen():
    profile = noisy(bell(20_000, 3000))
    sweep = sweep_harmonics(profile, NfgSettings())
    choice = choose_harmonics(profile, sweep)
    curve = sweep.nfg[(sweep.harmonics >= 8) & (sweep.harmonics <= choice.harmonics + 1)]
    assert "is the first relative maximum" in choice.ground
    assert list(np.sign(np.diff(curve))) == [1] * (len(curve) - 2) + [-1]


def test_random_cylinders_and_spheres_get_their_depth_and_an_honest_range():
    scores = trials.scores(map(trials.compact, range(30)))
    assert np.median(scores["refined"]) < 0.06
    assert (scores["holds"] * (scores["width"] <= 0.4)).mean() >= 0.8
    assert np.median(scores["euler"]) < 0.12
    assert scores["away"].max() < 0.1
    assert (scores["count"] == 1).all()


@pytest.mark.parametrize(
    "trial",
    [
        trials.compact(0, on_grid=True),
        trials.magnetic(1, on_grid=True),
        trials.magnetic(2),
        trials.magnetic(3, unit=""),
    ],
    ids=["sphere under a grid", "dipole under a grid", "dipole under a profile", "dipole without a unit"],
)
def test_grids_and_magnetic_fields_give_their_one_source(trial):
    ((source, _),) = trials.listed(trial.field)
    assert abs(source.place - trial.place) < 0.1 * trial.depth
    assert source.depth_m == pytest.approx(trial.depth, rel=0.06)
    assert source.depth_low_m < trial.depth < source.depth_high_m


def test_euler_alone_is_exact_for_a_clean_cylinder_and_sphere():
    for field, depth, index in ((cylinder_profile(), 2000, 1), (sphere_grid(nodes=41), 3000, 2)):
        (source,) = find_sources(field)
        assert (source.euler_depth_m, source.euler_index) == (pytest.approx(depth, rel=0.01), index)


def test_the_nfg_depth_is_the_sections_at_the_chosen_n():
    profile = cylinder_profile()
    ((_, high),) = with_highs(profile, NfgSettings(25), find_sources(profile))
    assert (high.harmonics, high.depth_m) == (25, pytest.approx(2580, rel=0.005))


def test_sign_size_and_trend_change_no_source():
    profile = noisy(bell(17_000, 2000))
    (plain,), (changed,) = (
        find_sources(profile),
        find_sources(replace(profile, value=5e4 - 300 * profile.value + X / 9)),
    )
    assert (changed.depth_m, changed.amplitude) == pytest.approx((plain.depth_m, -300 * plain.amplitude), rel=1e-3)


@pytest.mark.parametrize(
    ("value", "places"),
    [
        (0 * X, []),
        (bell(-500, 2000), []),
        (2 * bell(0, 2500) + bell(22_000, 2000), [22_000]),
        (bell(20_000, 2000) + 0.5 * (X == 8000), [20_000]),
        (bell(17_000, 2000) + 2 * (X / 2e4 - 1) ** 2, [17_000]),
        (np.where(np.abs(X - 22_000) < 1100, np.nan, bell(20_000, 2000)), [20_000]),
        (0.4 * bell(12_000, 2000) - bell(27_000, 2000), [27_000, 12_000]),
        (bell(18_500, 2000) + 0.8 * bell(21_500, 2000), [18_500, 21_500]),
    ],
    ids=["noise", "cut by an edge", "edge and source", "spike", "curved regional", "gap", "two apart", "two close"],
)
def test_only_real_sources_are_listed_strongest_first(value, places):
    sources = [source for source, _ in trials.listed(noisy(value))]
    assert [each.easting_m for each in sources] == pytest.approx(places, abs=200)
    assert all(each.depth_low_m < 2000 < each.depth_high_m for each in sources)


def test_a_wide_body_is_told_from_a_compact_one_or_else_the_doubt_is_stated():
    preset = PRESETS["dry-anticline"]
    (clean,), (blurred,) = (find_sources(measured(preset.bodies, preset.layout, noise, 1)) for noise in (0, 0.003))
    assert clean.depth_low_m < 1920 < clean.depth_high_m
    assert blurred.depth_low_m > 2000
    assert blurred.wide_depth_m == pytest.approx(1920, rel=0.25)


def test_five_bodies_give_five_sources_in_their_places():
    preset = PRESETS["five-bodies"]
    listed = trials.listed(measured(preset.bodies, preset.layout, 0.002))
    depths = {
        -10_000: (950, 1050),
        5000 + 10_000j: (1900, 2100),
        -5000 - 10_000j: (1900, 2100),
        0: (1000, 2500),
        10_000: (1500, 2000),
    }
    assert len(listed) == 5
    for place, (top, base) in depths.items():
        (source,) = (each for each, _ in listed if abs(each.place - place) < 150)
        assert top < source.depth_m < base
