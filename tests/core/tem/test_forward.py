import numpy as np
import pytest
from scipy.special import gammainc

from core.tem.forward import TemForward
from core.tem.sounding import Gates, Loop, late_time_resistivity
from tests.builders import EARTH, LOOP
from tests.experiments import central_loop_errors, coincident_loop_errors

TIME = np.logspace(-5, -3, 9)


def step_response(time):
    return TemForward(LOOP, Gates.after_one_pulse(time, 0.0), EARTH[1]).voltage(EARTH[0])


def test_central_loops_match_the_reference_table():
    errors = central_loop_errors()
    assert len(errors) == 798
    assert errors.max() < 0.005


def test_the_coincident_loop_matches_empymod():
    assert coincident_loop_errors().max() < 0.005


@pytest.mark.parametrize(
    "loop", [LOOP, Loop("coincident", 50.0, 50.0), Loop("central", 30.0, 90.0), Loop("coincident", 20.0, 80.0)]
)
def test_a_half_space_comes_back_at_late_times(loop):
    time = np.array([0.01, 0.1])
    voltage = TemForward(loop, Gates.after_one_pulse(time, 0.0), np.empty(0)).voltage(np.array([300.0]))
    np.testing.assert_allclose(late_time_resistivity(loop, time, voltage), 300, rtol=1e-3)


def test_a_coincident_loop_starts_as_a_line_current_on_any_ground():
    # Early on, the voltage per metre of wire is μ0/(4πt), whatever the resistivity.
    loop, time = Loop("coincident", 400.0, 400.0), np.array([1e-6])
    voltage = TemForward(loop, Gates.after_one_pulse(time, 0.0), np.empty(0)).voltage(np.array([1.0]))
    assert voltage[0] * loop.area_m2 / 1600 == pytest.approx(1e-7 / time[0], rel=0.01)


@pytest.mark.parametrize("time", [np.array([1e-5]), np.array([1e-5, 3e-5]), np.logspace(-6, 0, 13)])
@pytest.mark.parametrize(("side", "resistivity"), [(400.0, 1.0), (100.0, 0.3), (20.0, 100.0)])
def test_half_spaces_match_the_closed_form_from_the_earliest_to_the_latest_times(time, side, resistivity):
    radius = side / 2 / np.cos((np.arange(400) + 0.5) * np.pi / 1600)
    circles = 3 * resistivity / radius**3 * gammainc(2.5, 1e-7 * np.pi * radius**2 / (resistivity * time[:, None]))
    forward = TemForward(Loop("central", side, side), Gates.after_one_pulse(time, 0.0), np.empty(0))
    np.testing.assert_allclose(forward.voltage(np.array([resistivity])), circles.mean(axis=1), rtol=0.005)


def test_a_ramp_averages_the_step_response():
    node, weight = np.polynomial.legendre.leggauss(20)
    steps = step_response((TIME[:, None] + 5e-5 * (node + 1) / 2).ravel()).reshape(len(TIME), -1)
    ramped = TemForward(LOOP, Gates.after_one_pulse(TIME, 5e-5), EARTH[1]).voltage(EARTH[0])
    np.testing.assert_allclose(ramped, steps @ weight / 2, rtol=1e-4)


def test_a_repeated_waveform_sums_the_earlier_pulses():
    on, half_cycle = np.full(9, 1e-3), np.full(9, 2e-3)
    pulses = [
        (-1) ** k * (step_response(TIME + k * half_cycle) - step_response(TIME + k * half_cycle + on))
        for k in range(60)
    ]
    repeated = TemForward(LOOP, Gates(TIME, np.zeros(9), on, half_cycle), EARTH[1]).voltage(EARTH[0])
    np.testing.assert_allclose(repeated, sum(pulses), rtol=2e-3)
    assert repeated[-1] < 0.9 * step_response(TIME)[-1]


@pytest.mark.parametrize("array", ["central", "coincident"])
def test_the_jacobian_matches_finite_differences(array):
    forward = TemForward(Loop(array, 80.0, 80.0), Gates.after_one_pulse(TIME, 1e-5), np.geomspace(3, 60, 9))
    resistivity = 10 ** np.random.default_rng(0).uniform(0.5, 3, 10)
    voltage, jacobian = forward.voltage_and_jacobian(resistivity)
    steps = np.exp(1e-3 * np.eye(10))
    differences = (
        np.array([forward.voltage(resistivity * each) - forward.voltage(resistivity / each) for each in steps]) / 2e-3
    )
    np.testing.assert_allclose(jacobian / voltage[:, None], (differences / voltage).T, atol=2e-4)
