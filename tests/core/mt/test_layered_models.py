import numpy as np
import pytest

from core.errors import SondageError
from core.inversion.layers import Layers, layer_at
from core.mt.layered_models.data import RESPONSES, data_of
from core.mt.layered_models.few import as_model, blocked, fit_layers, simplest_layers
from core.mt.layered_models.joint import joint_model
from core.mt.layered_models.smooth import bostick_model, bostick_transform, occam_model
from core.tem.invert import TemSettings, invert_sounding
from tests.builders import EARTH, PERIODS, layered_sounding, layered_station, station_of
from tests.em_experiments import joint_shifts

HALF_SPACE = np.array([40.0]), np.empty(0)


def noisy(**more):
    return layered_station(random=np.random.default_rng(3), **more)


@pytest.mark.parametrize("response", RESPONSES)
def test_a_half_space_comes_back_from_every_response_and_method(response):
    data = data_of(layered_station(HALF_SPACE), response)
    np.testing.assert_allclose(occam_model(data).resistivity, 40, rtol=0.01)
    np.testing.assert_allclose(bostick_transform(data)[1], 40)
    assert bostick_model(data).rms < 1e-6
    assert simplest_layers(data, occam_model(data)) == Layers((40.0,))


def test_the_jacobian_is_that_of_finite_differences():
    data, top, model = data_of(noisy(), "yx"), np.array([0.0, 20, 90, 400]), np.log([50.0, 5, 300, 20])
    steps = [data.respond(top, model - step)[0] - data.respond(top, model + step)[0] for step in 1e-5 * np.eye(4)]
    np.testing.assert_allclose(data.respond(top, model)[1], np.array(steps).T / 2e-5, atol=1e-6)


def test_occam_finds_the_conductance_and_few_layers_find_the_earth():
    data = data_of(noisy(), "average", 0.015)
    smooth = occam_model(data)
    conductance = np.interp(300, smooth.top_m[1:], np.cumsum(np.diff(smooth.top_m) / smooth.resistivity[:-1]))
    assert (smooth.rms, conductance) == pytest.approx((1, 30 / 60 + 120 / 8 + 1), rel=0.05)
    for layers in (simplest_layers(data, smooth), fit_layers(data, Layers((20.0, 20.0, 20.0), (10.0, 300.0)))):
        np.testing.assert_allclose([*layers.resistivity, *layers.thickness_m], np.concatenate(EARTH), rtol=0.06)
    assert as_model(data, blocked(smooth, 1)).rms > 5


def test_the_error_floor_is_a_share_of_the_impedance():
    station, wrong = layered_station(HALF_SPACE, error=0.001), np.array([40 * np.exp(0.2)])
    assert data_of(station, "xy", 0.05).rms_of(np.zeros(1), wrong) == pytest.approx(0.1 / 0.05 / np.sqrt(2))


def test_d_plus_fits_at_least_as_well_as_the_true_earth_and_the_misfit_is_still_that_of_the_measured():
    data, truth = data_of(noisy(), "xy", 0.02), data_of(layered_station(), "xy").log_impedance
    misfits = [np.linalg.norm(data.log_impedance - each) for each in (data.smoothed().log_impedance, truth)]
    assert np.linalg.norm(data.smoothed().log_impedance - truth) < misfits[0] < misfits[1]
    model = occam_model(data, smooth_first=True)
    assert 0.9 < model.rms == data.rms_of(model.top_m, model.resistivity) < 1.3


def test_phases_out_of_the_quadrant_are_left_out_and_a_wrong_sign_is_refused():
    impedance = layered_station().impedance.value
    impedance[-4:] *= np.exp(1.5j)
    assert data_of(station_of(impedance, PERIODS), "xy").period_s.tolist() == PERIODS[:-4].tolist()
    with pytest.raises(SondageError, match="check its signs"):
        data_of(station_of(-impedance, PERIODS), "xy")


def test_the_joint_inversion_finds_the_shift_and_the_true_depths():
    true, found, _ = joint_shifts(6).T
    np.testing.assert_allclose(found, true, rtol=0.06)
    sounding = layered_sounding()
    joint = joint_model(data_of(noisy(shifts=(9, 1)), "xy"), sounding, invert_sounding(sounding, TemSettings()))
    assert joint.model.resistivity[layer_at(joint.model.top_m, 80)] == pytest.approx(8, rel=0.25)


def test_the_joint_inversion_doubts_curves_that_do_not_overlap_or_do_not_agree():
    sounding = layered_sounding()
    alone, late = invert_sounding(sounding, TemSettings()), layered_station(period=np.logspace(1, 3, 12))
    assert "resolves none" in joint_model(data_of(late, "xy"), sounding, alone).doubts[0]
    other = data_of(layered_station((np.array([3.0, 500.0]), np.array([15.0]))), "xy")
    assert "not to be trusted" in " ".join(joint_model(other, sounding, alone).doubts)
