"""Edits of MT stations, replayed from the store."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from core.formats.gpx import write_gpx
from core.formats.mt.edi_writer import write_edi
from core.formats.sources import Source
from core.mt.corrections import Corrections
from core.mt.distortion.removal import Distortion, remove_distortion
from core.mt.fixes import Setup
from core.mt.masks import Mask
from core.mt.static_shift import Shift
from core.survey import edits, mt_edits
from core.survey.delivery import deliver, stage
from core.survey.triage import standings_of
from core.survey.view import open_survey
from tests.builders import HERE, layered_station, random_station

STATION = random_station(0, 5)


@pytest.fixture
def do(store):
    """Delivers stations and appends edits, and gives the survey as it then is."""
    survey_id = store.create("Edits")

    def doing(*steps):
        for step in steps:
            if isinstance(step, edits.Edit):
                store.append(survey_id, open_survey(store, survey_id).mt.with_basis(step))
            else:
                deliver(store, survey_id, stage(store, survey_id, [Source(f"{step.name}.edi", write_edi(step))]))
        return open_survey(store, survey_id)

    doing(STATION)
    return doing


def test_masks_add_up_are_restored_and_follow_a_swap(do):
    hide, restore = {"A1": [Mask("xy", 0.1, 10), Mask("tx", 100, 100)]}, {"A1": [Mask("xy", 1, 1)]}
    station = do(mt_edits.add_masks(hide), mt_edits.add_masks(restore, hides=False)).corrected("A1")
    assert np.argwhere(np.isnan(station.impedance.value)).tolist() == [[1, 0, 1], [3, 0, 1]]
    swapped = do(mt_edits.add_fixes({"A1": ["swap_h"]})).corrected("A1")
    np.testing.assert_array_equal(swapped.impedance.value[..., ::-1], station.impedance.value)
    assert np.argwhere(np.isnan(swapped.tipper.value)).tolist() == [[4, 0, 1]]


def test_a_declination_relabels_the_axes_of_later_stations_too_and_takes_the_factors_along(do):
    before = do(edits.set_shifts({"A1": Shift(4.0, 0.25)}, "hand")).corrected("A1")
    survey = do(mt_edits.set_declination(None, 12.0), random_station(1, name="B", azimuth=30.0))
    np.testing.assert_allclose(survey.corrected("A1").impedance.value, before.impedance.value)
    assert [each.tipper.common_azimuth_deg for each in survey.active.values()] == [12, 42]
    survey = do(mt_edits.set_declination(["B"], -5.0), mt_edits.set_azimuth(["B"], 0.0))
    assert [each.impedance.common_azimuth_deg for each in survey.active.values()] == [12, -5]


def test_factors_picked_before_a_swap_are_set_aside_until_it_is_undone(do):
    survey = do(edits.set_shifts({"A1": Shift(4.0)}, "hand"), mt_edits.add_fixes({"A1": ["swap_e"]}))
    np.testing.assert_allclose(survey.corrected("A1").impedance.value, STATION.impedance.value[:, ::-1])
    assert do(edits.undo(survey.log[-1])).shift("A1").xy == 4


def test_a_new_day_shows_what_is_new_and_reopens_what_was_measured_again(do):
    survey = do(mt_edits.set_mark("A1", mt_edits.REDO), mt_edits.set_note("A1", "cows"))
    assert (standings_of(survey)["A1"].status, standings_of(survey)["A1"].news) == ("redo", "")
    survey = do(layered_station())
    again = standings_of(survey)["A1"]
    assert (again.status, again.news, again.note, survey.needs_another_look("A1")) == ("good", "replaced", "cows", True)
    other = replace(layered_station(shifts=(1.1, 1), name="B"), position=replace(HERE, lat=38.51))
    assert {key: each.news for key, each in standings_of(do(other)).items()} == {"A1": "", "B": "new"}
    survey = do(mt_edits.set_excluded("A1", True))
    assert (list(survey.active), standings_of(survey)["A1"].status) == (["B"], "excluded")


def test_gpx_keeps_users_text_as_text():
    root = ElementTree.fromstring(write_gpx([("<A&1>", HERE, "два\x00</desc>")]))
    (point,) = root
    assert root.tag == "{http://www.topografix.com/GPX/1/1}gpx"
    assert (point.attrib, [each.text for each in point]) == (
        {"lat": "38.5000000", "lon": "-118.0000000"},
        ["1400.0", "<A&1>", "два </desc>"],
    )


def test_a_decomposition_sets_earlier_factors_aside_and_is_set_aside_by_a_channel_fix(do):
    distortion = Distortion(30.0, 10.0, -5.0, "Smith", 1.0)
    survey = do(edits.set_shifts({"A1": Shift(4.0, 4.0)}, "hand"), mt_edits.set_distortions({"A1": distortion}))
    regional = survey.corrected("A1").impedance.value
    np.testing.assert_allclose(regional, remove_distortion(STATION, distortion).impedance.value)
    survey = do(edits.set_shifts({"A1": Shift(9.0, azimuth_deg=30.0)}, "Faraday"), mt_edits.set_declination(None, 5.0))
    np.testing.assert_allclose(survey.corrected("A1").impedance.value, regional / [[3], [1]])
    assert survey.corrected("A1").impedance.common_azimuth_deg == 35
    assert do(mt_edits.add_fixes({"A1": ["ex"]})).mt.corrections("A1") == Corrections(Setup(("ex",), declination_deg=5))


@pytest.mark.parametrize("order", [1, -1])
def test_an_inter_station_file_joins_its_station_whichever_comes_first(store, order):
    table = "station,period_s,myy_re,myy_im\nA1,0.5,1.2,0.1\nA1,1.5,1.2,0.1\nA1,10,1.4,0\n"
    survey_id = store.create("Joined")
    for source in [Source("a.edi", write_edi(STATION)), Source("m.csv", table.encode())][::order]:
        deliver(store, survey_id, stage(store, survey_id, [source]))
    (station,) = open_survey(store, survey_id).active.values()
    np.testing.assert_allclose(station.impedance.value, STATION.impedance.value)
    np.testing.assert_allclose(station.interstation.value[:, 1, 1], [np.nan, np.nan, 1.2 + 0.1j, 1.4, np.nan])


def test_undoing_what_an_edit_stood_on_does_not_leave_it_misapplied(do):
    declination, swap = mt_edits.set_declination(None, 15.0), mt_edits.add_fixes({"A1": ["swap_e"]})
    decomposition = mt_edits.set_distortions({"A1": Distortion(35.0, 10.0, -5.0, "Smith", 1.0)})
    shift, mask = (
        edits.set_shifts({"A1": Shift(4.0, azimuth_deg=35.0)}, "TEM"),
        mt_edits.add_masks({"A1": [Mask("xy", 1, 1)]}),
    )
    before = do(declination, swap, decomposition, shift, mask)
    survey = do(edits.undo(before.log[1]))
    assert (survey.mt.distortion("A1").strike_deg, survey.shift("A1").azimuth_deg) == (20, 20)
    np.testing.assert_allclose(survey.corrected("A1").impedance.value, before.corrected("A1").impedance.value)
    assert do(edits.undo(before.log[3])).mt.shift("A1") is None
    survey = do(decomposition, edits.undo(before.log[2]))
    assert survey.mt.corrections("A1") == Corrections(masks=(Mask("yy", 1, 1),))
