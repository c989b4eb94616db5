from dataclasses import replace

import numpy as np
import pytest

from core.tem.invert import TemSettings, invert_sounding, invert_soundings
from core.tem.masking import usable_gates
from core.tem.sounding import Loop
from tests.builders import layered_sounding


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
