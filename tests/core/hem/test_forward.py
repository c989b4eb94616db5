import numpy as np
import pytest

from core.hem.apparent import apparent_half_space
from core.hem.forward import ppm_and_jacobian
from core.hem.system import PRESETS, CoilPair
from tests.em_experiments import hem_reference_errors, ppm_over, readings_over, vertical_coplanar_errors

EVERY_KIND = tuple(CoilPair(hertz, kind, 8.0, "", "", 1) for hertz in (9e4, 400, 6e3) for kind in ("HCP", "CX", "VCP"))


def test_the_reference_table_is_met_to_a_tenth_of_a_percent():
    errors = hem_reference_errors()
    assert len(errors) == 2 * 154
    assert errors.max() < 1


def test_vertical_coplanar_coils_agree_with_empymod_even_as_low_as_half_their_separation():
    assert vertical_coplanar_errors().max() < 1


@pytest.mark.parametrize("height", [4.0, 30.0])
def test_a_perfect_conductor_gives_the_field_of_an_image(height):
    a = 2 * height / 8
    flat, upright = (2 * a**2 - 1) / (1 + a**2) ** 2.5, 1 / (1 + a**2) ** 1.5
    inphase = ppm_over(EVERY_KIND[:3], [1e-9], height=height)[::2]
    np.testing.assert_allclose(
        inphase, 1e6 * np.array([flat, (flat - upright) / 2, upright]), rtol=1e-3, atol=30 / height
    )


def test_the_jacobian_is_that_of_finite_differences():
    thickness, model = np.geomspace(0.5, 40, 11), np.random.default_rng(0).uniform(0, 7, 12)
    steps = 1e-4 * np.vstack([np.zeros(12), np.eye(12), -np.eye(12)])
    ppm, jacobian = ppm_and_jacobian(EVERY_KIND, np.full(25, 28.0), thickness, np.exp(model + steps))
    np.testing.assert_allclose(jacobian[0], (ppm[1:13] - ppm[13:]).T / 2e-4, rtol=1e-4, atol=1e-4)


@pytest.mark.parametrize("resistivity", [0.3, 8.0, 150.0])
def test_the_quick_look_gives_back_a_half_space_and_the_depth_of_its_cover(resistivity):
    pairs = (*PRESETS["RESOLVE"][1:], CoilPair(3005, "VCP", 21.4, "", "", 1))
    readings = readings_over([([resistivity], []), ([1e9, resistivity], [12.0])], pairs, (1.0, 0.0), seed=None)
    for pair in range(len(pairs)):
        apparent, depth = apparent_half_space(readings, pair)
        np.testing.assert_allclose(apparent, resistivity, rtol=0.01)
        np.testing.assert_allclose(depth, [0, 12], atol=0.2)


def test_the_quick_look_is_blank_for_noise_and_for_missing_values():
    readings = readings_over([([30.0], [])] * 4, errors=(5.0, 10.0), seed=None)
    readings.ppm[:3, 0] = np.nan, -20, 2
    assert np.isnan(apparent_half_space(readings, 0)[0]).tolist() == [True, True, True, False]
