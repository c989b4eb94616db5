"""Faults are planted in real stations, by arithmetic of the tests' own."""

from dataclasses import replace

import numpy as np
import pytest

from core.geography import Position
from core.mt.dplus import dplus_fit
from core.mt.fixes import with_fixes
from core.mt.masks import hidden_points, without
from core.mt.quality.findings import QualityThresholds
from core.mt.quality.survey import check_survey
from core.mt.station import Transfer
from tests.builders import assert_same_station, blocks_survey, layered_station, random_station, real_survey

LIMITS = QualityThresholds()
FLIP_X, FLIP_Y, SWAP, SAME = np.diag([-1, 1]), np.diag([1, -1]), np.eye(2)[::-1], np.eye(2)


@pytest.fixture(params=[("east-tennant-central", "ET061"), ("gabbs-valley", "gv144")], ids=lambda each: each[1])
def plant(request, field_data):
    """Changes a sound station, and gives it before and after, with what QC then lists for it."""
    survey, key = real_survey(field_data, request.param[0]), request.param[1]
    assert listed(check_survey(survey, LIMITS)[key]) == []

    def planting(change):
        faulty = change(survey[key])
        return survey[key], faulty, listed(check_survey({**survey, key: faulty}, LIMITS)[key])

    return planting


def listed(findings):
    return [each for each in findings if each.severity != "minor"]


def wired(electric=SAME, magnetic=SAME, scale=1.0, conjugate=False):
    def change(station):
        def through(transfer, left, gain):
            value = gain * left @ np.nan_to_num(transfer.value) @ magnetic
            error = gain * np.abs(left) @ np.nan_to_num(transfer.error) @ np.abs(magnetic)
            return Transfer.measured(value.conj() if conjugate else value, error, transfer.azimuth_deg)

        return replace(
            station, impedance=through(station.impedance, electric, scale), tipper=through(station.tipper, np.eye(1), 1)
        )

    return change


def changed(name, band, value=lambda old, _: old, error=lambda old, _: old):
    """`value` and `error` get the old numbers in the band, and the old values."""

    def change(station):
        inside, old = (station.period_s >= band[0]) & (station.period_s <= band[1]), getattr(station, name)
        new = replace(old, value=old.value.copy(), error=old.error.copy())
        new.value[inside], new.error[inside] = (
            value(old.value[inside], None),
            error(old.error[inside], old.value[inside]),
        )
        return replace(station, **{name: new})

    return change


@pytest.mark.parametrize(
    ("change", "check", "words"),
    [
        (wired(electric=FLIP_X), "reversed_channel", "the Ex dipole is reversed"),
        (wired(electric=FLIP_Y), "reversed_channel", "the Ey dipole is reversed"),
        (wired(magnetic=FLIP_X), "reversed_channel", "the Hx coil is reversed"),
        (wired(magnetic=FLIP_Y), "reversed_channel", "the Hy coil is reversed"),
        (wired(electric=SWAP), "swapped_channels", "Ex and Ey are swapped"),
        (wired(magnetic=SWAP), "swapped_channels", "Hx and Hy are swapped"),
        (wired(conjugate=True), "time_sign", "exp(-iωt)"),
        (wired(scale=4e-4 * np.pi), "units", "ohms"),
        (wired(scale=1e3), "units", "V/m/T"),
        (lambda old: replace(old, position=replace(old.position, lon=-old.position.lon)), "position_far", "wrong sign"),
    ],
)
def test_the_fault_is_named_and_the_first_fix_restores_the_original(plant, change, check, words):
    original, faulty, findings = plant(change)
    (finding,) = (each for each in findings if each.severity == "error")
    assert (finding.check, words in finding.message) == (check, True)
    assert_same_station(with_fixes(faulty, finding.fixes[0]), original)


@pytest.mark.parametrize(
    "change", [wired(-SAME), wired(magnetic=-SAME), wired(SWAP, SWAP), wired(FLIP_X, scale=1e3, conjugate=True)]
)
def test_several_faults_at_once_are_undone_by_fixes_on_offer(plant, change):
    original, faulty, findings = plant(change)
    versions = [faulty]
    for finding in (each for each in findings if each.fixes):
        versions = [with_fixes(each, fixes) for each in versions for fixes in finding.fixes]
    assert any(
        all(
            np.allclose(getattr(each, name).value, getattr(original, name).value, equal_nan=True)
            for name in ("impedance", "tipper")
        )
        for each in versions
    )


def test_a_reversed_vertical_coil_is_found_at_most_stations_from_their_neighbours(field_data):
    survey, found = real_survey(field_data, "gabbs-valley"), 0
    for key in list(survey)[::3]:
        faulty = changed("tipper", (0, np.inf), lambda old, _: -old)(survey[key])
        for finding in check_survey({**survey, key: faulty}, LIMITS)[key]:
            if finding.check == "reversed_hz":
                assert_same_station(with_fixes(faulty, finding.fixes[0]), survey[key])
                found += 1
    assert found > 10


def constant(old, _):
    return np.abs(old[:1]) * [[1, 1], [-1, 1]] * np.exp(0.03j) * np.ones(old.shape)


@pytest.mark.parametrize(
    ("check", "name", "band", "how"),
    [
        ("phase_quadrant", "impedance", (1, 30), {"value": lambda old, _: old * [[1, np.exp(1.9j)], [1, 1]]}),
        ("dplus", "impedance", (0.03, 1), {"value": lambda old, _: old * np.exp(0.45j)}),
        ("dplus", "impedance", (0.1, 1), {"value": lambda old, _: old * 1.6}),
        ("spike", "impedance", (0.09, 0.125), {"value": lambda old, _: old * 2}),
        ("near_field", "impedance", (0.03, 3), {"value": constant}),
        ("near_field", "impedance", (10, 3000), {"value": constant, "error": lambda old, _: 0 * old + 1e-3}),
        ("large_errors", "impedance", (0.5, 10), {"error": lambda _, value: 0.5 * np.abs(value)}),
        ("missing_errors", "impedance", (0.01, 10), {"error": lambda old, _: old * np.nan}),
        ("gap", "impedance", (0.5, 8), {"value": lambda old, _: old * np.nan}),
        ("short_range", "impedance", (10, 3000), {"value": lambda old, _: old * np.nan}),
        ("tipper_large", "tipper", (0.1, 10), {"value": lambda old, _: old + 1.5j}),
    ],
)
def test_a_bad_band_is_found_where_it_is(plant, check, name, band, how):
    _, _, findings = plant(changed(name, band, **how))
    found = [each.band for each in findings if each.check == check]
    assert found, findings
    assert any(low < band[1] and high > band[0] for low, high in found)
    assert all(low > band[0] / 5 and high < band[1] * 5 for low, high in found)


@pytest.mark.parametrize(
    ("check", "change"),
    [
        ("tipper_copy", changed("tipper", (0, np.inf), lambda old, _: 0.02 * old + [0, 1])),
        ("static_shift", wired(np.diag([3, 1]))),
        ("unlike_neighbours", wired(scale=12)),
        ("missing_component", changed("impedance", (0, np.inf), lambda old, _: old * [[1], [np.nan]])),
        ("position_missing", lambda old: replace(old, position=Position())),
        ("position_far", lambda old: replace(old, position=replace(old.position, lat=old.position.lat + 1.5))),
    ],
)
def test_faults_of_the_whole_station(plant, check, change):
    assert check in [each.check for each in plant(change)[2]]


def test_a_station_over_other_ground_is_unlike_its_neighbours(field_data):
    survey, stranger = real_survey(field_data, "east-tennant-central"), real_survey(field_data, "gabbs-valley")["gv144"]
    findings = check_survey({**survey, "ET061": replace(stranger, position=survey["ET061"].position)}, LIMITS)
    assert "unlike_neighbours" in [each.check for each in findings["ET061"]]


def test_duplicates_are_reported_at_both_stations():
    survey = blocks_survey()
    survey["S02"] = replace(survey["S02"], name="S01")
    survey["S10"] = replace(survey["S10"], position=survey["S11"].position)
    survey["S20"] = replace(survey["S20"], impedance=survey["S21"].impedance)
    found = {
        key: [each.check for each in findings] for key, findings in check_survey(survey, LIMITS).items() if findings
    }
    kinds = {"duplicate_name": ("S01", "S02"), "position_duplicate": ("S10", "S11"), "duplicate_data": ("S20", "S21")}
    assert found == {key: [check] for check, keys in kinds.items() for key in keys}


def test_the_suggested_mask_takes_the_spike_and_nothing_else(plant):
    original, faulty, (finding,) = plant(changed("impedance", (0.09, 0.125), lambda old, _: old * [[1, 2], [1, 1]]))
    hidden = hidden_points(faulty.period_s, finding.points)
    planted = np.abs(faulty.impedance.value - original.impedance.value) > 0
    assert finding.suggests_mask
    np.testing.assert_array_equal(hidden[:, :4], planted.reshape(-1, 4))
    assert "spike" not in [each.check for each in listed(check_survey({"A": without(faulty, hidden)}, LIMITS)["A"])]


@pytest.mark.parametrize(
    ("name", "errors"),
    [("east-tennant-central", []), ("east-tennant-northeast", []), ("pb-profile", []), ("gabbs-valley", ["gv149"])],
)
def test_good_real_surveys_stay_mostly_quiet(field_data, name, errors):
    findings = check_survey(real_survey(field_data, name), LIMITS)
    # gv149 is delivered at about two million ohm-m among neighbours of tens.
    assert [key for key, each in findings.items() if each and each[0].severity == "error"] == errors
    assert sum(bool(listed(each)) for each in findings.values()) < len(findings) / 3


def test_distorted_2d_data_and_a_resistive_basement_are_no_fault():
    random = np.random.default_rng(0)
    survey = blocks_survey(35, random.uniform(-25, 25, 30), random.uniform(-30, 30, 30), noise=0.02, random=random)
    assert {each.check for found in check_survey(survey, LIMITS).values() for each in listed(found)} <= {"static_shift"}
    basin = layered_station((np.array([5.0, 3e4, 30]), np.array([100, 3e4])), period=np.logspace(-3, 3, 49))
    assert check_survey({"A": basin}, LIMITS) == {"A": []}


@pytest.mark.parametrize("periods", [1, 2, 3, 7, 20])
def test_noise_and_tiny_stations_break_nothing(periods):
    survey = {str(seed): random_station(seed, periods, name=str(seed)) for seed in range(8)}
    assert all(
        "position_duplicate" in [each.check for each in found] for found in check_survey(survey, LIMITS).values()
    )


def test_dplus_fits_any_layered_earth_and_no_impossible_curve():
    station = layered_station()
    z = station.impedance.value[:, 0, 1]
    np.testing.assert_allclose(dplus_fit(station.period_s, z, np.abs(z)), z, rtol=1e-3)
    assert np.abs(dplus_fit(station.period_s, z * np.exp(0.4j), np.abs(z)) / (z * np.exp(0.4j)) - 1).mean() > 0.1
