from dataclasses import replace

import numpy as np
import pytest

from core.errors import SondageError
from core.formats.detect import read_file
from core.hem.channels import likely_elevation, likely_height, paired_channels
from core.hem.describe import HEADER, guess_description
from core.hem.flight import checked_flight
from core.hem.gridding import Gridder
from core.hem.quality import flags_of, odd_pairs
from core.hem.readings import readings_of
from core.hem.system import PRESETS
from tests.em_experiments import FLIGHTS, read, readings_over

EARTHS = [([60.0, 8, 150], [8.0 + each, 20]) for each in range(12)]
BGR = """/FREQUENCY
/ 386.00 5400.00
/COILGEOMETRY
/ 1.00 4.00
/COILSEPERATION
/ 7.94 9.06
Line 16.1
/ X Y TOPO H_RADAR H_LASER REAL_1 QUAD_1 REAL_2 QUAD
3401787 5948458 -1.2 55.4 56.9 25.8 19.2 111.0 206.1
3401787 5948461 -1.1 55.3 56.5 -9999 19.3 111.3 206.6
"""


def lines_in(text):
    return read_file("f.txt", text.encode()).lines[0]


@pytest.mark.parametrize(
    "names",
    ["CPI400_F CPQ400_F", "ip_380 q_380", "900I 900Q", "real_3 quad_3", "P09lev Q09lev", "Inphase_hi Quadrature_hi"],
)
def test_contractors_names_are_paired(names):
    assert paired_channels(["line", "time", "fid", *reversed(names.split()), "mag"]) == [tuple(names.split())]


def test_the_birds_height_is_preferred_to_the_aircrafts_and_to_heights_above_the_sea():
    names = ["gps_height", "H_BARO", "radar_alt", "Laser (m)", "dem_m (m)"]
    assert (likely_height(names), likely_height(names[:2]), likely_elevation(names)) == ("Laser (m)", "", "dem_m (m)")


def test_a_header_gives_the_system_and_undeclared_dummies_are_missing():
    guess = guess_description(lines := lines_in(BGR))
    assert [(each.label, each.separation_m, each.quadrature_column) for each in guess.description.pairs] == [
        ("HCP 386 Hz", 7.94, "QUAD_1"),
        ("CX 5400 Hz", 9.06, "QUAD"),
    ]
    assert (guess.source, guess.description.height_column) == (HEADER, "H_LASER")
    np.testing.assert_array_equal(readings_of(lines, guess.description).ppm[:, 0], [25.8, np.nan])


@pytest.mark.parametrize("change", [("4.00", "7.00"), ("/ 7.94 9.06", "/ 7.94"), ("Line", "/UNITFACTOR\n/ 10\nLine")])
def test_a_header_that_is_not_understood_settles_nothing(change):
    assert guess_description(lines_in(BGR.replace(*change))).source == ""


def test_nominal_frequencies_find_a_preset_in_any_order_but_not_a_near_miss():
    def guess(names):
        header = ",".join(f"{name[:2]}{part}{name[2:]}" for name in names.split() for part in "IQ")
        return guess_description(lines_in(f"x,y,alt_ft,{header}\n" + ("1000,2000,100" + ",5" * 12 + "\n") * 2))

    found = guess("CP140k CP400 CX3300 CP1800 CP40k CP8200")
    assert (found.source, found.description.pairs[0].inphase_column) == ("RESOLVE", "CPI400")
    assert guess("CP140k CP400 CX3300 CP1800 CP56k CP8200").source == ""


def test_feet_and_scales_are_applied_and_nonsense_is_refused():
    lines = lines_in(BGR.replace("H_LASER", "LASER_FT"))
    description = guess_description(lines).description
    first, second = description.pairs
    readings = readings_of(lines, replace(description, pairs=(first, replace(second, scale=0.25))))
    assert (readings.height_m[0], readings.ppm[0, 2]) == pytest.approx((56.9 * 0.3048, 27.75))
    for cause, change in {
        "no column of numbers called ALT": {"height_column": "ALT"},
        "REAL_1 is given for two": {"pairs": (first, first)},
        "needs a separation": {"pairs": (replace(first, separation_m=np.nan),)},
        "not zero in all": {"error_percent": 0, "error_ppm": 0},
    }.items():
        with pytest.raises(SondageError, match=cause):
            readings_of(lines, replace(description, **change))


@pytest.mark.parametrize(
    ("preset", "pairs", "factor"),
    [("RESOLVE", [], 1), ("RESOLVE", [2], 4), ("RESOLVE", [3], 0.5), ("RESOLVE", [2], -1), ("Five", [1, 2], 4)],
)
def test_pairs_at_odds_with_the_others_are_named_with_their_ratio(preset, pairs, factor):
    readings = readings_over(EARTHS, next(each for name, each in PRESETS.items() if name.startswith(preset)))
    for pair in pairs:
        readings.ppm[:, 2 * pair : 2 * pair + 2] *= factor
    found = odd_pairs(readings)
    assert [each.pair for each in found] == pairs
    assert all(each.quadrature_ratio == pytest.approx(factor, rel=0.1) for each in found)


def test_dummies_negative_values_and_a_high_bird_are_flagged_but_not_noise_about_zero():
    readings = readings_over(EARTHS[:5], errors=(5.0, 10.0), seed=None)
    readings.ppm[:3, 0], readings.height_m[3] = (np.nan, -80, -4), 130
    assert [np.flatnonzero(each).tolist() for each in flags_of(readings, 100).values()] == [[0], [1], [3]]


def test_langeoogs_coaxial_factor_is_undone_only_where_nobody_gave_the_system(field_data):
    (lines,) = read(field_data / FLIGHTS["Langeoog"]).lines
    inferred, given = (checked_flight(lines, guess_description(lines).description, each) for each in (True, False))
    assert [[pair.scale for pair in each.description.pairs] for each in (inferred, given)] == [
        [1, 1, 0.25, 1, 1, 1],
        [1] * 6,
    ]
    assert "A scale of 0.25 would mend it" in given.warnings[0]


def test_a_map_is_exact_for_a_plane_between_lines_and_blank_across_a_gap_or_without_values():
    east, north = (each.ravel() for each in np.meshgrid(np.arange(0.0, 801, 10), [0.0, 80, 160, 240, 800, 880]))
    gridder = Gridder(east, north, np.arange(len(east)) // 81, 200)
    grid = gridder.grid(np.where(east > 600, np.nan, east + 2 * north))
    x, y = np.meshgrid(gridder.easting_m, gridder.northing_m)
    between = (x >= 0) & (x < 590) & (y >= 0) & (y <= 240)
    np.testing.assert_allclose(grid[between], (x + 2 * y)[between], atol=1e-6)
    assert np.isnan(grid[(abs(y - 520) < 200) | (x > 620)]).all()
