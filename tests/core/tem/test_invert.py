from dataclasses import replace

import numpy as np
import pytest

from core.tem.invert import TemSettings, invert_sounding, invert_soundings
from core.tem.masking import usable_gates
from core.tem.sounding import Loop
from tests.builders import layered_sounding
from tests.em_experiments import TEM_SETS, read, soda_lakes_against_published


@pytest.mark.parametrize("array", ["central", "coincident"])
def test_a_buried_conductor_is_found_with_its_conductance(array):
    model = invert_sounding(
        layered_sounding(loop=Loop(array, 100.0, 100.0), random=np.random.default_rng(1)), TemSettings()
    )
    conductance = np.interp(250, model.top_m[1:], np.cumsum(np.diff(model.top_m) / model.resistivity[:-1]))
    assert model.rms == pytest.approx(1, abs=0.15)
    assert 30 < model.top_m[model.resistivity.argmin()] < 150
    assert conductance == pytest.approx(30 / 60 + 120 / 8 + 100 / 150, rel=0.1)


def test_a_half_space_needs_no_structure():
    model = invert_sounding(layered_sounding((np.array([40.0]), np.empty(0))), TemSettings())
    np.testing.assert_allclose(model.resistivity, 40, rtol=0.02)


def test_conductive_ground_is_seen_less_deeply():
    shallow, deep = (
        invert_sounding(layered_sounding((np.array([rho]), np.empty(0))), TemSettings()).doi_m for rho in (4.0, 400.0)
    )
    assert deep / shallow == pytest.approx(10, rel=0.2)


def test_saturated_negative_and_noisy_gates_are_masked():
    sounding = layered_sounding()
    sounding.voltage[:4] = sounding.voltage[3]
    sounding.voltage[[12, 25]] *= -1
    sounding.voltage_error[26] = sounding.voltage[26]
    sounding.rejected[15] = True
    assert np.flatnonzero(~usable_gates(sounding)).tolist() == [0, 1, 2, 3, 12, 15, *range(25, 31)]


def test_a_hopeless_sounding_gives_a_reason_and_stops_no_other():
    good = layered_sounding()
    reason, absurd, model = invert_soundings(
        [replace(good, voltage=-good.voltage), replace(good, voltage=1e12 * good.voltage), good], TemSettings()
    )
    assert "only 0 of its 31 gates" in reason
    assert isinstance(absurd, str) or not absurd.reached_target
    assert model.reached_target


@pytest.mark.parametrize("cover", [60.0, 110.0, 170.0])
def test_a_sharp_conductor_under_a_resistor_is_fitted_with_all_its_gates(cover):
    earth = np.array([600.0, 2.0]), np.array([cover])
    model = invert_sounding(
        layered_sounding(earth, Loop("central", 40.0, 40.0), np.random.default_rng(4)), TemSettings()
    )
    assert model.rms < 1.2
    assert model.used.all()


def test_a_spike_is_masked_unless_the_user_wants_it_and_a_curve_wrong_throughout_keeps_its_misfit():
    sounding = layered_sounding(random=np.random.default_rng(1))
    sounding.voltage[14] *= 1.6
    model, forced = (invert_sounding(replace(sounding, used_by_hand=each), TemSettings()) for each in ((), (14,)))
    assert (np.flatnonzero(~model.used).tolist(), model.reached_target) == ([14], True)
    assert forced.used[14]
    assert forced.rms > 2
    ragged = replace(sounding, voltage=sounding.voltage * (1 + 0.15 * (-1) ** np.arange(31)))
    assert invert_sounding(ragged, TemSettings()).rms > 5


def test_soft_saturation_and_the_approach_to_a_sign_reversal_are_masked():
    sounding = layered_sounding()
    sounding.voltage[:5] = 3 * sounding.voltage[4] * np.linspace(1, 0.9, 5)
    sounding.voltage[:] -= 1.1 * sounding.voltage[25]
    assert np.flatnonzero(usable_gates(sounding)).tolist() == list(range(6, 22))


def test_the_users_choice_stands_above_the_rules_but_cannot_use_a_negative_gate():
    sounding = layered_sounding()
    sounding.rejected[3], sounding.voltage[9] = True, -1e-9
    chosen = replace(sounding, used_by_hand=(3, 9), masked_by_hand=(20,))
    assert np.flatnonzero(~usable_gates(chosen)).tolist() == [9, 20]


@pytest.mark.parametrize("name", TEM_SETS)
def test_every_real_set_fits_with_its_default_masks(field_data, name):
    soundings = read(field_data / TEM_SETS[name]).soundings
    results = invert_soundings(soundings[:: 1 + len(soundings) // 10], TemSettings())
    assert np.median([each.rms for each in results if not isinstance(each, str)]) < 1.3
    assert all("negative" in each for each in results if isinstance(each, str))


def test_soda_lakes_has_about_the_published_conductance(field_data):
    for rms, _, ratio in soda_lakes_against_published(field_data).values():
        assert rms < 1.1
        assert ratio == pytest.approx(1, abs=0.3)
