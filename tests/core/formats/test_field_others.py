"""Real TEM, potential-field and line data against independent readings of the same files."""

import numpy as np
import pytest

from core.errors import FormatError
from core.formats.companions import match_companions
from core.formats.detect import read_file
from core.formats.options import QuestionError
from core.formats.sources import sources_at
from core.tem.forward import TemForward
from core.tem.sounding import late_time_resistivity


def read(path):
    """With its companions, and with the best guess where there is a question."""
    data = {source.name: source.data for source in sources_at([path])}
    beside = {ending: data[name] for ending, name in match_companions(data).get(path.as_posix(), {}).items()}
    try:
        return read_file(path.name, path.read_bytes(), None, beside)
    except QuestionError as question:
        return read_file(path.name, path.read_bytes(), question.guess, beside)


GABBS = (221, 214), (389000, 410300, 4283300, 4305300), (-207.9485, -155.6828), 0, (396100, 4298000, -179.9919)
GRIDS = {
    "alps_dsaa/surfer-grid.grd": (
        (182, 222),
        (0, 1105000, 0, 905000),
        (-251.926, 175.437),
        0,
        (370000, 605000, -43.1186),
    ),
    "canada_gxf/g2_101_104_49_52_2kba.gxf": (
        (182, 132),
        (-872000, -610000, -1482000, -1120000),
        (-78.636, -3.626),
        259,
        (-784000, -1362000, -39.807),
    ),
    **{
        f"gabbs_grid/{name}": GABBS
        for name in ("Gabbs_USGS_CBA2p60_ALL_gridded.tif", "gabbs.asc", "gabbs_dsbb.grd", "gabbs_dsrb.grd")
    },
    "kalgoorlie_netcdf/Gravity_201x338.nc": (
        (338, 201),
        (289900, 449900, 6414900, 6684500),
        (-446.0545, 379.4381),
        0,
        (343500, 6504500, -17.4448),
    ),
    "surfer7_blanks/elevation_surfer.GRD": (
        (126, 199),
        (336575, 341525, 6160350, 6163475),
        (88.0617, 339.3452),
        4875,
        (338225, 6162425, 241.2834),
    ),
    "wittichica_geosoft/Wittichica Creek Residual Total Field.grd": (
        (223, 224),
        (405800, 416950, 6087600, 6098700),
        (-629.0019, 1595.019),
        512,
        (409500, 6091300, -275.6778),
    ),
}
READINGS = {
    "laguna_del_maule/LdM_grav_obs.grv": (191, -18.6309, 9.917),
    "nirano_xlsx/Volcan-1.xlsx": (61, -1861.77, 1661.43),
    "osborne_magnetic/osborne-magnetic.csv.xz": (990_987, -2748, 5598),
    "osborne_magnetic/osborne_line_5676.csv": (3924, -32, 5598),
    "southern_africa/southern-africa-gravity.csv": (14_359, 978_131.3, 979_754.2),
    "weardale_profile/bott_bouguer.xg": (521, -23.312, 7.088),
    "weardale_profile/bott_regional_bouguer.xg": (521, 15.085, 16.045),
    "weardale_profile/bott_residual_bouguer.xg": (521, -38.461, -8.371),
    "weardale_profile/bott_magnetic_anom.xm": (521, -161.343012, 12.0114517),
    "weardale_profile/residual_rtp_mag.xm": (521, -30.192, 44.38),
    "weardale_profile/Weardale_seis_picks_base_depth.xy": (17, 6.926306, 7.802887),
    "weardale_profile/Weardale_seis_picks_top_depth.xy": (17, 6.581935, 7.33329),
}


@pytest.mark.parametrize("name", GRIDS)
def test_grids(field_data, name):
    shape, limits, extremes, blanks, (x, y, value) = GRIDS[name]
    (grid,) = read(field_data / "gravity" / name).fields
    assert (grid.value.shape, np.isnan(grid.value).sum()) == (shape, blanks)
    np.testing.assert_allclose([*grid.easting_m[[0, -1]], *grid.northing_m[[0, -1]]], limits, atol=1e-6)
    found = grid.value[np.abs(grid.northing_m - y).argmin(), np.abs(grid.easting_m - x).argmin()]
    # The ESRI copy has three decimals.
    np.testing.assert_allclose([np.nanmin(grid.value), np.nanmax(grid.value), found], [*extremes, value], atol=6e-4)


@pytest.mark.parametrize("name", READINGS)
def test_points_and_profiles(field_data, name):
    (field,) = read(field_data / "gravity" / name).fields
    assert (len(field.value), field.value.min(), field.value.max()) == pytest.approx(READINGS[name], abs=1e-5)
    assert ("absolute gravity" in " ".join(field.notes)) == name.startswith("southern")


def test_three_forms_of_one_flight_agree_but_for_their_six_dummies(field_data):
    folder = field_data / "hem/bookpurnong_resolve"
    expected = np.loadtxt(folder / "bookpurnong.csv", delimiter=",", skiprows=1)
    for name, dummies in (
        ("bookpurnong.csv", 0),
        ("reformatted/bookpurnong.xyz", 6),
        ("reformatted/bookpurnong.dat", 6),
    ):
        (lines,) = read(folder / name).lines
        values = np.column_stack([values for key, values in lines.channels.items() if key.lower() != "line"])
        assert np.isnan(values).sum() == dummies
        assert np.nanmax(np.abs(values - expected[:, 1:])) < 1e-6
        np.testing.assert_array_equal(np.array(lines.line, dtype=float), expected[:, 0])


def test_other_line_data(field_data):
    (flight,) = read(field_data / "hem/langeoog_bgr_xyz/airborneLangeoogFl16.XYZ").lines
    assert (len(flight.line), flight.line[0], flight.channels["QUAD"][0], flight.track[0].lat) == (
        2931,
        "16.1",
        158.11,
        53.658188,
    )
    (models,) = read(field_data / "hem/format_sample_aseg_gdf2/Mugrave_WB_MGA52.dat").lines
    assert (models.line[0], models.channels["Elev_2 (m)"][0], models.track[0].northing_m) == (
        "112601",
        352.1,
        7035223.1,
    )
    assert np.nanmin(list(models.channels.values())) > -9999


@pytest.mark.parametrize(
    ("name", "count"), [("langeoog_temfast/TEMfastLangeoog.tem", 1), ("sodalakes_temfast/2022052_txt.tem", 44)]
)
def test_tem_fast_agrees_with_the_instruments_own_resistivity(field_data, name, count):
    soundings = read(field_data / "tem" / name).soundings
    rows = [line.split() for line in (field_data / "tem" / name).read_text().splitlines()]
    stated = np.array([row[4] for row in rows if len(row) == 5 and row[0].isdecimal()], dtype=float)
    ours = np.concatenate([late_time_resistivity(each.loop, each.gates.time_s, each.voltage) for each in soundings])
    compared = np.isfinite(ours) & (stated > 1) & (stated < 9999)
    assert (len(soundings), compared.mean() > 0.6) == (count, True)
    np.testing.assert_allclose(ours[compared], stated[compared], rtol=0.01)


def test_the_tem_fast_binary_is_refused_by_its_kind(field_data):
    with pytest.raises(FormatError, match="TEM-FAST binary"):
        read(field_data / "tem/sodalakes_temfast/2022052_binary.tem")


def test_temavg_voltages_are_those_of_zonges_own_half_spaces(field_data):
    path = field_data / "tem/jiangsu_zonge_avg/TEM100.AVG"
    soundings, stated = read(path).soundings, np.loadtxt(path, skiprows=9, usecols=9).reshape(51, 25)
    ratios = []
    for sounding, resistivities in zip(soundings[::5], stated[::5], strict=True):
        forward = TemForward(sounding.loop, sounding.gates, np.empty(0))
        late = np.flatnonzero((sounding.gates.time_s > 1e-3) & (sounding.voltage > 0))
        ratios += [forward.voltage(resistivities[[gate]])[gate] / sounding.voltage[gate] for gate in late]
    # Zonge models a circle of equal area, which differs from the square by less than this at late times.
    assert np.percentile(np.abs(np.array(ratios) - 1), 95) < 0.01


def test_real_usf(field_data):
    (walktem,) = read(field_data / "tem/walktem_usf/20231101_230517_345_Station1.usf").soundings
    assert (len(walktem.voltage), walktem.loop.array, round(walktem.position.lat, 2)) == (29 + 39, "central", 49.89)
    assert np.isfinite(walktem.voltage_error).all()
    (stade,) = read(field_data / "tem/stade_terratem_usf/TerraTEMStade.usf").soundings
    assert (len(stade.voltage), stade.loop.array, stade.gates.ramp_s[0]) == (94, "coincident", 2.115e-5)
    assert stade.voltage[16] == pytest.approx(1.7572129e-2 / 2500)
