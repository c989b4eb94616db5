"""Accuracy experiments: the tests bound their results, and the benchmarks print them."""

import csv
from itertools import groupby
from pathlib import Path

import empymod
import numpy as np

from core.mt.pairing import Pair
from core.mt.shift_estimates import estimate_shift
from core.tem.forward import TemForward
from core.tem.invert import TemSettings, invert_sounding
from core.tem.sounding import Gates, Loop
from tests.builders import column_of, layered_sounding, layered_station

REFERENCE = Path(__file__).with_name("reference")


def random_pairs(count):
    """Earths of 2 to 5 layers of 2 to 630 ohm-m, with factors from 0.1 to 30 and 2 % noise on both methods."""
    random = np.random.default_rng(0)
    for _ in range(count):
        layers = random.integers(2, 6)
        depths = np.sort(10 ** random.uniform(1, 2.8, layers - 1))
        earth = 10 ** random.uniform(0.3, 2.8, layers), np.diff(depths, prepend=0)
        side = float(random.choice([40, 100, 200]))
        loop = Loop(random.choice(["central", "coincident"]), side, side)
        shifts = np.exp(random.uniform(np.log(0.1), np.log(30), 2))
        station = layered_station(earth, shifts, np.logspace(-3, 2, 36), random)
        yield station, layered_sounding(earth, loop, random), shifts


def recovered_shifts(pairs):
    """Rows of the true factor, the confident estimate and its log error."""
    rows = []
    for station, sounding, shifts in random_pairs(pairs):
        estimate = estimate_shift(station, Pair("T1", 0, "name", False), invert_sounding(sounding, TemSettings()))
        proposals = zip(shifts, (estimate.xy, estimate.yx), strict=True)
        rows += [(true, each.confident_factor, each.log_error) for true, each in proposals]
    return np.array(rows)


def central_loop_errors():
    """Relative difference from each square-loop row of the reference table."""
    with (REFERENCE / "tem_forward.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["loop_shape"] == "square"]
    errors = []
    for _, group in groupby(rows, lambda row: (row["model"], row["loop_size_m"])):
        group = list(group)
        resistivity, thickness = (
            np.array(group[0][key].replace(";", " ").split(), float) for key in ("resistivities_ohm_m", "thicknesses_m")
        )
        side = float(group[0]["loop_size_m"])
        gates = Gates.after_one_pulse(column_of(group, "time_s"), column_of(group, "ramp_s"))
        voltage = TemForward(Loop("central", side, side), gates, thickness).voltage(resistivity)
        errors.extend(voltage / column_of(group, "dbzdt_v_per_a_m2") - 1)
    return np.abs(errors)


def coincident_loop_errors():
    """Relative difference from empymod's field of one side of a 50 m loop, averaged over the loop's area."""
    resistivity, thickness, time = np.array([40.0, 6.0, 120.0]), np.array([15.0, 40.0]), np.logspace(-5, -2.5, 6)
    node, weight = np.polynomial.legendre.leggauss(6)
    x, y = (each.ravel() for each in np.meshgrid(25 * node, 25 * node))
    field = empymod.bipole(
        src=[25, 25, -25, 25, 0, 0],
        rec=[x, y, 0, 0, 90],
        depth=[0, *np.cumsum(thickness)],
        res=[2e14, *resistivity],
        freqtime=time,
        signal=0,
        mrec=True,
        strength=1,
        srcpts=9,
        epermH=np.zeros(4),
        epermV=np.zeros(4),
        htarg={"dlf": "key_401_2009", "pts_per_dec": -1},
        verb=0,
    )
    expected = 4 * 4e-7 * np.pi * np.asarray(field) @ np.outer(weight, weight).ravel() / 4
    forward = TemForward(Loop("coincident", 50.0, 50.0), Gates.after_one_pulse(time, 0.0), thickness)
    return np.abs(forward.voltage(resistivity) / expected - 1)
