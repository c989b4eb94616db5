from dataclasses import replace

import numpy as np
import pytest

from core.hem.invert import REASONS, HemSettings, invert_readings, neighbourhood
from core.inversion.layers import Layers, layer_at
from tests import em_experiments
from tests.em_experiments import ppm_over, readings_over

EARTH = [100.0, 10, 100], [10.0, 20]


def at_depth(models, depth):
    return models.resistivity[:, layer_at(models.top_m, depth)]


def test_the_classic_three_layers_fit_within_ten_iterations_and_forget_the_start():
    low, high = em_experiments.classic_three_layers()
    np.testing.assert_allclose([low.rms**2, high.rms**2], 1, atol=0.025)
    np.testing.assert_allclose(low.resistivity, high.resistivity, rtol=0.05)
    assert (at_depth(low, 20) < 15).all()
    assert (at_depth(low, 2) > 50).all()


def test_the_stated_misfit_is_that_of_the_model_over_the_values_that_are_present():
    readings = readings_over([EARTH])
    readings.ppm[0, [0, 5]] = np.nan, -500
    models = invert_readings(readings, HemSettings(target_rms=1.5))
    residual = (
        readings.ppm - ppm_over(readings.pairs, models.resistivity[0], np.diff(models.top_m))
    ) / readings.error()
    assert models.rms[0] == pytest.approx(np.sqrt(np.mean(np.delete(residual, [0, 5]) ** 2)), rel=1e-4)
    assert models.rms[0] == pytest.approx(1.5, rel=0.02)


def test_a_conductor_deep_under_a_resistor_is_reached():
    earths = [([1500.0, 1.5], [cover]) for cover in (12.0, 21.0, 27.0, 38.0)]
    models = invert_readings(readings_over(earths, errors=(1.0, 1.0), seed=None), HemSettings())
    assert models.rms.max() < 1.02
    assert (at_depth(models, 5) > 10 * at_depth(models, 42)).all()


def test_a_sounding_that_cannot_be_inverted_is_blank_with_a_reason_and_moves_no_other():
    readings = readings_over([EARTH] * 7)
    clean = invert_readings(readings, HemSettings())
    readings.height_m[1:4] = np.nan, -3, 4000
    readings.ppm[4, 1:], readings.ppm[5] = np.nan, 0
    models = invert_readings(readings, HemSettings())
    words = ["", "no height", "not that of a bird", "not that of a bird", "fewer than two", "no signal", ""]
    assert all(
        word in REASONS[code] and bool(code) == bool(word) for word, code in zip(words, models.reason, strict=True)
    )
    assert np.isnan(np.column_stack([models.resistivity, models.rms, models.doi_m])[1:6]).all()
    np.testing.assert_array_equal(models.resistivity[[0, 6]], clean.resistivity[[0, 6]])


def test_a_prior_rules_only_where_the_data_say_nothing():
    readings = readings_over([([2.0], [])], seed=None)
    models = invert_readings(readings, HemSettings(prior=Layers((500.0,))))
    assert models.rms[0] < 1.02
    assert at_depth(models, 4)[0] == pytest.approx(2, rel=0.25)
    assert at_depth(models, 125)[0] > 100
    assert models.doi_m[0] < 80


def test_conductive_ground_and_a_high_bird_both_lessen_the_depth_of_investigation():
    readings = readings_over([([1.0], []), ([30.0], []), ([30.0], [])], errors=(5.0, 10.0), seed=None)
    readings.height_m[2], readings.ppm[2] = 120, ppm_over(readings.pairs, [30.0], height=120.0)
    salty, usual, high = invert_readings(readings, HemSettings()).doi_m
    assert max(salty, high) < 0.7 * usual


def test_smoothing_quiets_the_noise_along_a_line_but_keeps_the_fit_and_does_not_cross_lines():
    readings = readings_over([EARTH] * 60 + [([300.0], [])] * 20, errors=(3.0, 2.0))
    readings = replace(readings, line_number=np.arange(80) // 60, distance_m=5.0 * (np.arange(80) % 60))
    settings = HemSettings(smoothing_m=50, target_rms=1.3)
    plain, smooth = (invert_readings(readings, each) for each in (replace(settings, smoothing_m=0), settings))
    jitter = [np.abs(np.diff(np.log(each.resistivity[:60]), axis=0)).mean() for each in (plain, smooth)]
    assert jitter[1] < 0.5 * jitter[0]
    assert (smooth.rms < 1.05 * np.maximum(plain.rms, 1.3)).all()
    np.testing.assert_allclose(np.median(at_depth(smooth, 20)[60:]), 300, rtol=0.1)
    rows = neighbourhood(readings.distance_m[:60], 30, settings)
    alone = invert_readings(readings.at_rows(rows), settings).resistivity[np.searchsorted(rows, 30)]
    np.testing.assert_allclose(alone, smooth.resistivity[30], rtol=1e-4)


def test_langeoog_fits(field_data):
    readings = em_experiments.coplanar_readings(field_data / em_experiments.FLIGHTS["Langeoog"])
    assert np.mean(invert_readings(readings, HemSettings()).rms ** 2 <= 1.05) >= 0.99


def test_bookpurnong_fits_and_follows_the_published_model(field_data):
    readings = em_experiments.coplanar_readings(field_data / em_experiments.FLIGHTS["Bookpurnong"])
    models = invert_readings(readings, HemSettings())
    assert np.mean(models.rms**2 <= 1.05) >= 0.95
    for correlation, ratio in em_experiments.bookpurnong_against_published(field_data, models).values():
        assert correlation > 0.8
        assert 1 / 1.5 < ratio < 1.5
