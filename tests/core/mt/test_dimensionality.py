from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from core.formats.detect import read_file
from core.formats.mt_tables import dimensionality_table
from core.mt.dimensionality.classes import (
    BAHR_CLASSES,
    WAL_CLASSES,
    ClassThresholds,
    bahr_class,
    class_names,
    wal_class,
)
from core.mt.dimensionality.invariants import STRIKES, invariants_of
from core.mt.dimensionality.quantities import polar_diagram, quantity_of
from core.mt.dimensionality.verdict import decades_of, verdicts_of
from core.mt.responses import folded_phase, response
from core.mt.rotation import rotate
from core.mt.stack import stack_of
from core.mt.station import Transfer
from tests.builders import (
    blocks_survey,
    column_of,
    complex_noise,
    groom_bailey,
    layered_station,
    random_station,
    rows_of,
    station_of,
    turn,
)

A, B = 10 * np.exp(1j * np.radians(60)), 4 * np.exp(1j * np.radians(30))
THREE_D = groom_bailey(A, B, 30, 20, 30) + 0.4 * np.exp(1j * np.radians(130)) * np.eye(2)
LIMITS = ClassThresholds()


def invariants(impedance, error=0.0):
    transfer = Transfer(impedance + 0j, np.full(impedance.shape, error), np.zeros(len(impedance)))
    return invariants_of(stack_of([replace(station_of(impedance), impedance=transfer)]))


def apart(first, second, repeat):
    return np.abs((first - second + repeat / 2) % repeat - repeat / 2)


@pytest.mark.parametrize(
    ("impedance", "wal", "bahr"),
    [
        (groom_bailey(A, A, 0), "1D", "1D"),
        (groom_bailey(A, B, 30), "2D", "2D"),
        # A twist alone keeps S1 in phase with D2, and D1 with S2, so μ is zero.
        (groom_bailey(A, B, 30, 20), "3D/2Dtwist", "3D/1D"),
        (groom_bailey(A, B, 30, 90), "3D/2Ddiag", None),
        (groom_bailey(A, B, 30, 20, 30), "3D/2D", "3D/2D"),
        (groom_bailey(A, 0.3 * A, 30, 20, 10), "3D/1D2D", "3D/1D"),
        (THREE_D, "3D", "3D/2D"),
        (groom_bailey(A, B, 30) + 1.3j * np.eye(2), "3D", "3D"),
    ],
)
def test_each_test_vector_reaches_its_class(impedance, wal, bahr):
    found = invariants(impedance)
    assert class_names(wal_class(found, LIMITS), WAL_CLASSES) == [wal]
    # A twist of 90° leaves D2 at zero, and Bahr's ratios without meaning.
    assert class_names(bahr_class(found, LIMITS), BAHR_CLASSES) == [bahr] or bahr is None


def test_a_distorted_2d_tensor_has_the_published_invariants_and_its_strike():
    value = invariants(groom_bailey(A, B, 30, 20, 30)).value
    found = [abs(value[f"wal_{name}"].item()) for name in ("i3", "i4", "i5", "i6", "i7", "q")]
    np.testing.assert_allclose(found, [0.602, 0.800, 0.912, 0.239, 0, 0.276], atol=6e-4)
    found = [value[name].item() for name in ("bahr_strike", "pt_phimin", "pt_phimax", "pt_beta", "bahr_eta")]
    np.testing.assert_allclose([*found, value["pt_azimuth"].item() % 90], [30, 30, 60, 0, 0, 30], atol=1e-6)


def test_swift_strike_and_ellipticity_agree_with_a_search():
    station, angles = random_station(4), np.arange(0, 90, 0.05)
    value = invariants_of(stack_of([station])).value
    for row, z in enumerate(station.impedance.value):
        turned = np.array([turn(each).T @ z @ turn(each) for each in angles])
        best = np.argmin(np.abs(turned[:, 0, 0]) ** 2 + np.abs(turned[:, 1, 1]) ** 2)
        (xx, xy), (yx, yy) = turned[best]
        assert apart(value["swift_strike"][0, row], angles[best], 90) < 0.03
        assert value["swift_ellipticity"][0, row] == pytest.approx(abs(xx - yy) / abs(xy + yx), abs=1e-3)
        np.testing.assert_allclose(polar_diagram(z, 0, angles), np.abs([turned[:, 0, 1], turned[:, 0, 0]]))


@given(st.integers(0, 10_000), st.floats(-400, 400))
def test_invariants_and_directions_from_north_survive_any_rotation(seed, angle):
    station = random_station(seed)
    before, after = (invariants_of(stack_of([each])).value for each in (station, rotate(station, angle)))
    for name in before:
        if name in STRIKES:
            assert apart(before[name], after[name], STRIKES[name]).max() < 1e-6, name
        else:
            np.testing.assert_allclose(after[name], before[name], rtol=1e-7, atol=1e-9, err_msg=name)


@given(st.integers(0, 10_000), st.lists(st.floats(-5, 5), min_size=4, max_size=4))
def test_no_real_distortion_moves_the_phase_tensor(seed, numbers):
    distortion, impedance = np.reshape(numbers, (2, 2)), random_station(seed).impedance.value
    assume(abs(np.linalg.det(distortion)) > 0.05)
    before, after = invariants(impedance).value, invariants(distortion @ impedance).value
    for name in ("pt_phimin", "pt_phimax", "pt_beta", "pt_azimuth"):
        assert apart(before[name], after[name], 180).max() < 1e-6, name


def test_propagated_errors_agree_with_monte_carlo():
    impedance, error = groom_bailey(A, B, 30, 15, 10) + 1.5j * np.eye(2), np.array([[0.02, 0.05], [0.03, 0.01]])
    trials = invariants(impedance + error * complex_noise(np.random.default_rng(0), (20_000, 2, 2))).value
    for name, stated in invariants(impedance, error).error.items():
        assert stated.item() == pytest.approx(trials[name].std(), rel=0.04), name


def test_missing_elements_and_errors_give_no_numbers():
    impedance = np.repeat(THREE_D, 2, axis=0)
    impedance[0, 0, 0] = np.nan
    found = invariants(impedance, np.nan)
    assert all(np.isnan(each[0, 0]) and np.isfinite(each[0, 1]) for each in found.value.values())
    assert all(np.isnan(each).all() for each in found.error.values())
    assert class_names(wal_class(found, LIMITS), WAL_CLASSES) == ["", "3D"]
    assert class_names(wal_class(invariants(groom_bailey(A, A, 0), 20.0), LIMITS), WAL_CLASSES) == ["undetermined"]


def test_every_reference_table(field_data):
    compared = 0
    for summary in (field_data / "mt").glob("*/reference/stations.csv"):
        for row in (each for each in rows_of(summary.read_bytes()) if each["table"]):
            stations = read_file(row["file"], (summary.parents[1] / row["file"]).read_bytes()).stations
            (station,) = (each for each in stations if each.name == row["station"])
            table, rows = dimensionality_table([station], LIMITS), rows_of((summary.parent / row["table"]).read_bytes())
            for name in (*(f"wal_i{number}" for number in range(1, 8)), "wal_q", "pt_phimin", "pt_phimax", "pt_beta"):
                wanted = column_of(rows, f"{name}_i1i2" if name in ("wal_i7", "wal_q") else name)
                np.testing.assert_allclose(
                    table[name], wanted, 1e-5, 1e-4 if "pt" in name else 1e-6, err_msg=row["file"]
                )
            from_north = column_of(rows, "pt_azimuth") + station.impedance.azimuth_deg
            assert not (apart(table["pt_azimuth"], from_north, 180) > 1e-3).any()
            compared += np.isfinite(from_north).sum()
    assert compared > 3000


@pytest.mark.parametrize("strike", [25, 115])
def test_the_verdict_finds_the_strike_that_the_arrows_support(strike):
    random = np.random.default_rng(1)
    stations = blocks_survey(
        strike, random.uniform(-25, 25, 30), random.uniform(-30, 30, 30), noise=0.01, random=random
    )
    (verdict,) = verdicts_of(stack_of(list(stations.values())), [(10, 100)], LIMITS)
    assert (verdict.strike.mean_deg, verdict.arrow_strike_deg) == pytest.approx((25, strike), abs=1)
    assert verdict.class_counts.get("3D", 0) <= 3
    assert verdict.shares_under["beta"] > 0.95
    assert f"the arrows support {strike}°" in verdict.sentence


def test_over_layers_the_verdict_is_1d_without_a_strike():
    random = np.random.default_rng(2)
    z = np.nan_to_num(layered_station().impedance.value)
    size = np.abs(z[:, :1, 1:]) * np.ones((2, 2))
    noisy = [Transfer(z + 0.03 * size * complex_noise(random, z.shape), 0.03 * size, np.zeros(37)) for _ in range(9)]
    stack = stack_of([replace(layered_station(), impedance=each) for each in noisy])
    for verdict in verdicts_of(stack, [*decades_of(stack.span), stack.span], LIMITS):
        assert verdict.sentence.startswith("Mostly 1D")
        assert "Strike is undetermined" in verdict.sentence


def test_sections_interpolate_but_never_across_a_gap_or_past_the_ends():
    period = np.array([1, 2, 4, 100, 200, 400.0])
    station = layered_station((np.array([50.0]), np.array([])), period=period)
    station.impedance.value[4] = np.nan
    stack = stack_of([station, layered_station()]).at(np.array([0.9, 1, 3, 20, 100, 150, 400, 500]))
    resistivity = quantity_of(stack, "rho_xy", 0, LIMITS)[0]
    np.testing.assert_allclose(resistivity, [np.nan, 50, 50, np.nan, 50, np.nan, 50, np.nan])


@pytest.mark.parametrize("component", ["xx", "xy", "yx", "yy", "average", "determinant"])
def test_a_section_shows_what_the_curves_show(component):
    station = random_station(1, azimuth=40.0)
    curve, stack = response(rotate(station, 15), component), stack_of([station])
    np.testing.assert_allclose(quantity_of(stack, f"rho_{component}", 15, LIMITS)[0], curve.resistivity)
    np.testing.assert_allclose(quantity_of(stack, f"phase_{component}", 15, LIMITS)[0], folded_phase(curve, component))
    np.testing.assert_allclose(
        quantity_of(stack, "ty_im", 15, LIMITS)[0], rotate(station, 15).tipper.value[:, 0, 1].imag
    )
