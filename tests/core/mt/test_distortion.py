from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from core.mt.distortion.decompose import DecompositionSettings, decompose, decompose_each_period, local_body
from core.mt.distortion.removal import Distortion, remove_distortion
from core.mt.distortion.study import study
from core.mt.rotation import rotate
from core.mt.stack import stack_of
from core.mt.station import Transfer
from tests.builders import (
    blocks_survey,
    blocks_table,
    complex_noise,
    groom_bailey,
    layered_station,
    real_survey,
    station_of,
    turn,
)
from tests.mt_experiments import decomposition_trials, distorted_survey

TE, TM = blocks_table()["zte"][12], -blocks_table()["ztm"][12]


def with_errors(impedance, error, random=None):
    noise = 0 if random is None else error * complex_noise(random, impedance.shape)
    transfer = Transfer(impedance + noise, np.broadcast_to(error, impedance.shape), np.zeros(len(impedance)))
    return replace(station_of(impedance), impedance=transfer)


def fitted(*stations, **settings):
    return decompose(stack_of(stations), DecompositionSettings(**settings), with_intervals=False)


@pytest.mark.parametrize("method", ["groom-bailey", "smith"])
def test_the_multi_site_fit_recovers_the_angles_with_honest_intervals(method):
    error, interval, reduced = decomposition_trials(8, method=method)
    assert error[..., 0].max() < 1
    assert error[..., 1:].max() < 2
    assert reduced.mean() == pytest.approx(1, abs=0.05)
    assert 0.92 < (error <= interval)[..., 1:].mean() < 0.98


def test_single_sites_strike_intervals_cover_as_often_as_they_claim():
    error, interval, _ = decomposition_trials(8, per_site=True)
    assert 0.91 < (error <= interval)[..., 0].mean() < 0.99


def test_the_methods_agree_where_errors_are_equal():
    random = np.random.default_rng(0)
    size = 0.03 * np.abs(TE)[:, None, None]
    stations = [with_errors(groom_bailey(TE, TM, 62, *random.uniform(-25, 25, 2)), size, random) for _ in range(5)]
    np.testing.assert_allclose(fitted(*stations).angles_deg, fitted(*stations, method="smith").angles_deg, atol=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_no_general_optimiser_from_any_start_fits_noisy_3d_data_better(seed):
    random = np.random.default_rng(seed)
    impedance = groom_bailey(TE[10:13], TM[10:13], *random.uniform(-40, 40, 3)) / np.abs(TE[10:13, None, None])
    error = np.exp(random.normal(-2, 0.8, impedance.shape))
    station = with_errors(impedance + 0.3 * complex_noise(random, impedance.shape), error)

    def residuals(numbers):
        te, tm = numbers[3:].copy().view(complex).reshape(2, 3)
        return ((station.impedance.value - groom_bailey(te, tm, *numbers[:3])) / error).view(float).ravel()

    starts = (np.append(random.uniform(-90, 90, 3), random.normal(size=12)) for _ in range(12))
    best = min(2 * least_squares(residuals, start, x_scale="jac").cost for start in starts)
    assert np.nansum(fitted(station, floor_percent=0).misfit) <= best * (1 + 1e-5)


@pytest.mark.parametrize(
    "held", [{}, {"strike_deg": 130}, {"twist_deg": 12}, {"shear_deg": -33}, {"twist_deg": 12, "shear_deg": -33}]
)
def test_any_angle_can_be_held_in_any_measuring_axes(held):
    station = rotate(with_errors(groom_bailey(TE, 3 * TM, 130, 12, -33), 0.02 * np.abs(TE)[:, None, None]), 71)
    expected = [130, 12, -33] if held.keys() & {"strike_deg", "shear_deg"} else [40, 12, 33]
    np.testing.assert_allclose(fitted(station, **held).angles_deg, [expected], atol=1e-3)
    if held:
        wrong = {name: value + 9 for name, value in held.items()}
        result = fitted(station, **wrong)
        assert result.total_rms > 0.5
        assert set(wrong.values()) <= set(result.angles_deg[0].round(9))


def test_each_period_alone_and_a_band_alone():
    strike = np.where(np.arange(21) < 14, 20, 55)
    impedance = np.vstack([groom_bailey(*each, 10, 20) for each in zip(TE, TM, strike, strict=True)])
    station = with_errors(impedance, 1e-3 * np.abs(TE)[:, None, None])
    single = decompose_each_period(stack_of([station]), DecompositionSettings(floor_percent=0))
    np.testing.assert_allclose(single.angles_deg[9:], [[each, 10, 20] for each in strike[9:]], atol=1e-2)
    assert single.is_undetermined[0]
    np.testing.assert_allclose(fitted(station, band=(station.period_s[14], 1e9)).angles_deg, [[55, 10, 20]], atol=1e-3)


def test_over_1d_ground_strike_is_undetermined_and_stations_without_diagonals_are_blank():
    random, layered = np.random.default_rng(0), np.nan_to_num(layered_station().impedance.value)
    distorted = [(np.eye(2) + 0.3 * random.normal(size=(2, 2))) @ layered for _ in range(12)]
    stations = [with_errors(each, 0.02 * np.linalg.norm(each, axis=2, keepdims=True), random) for each in distorted]
    for per_site in (False, True):
        result = fitted(*stations, layered_station(), per_site=per_site)
        assert np.isnan(result.angles_deg).all()
        assert result.is_undetermined.tolist() == [True] * 12 + [False]
    assert np.isfinite(fitted(*stations, strike_deg=10).angles_deg).all()


def test_the_arrows_settle_which_direction_is_te():
    for strike in (35, 125):
        assert study(
            stack_of(list(blocks_survey(strike).values())), DecompositionSettings(), False
        ).arrow_strike_deg == pytest.approx(strike)


def test_a_2d_distorter_gives_its_own_strike_and_anisotropy():
    distortion = turn(75) @ np.diag([1.5, 0.5]) @ turn(75).T
    result = fitted(with_errors(distortion @ groom_bailey(TE, TM, 20), 0.02 * np.abs(TE)[:, None, None]))
    np.testing.assert_allclose(np.ravel(local_body(result.angles_deg, result.intervals_deg)), [75, 0.5], atol=1e-3)
    assert np.isnan(local_body(np.array([[20.0, 15, 5]]), np.zeros((1, 3)))).all()


def test_regional_impedances_are_the_true_ones_with_errors_that_agree_with_monte_carlo():
    random, error = np.random.default_rng(0), np.array([[0.3, 0.1], [0.2, 0.5]])
    clean = np.repeat(groom_bailey(20 + 15j, 8 + 9j, 50, 15, -28), 20_000, axis=0)
    regional = remove_distortion(with_errors(clean, error, random), Distortion(50, 15, -28, "Smith", 0)).impedance
    np.testing.assert_allclose(regional.value.mean(axis=0), [[0, 20 + 15j], [-8 - 9j, 0]], atol=0.02)
    np.testing.assert_allclose(
        regional.value.real.std(axis=0)[[0, 1], [1, 0]], regional.error[0, [0, 1], [1, 0]], rtol=0.02
    )
    assert regional.common_azimuth_deg == 50


def test_the_bootstrap_is_seeded():
    stack = stack_of(list(distorted_survey(np.random.default_rng(3))[0].values())[:4])
    np.testing.assert_array_equal(*(decompose(stack, DecompositionSettings()).intervals_deg for _ in range(2)))


@pytest.mark.parametrize("line", ["central", "northeast"])
@pytest.mark.parametrize("method", ["groom-bailey", "smith"])
def test_east_tennant_strikes_agree_with_the_phase_tensor(field_data, line, method):
    stack = stack_of(list(real_survey(field_data, f"east-tennant-{line}").values()))
    found = study(stack, DecompositionSettings(method, (10, 100)), with_intervals=False)
    assert abs(found.strike.mean_deg - found.phase_tensor.mean_deg) < found.phase_tensor.spread_deg / 2


def test_a_held_twist_cannot_drive_the_shear_past_45_degrees():
    station = with_errors(groom_bailey(TE, TM, 30, 5, 10), 0.02 * np.abs(TE)[:, None, None])
    assert abs(fitted(station, twist_deg=85, strike_deg=30).angles_deg[0, 2]) < 45
