import numpy as np
import pytest

from core.inversion.occam import Problem, occam
from core.mt.layered import impedance_and_sensitivity
from tests.builders import EARTH, PERIODS

THICKNESS = np.geomspace(3, 600, 29)


def mt_problem(stated_error):
    def linearise(model, thickness=THICKNESS):
        z, sensitivity = impedance_and_sensitivity(np.exp(model), thickness, PERIODS)
        return np.r_[np.log(z).real, np.log(z).imag], np.r_[sensitivity.real, sensitivity.imag]

    data = linearise(np.log(EARTH[0]), EARTH[1])[0] + np.random.default_rng(0).normal(0, 0.01, 2 * len(PERIODS))
    return Problem(data, np.full(len(data), stated_error), lambda model: linearise(model)[0], linearise)


def test_the_model_does_not_depend_on_the_start():
    low, high = (occam(mt_problem(0.012), np.full(30, np.log(start))) for start in (3, 2000))
    assert (low.rms, high.rms) == pytest.approx((1, 1), abs=0.011)
    np.testing.assert_allclose(low.log_resistivity, high.log_resistivity, atol=0.05)


def test_a_looser_target_gives_a_smoother_model():
    tight, loose = (occam(mt_problem(0.012), np.full(30, 4.0), target) for target in (1, 3))
    assert loose.rms == pytest.approx(3, rel=0.011)
    assert np.sum(np.diff(loose.log_resistivity) ** 2) < 0.7 * np.sum(np.diff(tight.log_resistivity) ** 2)


def test_an_unreachable_target_is_admitted_and_still_gives_a_sane_model():
    solution = occam(mt_problem(0.002), np.full(30, 4.0))
    assert not solution.reached_target
    assert 3.5 < solution.rms < 5.5
    assert np.ptp(solution.log_resistivity) < np.log(100)
