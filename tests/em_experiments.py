"""Accuracy experiments on layered inversion: the tests bound their results, and the benchmarks print them."""

import csv
from dataclasses import replace

import empymod
import numpy as np

from core.formats.detect import read_file
from core.hem.describe import guess_description
from core.hem.forward import ppm_and_jacobian
from core.hem.invert import HemSettings, invert_readings
from core.hem.readings import Readings, readings_of
from core.hem.system import PRESETS, CoilPair
from core.inversion.layers import Layers, layer_at
from core.mt.layered_models.data import data_of
from core.mt.layered_models.joint import joint_model
from core.tem.invert import TemSettings, invert_sounding
from tests.experiments import REFERENCE, random_pairs

FLIGHTS = {
    "Langeoog": "hem/langeoog_bgr_xyz/airborneLangeoogFl16.XYZ",
    "Bookpurnong": "hem/bookpurnong_resolve/bookpurnong.csv",
}
TEM_SETS = {
    "Jiangsu": "tem/jiangsu_zonge_avg/TEM100.AVG",
    "Langeoog": "tem/langeoog_temfast/TEMfastLangeoog.tem",
    "Soda Lakes": "tem/sodalakes_temfast/2022052_txt.tem",
    "Stade": "tem/stade_terratem_usf/TerraTEMStade.usf",
    "WalkTEM": "tem/walktem_usf/20231101_230517_345_Station1.usf",
}


def read(path):
    return read_file(path.name, path.read_bytes())


def ppm_over(pairs, resistivity, thickness=(), height=30.0):
    return ppm_and_jacobian(tuple(pairs), np.array([height]), np.array(thickness), np.array([resistivity]))[0][0]


def readings_over(earths, pairs=PRESETS["RESOLVE"], errors=(2.0, 1.0), seed=0):
    """A sounding every 5 m of one line, 30 m up, with noise as large as the errors; none if the seed is None."""
    ppm, count = np.array([ppm_over(pairs, *earth) for earth in earths]), len(earths)
    if seed is not None:
        ppm += (errors[0] / 100 * ppm + errors[1]) * np.random.default_rng(seed).standard_normal(ppm.shape)
    return Readings(tuple(pairs), np.full(count, 30.0), ppm, *errors, np.zeros(count, int), 5.0 * np.arange(count))


def hem_reference_errors():
    """Difference from each value of the reference table, as a share of 0.1 % + 0.01 ppm."""
    errors = []
    with (REFERENCE / "hem_forward.csv").open() as table:
        for row in csv.DictReader(table):
            pair = CoilPair(float(row["frequency_hz"]), row["orientation"], float(row["separation_m"]), "", "", 1)
            earth = (
                np.array(row[key].replace(";", " ").split(), float) for key in ("resistivities_ohm_m", "thicknesses_m")
            )
            expected = np.array([row["inphase_ppm"], row["quadrature_ppm"]], float)
            errors.extend(_share_of_tolerance(ppm_over([pair], *earth, float(row["height_m"])), expected))
    return np.array(errors)


def vertical_coplanar_errors():
    """The same against empymod, for wing-tip coils 21.4 m apart and from 10 to 120 m up."""
    errors, frequency, apart = [], np.array([912.0, 3005, 11962, 24510]), 21.4
    pairs = [CoilPair(each, "VCP", apart, "", "", 1) for each in frequency]
    for resistivity, thickness in (([100.0], []), ([300.0, 3, 80], [15.0, 10]), ([0.3, 50], [4.0])):
        for height in (10.0, 21.0, 60.0, 120.0):
            coils = {"src": [0, 0, -height], "rec": [apart, 0, -height], "freqtime": frequency, "ab": 55, "verb": 0}
            none = np.zeros(len(resistivity) + 1)
            ground = {"depth": [0, *np.cumsum(thickness)], "res": [2e14, *resistivity], "epermH": none, "epermV": none}
            secondary = empymod.dipole(**coils, **ground, xdirect=None)
            primary = empymod.dipole(**coils, depth=[], res=2e14, epermH=0, epermV=0, xdirect=True)
            expected = np.ascontiguousarray(1e6 * secondary / primary).view(float)
            errors.extend(_share_of_tolerance(ppm_over(pairs, resistivity, thickness, height), expected))
    return np.array(errors)


def _share_of_tolerance(found, expected):
    return np.abs(found - expected) / (1e-3 * np.abs(expected) + 0.01)


def classic_three_layers(draws=20):
    """Models from starts of 10 and 111 ohm-m, for 10 m of 100, 20 m of 10 and then 100 ohm-m, with 1 % noise."""
    pairs = [pair for pair in PRESETS["Five-pair 6.4 m bird"] if pair.orientation == "HCP"]
    readings = readings_over([([100.0, 10, 100], [10.0, 20])] * draws, pairs, (1.0, 0.0))
    return [invert_readings(readings, HemSettings(start=Layers((each,)), iterations=10), True) for each in (10, 111)]


def coplanar_readings(path):
    """With errors of 5 % + 10 ppm."""
    (lines,) = read(path).lines
    description = guess_description(lines).description
    return readings_of(lines, replace(description, pairs=tuple(p for p in description.pairs if p.orientation == "HCP")))


def bookpurnong_against_published(field_data, models):
    """By depth: the correlation of ln ρ over all soundings, and the median of our ρ over the published one."""
    path = field_data / "hem/bookpurnong_resolve/published_model.csv"
    names = path.read_text().partition("\n")[0].split(",")
    top = np.array([name[8:-1] for name in names if name.startswith("rho_top_")], float)
    published = np.log(np.loadtxt(path, delimiter=",", skiprows=1)[:, 3 : 3 + len(top)])
    compared = {}
    for depth in (2, 5, 10, 20):
        ours, theirs = np.log(models.resistivity[:, layer_at(models.top_m, depth)]), published[:, layer_at(top, depth)]
        compared[depth] = np.corrcoef(ours, theirs)[0, 1], np.exp(np.median(ours - theirs))
    return compared


def soda_lakes_against_published(field_data):
    """By sounding: our RMS, and our conductance over the published one down to 10 m and to their half-space."""
    soundings, compared = {each.name: each for each in read(field_data / TEM_SETS["Soda Lakes"]).soundings}, {}
    for name in ("TEM_P2_21", "TEM_P2_35"):
        path = field_data / f"tem/sodalakes_temfast/published/invrun000_{name}.csv"
        base, resistivity = np.loadtxt(path, delimiter=",", skiprows=1)[:, 3:].T
        model, depths = invert_sounding(soundings[name], TemSettings()), [10, base.max()]
        ours, theirs = (
            np.interp(depths, top, np.append(0, np.cumsum(np.diff(top) / values[:-1])))
            for top, values in ((model.top_m, model.resistivity), (np.append(0, base[:-1]), resistivity))
        )
        compared[name] = model.rms, *ours / theirs
    return compared


def joint_shifts(pairs):
    """Rows of the true factor, the joint inversion's, and its log error; NaN where it has doubts."""
    rows = []
    for station, sounding, shifts in random_pairs(pairs):
        joint = joint_model(data_of(station, "xy", 0.02), sounding, invert_sounding(sounding, TemSettings()))
        rows.append((shifts[0], np.nan if joint.doubts else joint.shift, joint.log_error))
    return np.array(rows)
