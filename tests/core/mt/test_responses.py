import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.mt.layered import bostick_depth, impedance_and_sensitivity, layered_impedance
from core.mt.responses import folded_phase, response
from core.mt.rotation import rotate
from core.mt.static_shift import Shift, remove_shift
from tests.builders import EARTH, PERIODS, assert_same_station, layered_station, random_station, station_of

angles = st.floats(-720, 720)


@pytest.mark.parametrize(("component", "phase"), [("xy", 45), ("yx", -135), ("average", 45)])
def test_a_half_space_comes_back_at_every_period(component, phase):
    curve = response(layered_station((np.array([250.0]), np.empty(0))), component)
    np.testing.assert_allclose(curve.resistivity, 250)
    np.testing.assert_allclose(curve.phase_deg, phase)
    np.testing.assert_allclose(folded_phase(curve, component), 45)


def test_a_layer_on_a_perfect_conductor_is_sensed_at_its_thickness():
    period = np.array([100.0])
    curve = response(layered_station((np.array([1e3, 1e-12]), np.array([700.0])), period=period), "xy")
    assert bostick_depth(curve.resistivity, period)[0] == pytest.approx(700, rel=1e-4)


def test_a_thin_sheet_on_an_insulator_has_the_impedance_of_its_conductance():
    z = layered_impedance(np.array([2.0, 1e14]), np.array([100.0]), np.array([10.0]))
    assert abs(z[0]) * 4e-4 * np.pi == pytest.approx(1 / 50, rel=1e-4)


def test_layer_sensitivities_match_finite_differences():
    resistivity, thickness = EARTH
    _, sensitivity = impedance_and_sensitivity(resistivity, thickness, PERIODS)
    for layer, step in enumerate(np.exp(1e-5 * np.eye(3))):
        ratio = layered_impedance(resistivity * step, thickness, PERIODS) / layered_impedance(
            resistivity / step, thickness, PERIODS
        )
        np.testing.assert_allclose(sensitivity[:, layer], np.log(ratio) / 2e-5, atol=1e-8)


def test_a_two_dimensional_tensor_loses_its_diagonal_in_strike_axes():
    # Strike is 30° east of north: E along strike answers H across it.
    along, across = np.array([np.sqrt(3) / 2, 0.5]), np.array([-0.5, np.sqrt(3) / 2])
    z = (3 + 4j) * np.outer(along, across) - (1 + 2j) * np.outer(across, along)
    turned = rotate(station_of(z[None], tipper=np.array([[(0.3 + 0.1j) * across]])), 30)
    np.testing.assert_allclose(turned.impedance.value[0], [[0, 3 + 4j], [-1 - 2j, 0]], atol=1e-12)
    np.testing.assert_allclose(turned.tipper.value[0, 0], [0, 0.3 + 0.1j], atol=1e-12)


@given(angles, angles, angles)
def test_angles_add_whatever_axes_the_data_were_in(stored, first, second):
    station = random_station(1, azimuth=stored)
    twice, once = rotate(rotate(station, first), second), rotate(station, second)
    np.testing.assert_allclose(twice.impedance.value, once.impedance.value, atol=1e-9)
    assert twice.impedance.common_azimuth_deg == second


@given(angles, st.sampled_from(["average", "determinant"]))
def test_invariants_survive_rotation(angle, component):
    station = random_station(2)
    before, after = response(station, component), response(rotate(station, angle), component)
    np.testing.assert_allclose(after.resistivity, before.resistivity)


@pytest.mark.parametrize("component", ["xy", "average", "determinant"])
def test_propagated_errors_match_the_scatter_of_noisy_copies(component):
    random = np.random.default_rng(0)
    z = np.tile([[3 + 1j, 10 + 8j], [-6 - 7j, 2 - 2j]], (20_000, 1, 1))
    noisy = z + 0.02 * np.abs(z) * (random.standard_normal(z.shape) + 1j * random.standard_normal(z.shape))
    curve = response(rotate(station_of(noisy, np.ones(len(z))), 35), component)
    # Rotation correlates the elements, which the error of an invariant does not follow.
    stated = response(rotate(station_of(z[:1], np.ones(1)), 35 if component == "xy" else 0), component)
    assert curve.resistivity.std() == pytest.approx(stated.resistivity_error[0], rel=0.03)
    assert curve.phase_deg.std() == pytest.approx(stated.phase_error_deg[0], rel=0.03)


def test_missing_diagonals_allow_quarter_turns_and_nothing_else():
    station = layered_station(shifts=(4.0, 1.0))
    np.testing.assert_allclose(response(rotate(station, 90), "yx").resistivity, response(station, "xy").resistivity)
    assert not rotate(station, 30).impedance.has_data
    assert np.isnan(response(station, "determinant").resistivity).all()


def test_removing_a_shift_moves_resistivity_and_its_error_but_not_phase():
    corrected = remove_shift(layered_station(shifts=(9.0, 0.25)), Shift(9.0, 0.25))
    assert_same_station(corrected, layered_station())


@given(angles)
def test_a_shift_stays_with_the_axes_that_it_was_picked_in(angle):
    station, shift = random_station(3, azimuth=20.0), Shift(4.0, 0.5, 20.0)
    corrected_first, rotated_first = (
        rotate(remove_shift(station, shift), angle),
        remove_shift(rotate(station, angle), shift),
    )
    np.testing.assert_allclose(rotated_first.impedance.value, corrected_first.impedance.value, atol=1e-9)
