import numpy as np
import pytest
from scipy.optimize import minimize

from core.inversion.occam import occam
from core.inversion.penalty import roughness
from core.mt.layered import impedance_and_sensitivity
from tests.builders import EARTH, PERIODS

THICKNESS = np.geomspace(3, 600, 29)


def linearise(model, thickness=THICKNESS):
    z, sensitivity = impedance_and_sensitivity(np.exp(model), thickness, PERIODS)
    return np.r_[np.log(z).real, np.log(z).imag], np.ascontiguousarray(np.r_[sensitivity.real, sensitivity.imag])


def invert(stated_error, start, target=1.0):
    def respond(data, model):
        predicted, jacobian = linearise(model)
        return (data - predicted) / stated_error, jacobian / stated_error

    data = linearise(np.log(EARTH[0]), EARTH[1])[0] + np.random.default_rng(0).normal(0, 0.01, 2 * len(PERIODS))
    return occam(respond, data, np.full(30, float(start)), roughness(30), target, 30)


def test_the_model_does_not_depend_on_the_start():
    low, high = (invert(0.012, np.log(start)) for start in (3, 2000))
    assert (low.rms, high.rms) == pytest.approx((1, 1), abs=0.011)
    np.testing.assert_allclose(low.log_resistivity, high.log_resistivity, atol=0.05)


def test_no_smoother_model_fits_as_a_general_optimiser_finds():
    solution = invert(0.012, 4)
    data = linearise(solution.log_resistivity)[0] + 0.012 * solution.residual
    fits = {"type": "ineq", "fun": lambda model: solution.rms**2 - np.mean(((data - linearise(model)[0]) / 0.012) ** 2)}
    best = minimize(lambda model: np.sum(np.diff(model) ** 2), np.full(30, 3.5), constraints=fits, method="SLSQP")
    assert np.sum(np.diff(solution.log_resistivity) ** 2) == pytest.approx(best.fun, rel=0.02)


def test_a_looser_target_gives_a_smoother_model():
    tight, loose = (invert(0.012, 4, target) for target in (1, 3))
    assert loose.rms == pytest.approx(3, rel=0.011)
    assert np.sum(np.diff(loose.log_resistivity) ** 2) < 0.7 * np.sum(np.diff(tight.log_resistivity) ** 2)


def test_an_unreachable_target_is_admitted_and_still_gives_a_sane_model():
    solution = invert(0.002, 4)
    assert not solution.reached_target
    assert 3.5 < solution.rms < 5.5
    assert np.ptp(solution.log_resistivity) < np.log(100)
