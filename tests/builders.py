"""Small synthetic data and files for the tests."""

import csv
import io
from functools import cache
from pathlib import Path

import numpy as np

from core.formats.detect import read_file
from core.geography import Position
from core.mt.layered import layered_impedance
from core.mt.station import Station, Transfer
from core.potential.fields import Grid, Profile
from core.tem.forward import TemForward
from core.tem.sounding import Gates, Loop, Sounding

PERIODS = np.logspace(-4, 2, 37)
EARTH = np.array([60.0, 8.0, 150.0]), np.array([30.0, 120.0])
HERE = Position(lat=38.5, lon=-118.0, elevation_m=1400.0)
LOOP = Loop("central", 100.0, 100.0)
EXAMPLE = Path(__file__).parent / "core/survey/format_1_example"
"""A part of the example survey, as a released store and a released bundle."""


def station_of(impedance, period=None, tipper=None, name="A1", position=HERE, azimuth=0.0, error=0.02):
    count = len(impedance)
    period = np.logspace(-2, 2, count) if period is None else period
    angles = np.full(count, azimuth)
    z = Transfer.measured(impedance, error * np.abs(impedance), angles)
    t = Transfer.absent(count, 1) if tipper is None else Transfer.measured(tipper, np.full(tipper.shape, 0.01), angles)
    return Station(name, position, period, z, t, Transfer.absent(count, 2))


def random_station(seed, count=6, **more):
    random = np.random.default_rng(seed)
    values = random.standard_normal((count, 3, 2)) + 1j * random.standard_normal((count, 3, 2))
    return station_of(10 * values[:, :2], tipper=0.2 * values[:, 2:], **more)


def layered_station(earth=EARTH, shifts=(1.0, 1.0), period=PERIODS, random=None, **more):
    """With `random`, each part of Z has noise of 2 % of its size."""
    z = layered_impedance(*earth, period)[:, None, None] * [[0, 1], [-1, 0]] * np.sqrt(shifts)[:, None]
    if random is not None:
        z = z + 0.02 * np.abs(z) * (random.standard_normal(z.shape) + 1j * random.standard_normal(z.shape))
    return station_of(z, period, **more)


def layered_sounding(earth=EARTH, loop=LOOP, random=None, name="T1", position=HERE):
    gates = Gates.after_one_pulse(np.logspace(-5, -2, 31), 2e-7 * loop.side_x_m)
    voltage = TemForward(loop, gates, earth[1]).voltage(earth[0])
    noise = 0 if random is None else 0.02 * random.standard_normal(31)
    return Sounding(name, position, loop, gates, voltage * (1 + noise), 0.02 * voltage, np.zeros(31, dtype=bool))


def cylinder_profile(depth=2000.0, length=26_000.0, spacing=500.0):
    distance = np.arange(0, length + 1, spacing)
    return Profile("cylinder", distance, 1e3 * depth / ((distance - length / 2) ** 2 + depth**2))


def sphere_grid(depth=3000.0, side=40_000.0, nodes=81, centre=(0.0, 0.0)):
    axis = np.linspace(-side / 2, side / 2, nodes)
    squared = (axis - centre[0]) ** 2 + (axis[:, None] - centre[1]) ** 2 + depth**2
    return Grid("sphere", axis, axis, 1e7 * depth / squared**1.5)


def edi_text(head="LAT=38:30:00\nLONG=-118:00:00\nELEV=1400", info="", define="", name="A1", **blocks):
    """A three-frequency EDI. A keyword replaces a block (ZXY_VAR for ZXY.VAR), and None removes it."""
    data = {"FREQ": "100 10 1"}
    for key, real, imaginary in (
        ("XX", "1 2 3", "0.5 0.6 0.7"),
        ("XY", "50 20 5", "40 15 6"),
        ("YX", "-60 -25 -7", "-45 -20 -8"),
        ("YY", "-2 -1 -0.5", "1 0.4 0.2"),
    ):
        data |= {f"Z{key}R": real, f"Z{key}I": imaginary, f"Z{key}_VAR": "0.25 0.04 0.01"}
    data |= blocks
    body = "".join(f">{key.replace('_', '.')} //3\n {values}\n" for key, values in data.items() if values is not None)
    header = f'>HEAD\nDATAID="{name}"\nEMPTY=1.0E32\n{head}\n>INFO\n{info}\n>=DEFINEMEAS\n{define}\n'
    return f"{header}>=MTSECT\nNFREQ=3\n{body}>END\n"


def rows_of(table):
    text = table.decode("utf-8-sig") if isinstance(table, bytes) else table
    return list(csv.DictReader(io.StringIO(text)))


def column_of(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


def assert_same_station(actual, expected, rtol=1e-8):
    assert actual.name == expected.name
    np.testing.assert_allclose(list(vars(actual.position).values()), list(vars(expected.position).values()), atol=1e-3)
    np.testing.assert_allclose(actual.period_s, expected.period_s, rtol=rtol)
    for name in ("impedance", "tipper"):
        got, wanted = getattr(actual, name), getattr(expected, name)
        np.testing.assert_allclose(got.value, wanted.value, rtol=rtol)
        np.testing.assert_allclose(got.error, wanted.error, rtol=rtol)
        if wanted.has_data:
            np.testing.assert_allclose(got.azimuth_deg, wanted.azimuth_deg, atol=1e-6)


def turn(angle_deg):
    cos, sin = np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))
    return np.array([[cos, -sin], [sin, cos]])


def groom_bailey(te, tm, strike, twist=0.0, shear=0.0):
    """R(θ) R(twist) S [[0, A], [-B, 0]] R(θ)ᵀ, written out apart from the product's own formulas."""
    cos, sin = np.cos(np.radians(shear)), np.sin(np.radians(shear))
    regional = np.multiply.outer(te, [[0, 1], [0, 0]]) - np.multiply.outer(tm, [[0, 0], [1, 0]])
    return (turn(strike) @ turn(twist) @ [[cos, sin], [sin, cos]] @ regional @ turn(strike).T).reshape(-1, 2, 2)


def complex_noise(random, shape):
    """Each part has a standard deviation of 1."""
    return random.standard_normal(shape) + 1j * random.standard_normal(shape)


@cache
def blocks_table():
    """The 2D reference survey as station × period; impedances in mV/km/nT."""
    rows = rows_of((Path(__file__).with_name("reference") / "mt2d_blocks.csv").read_text())
    table = {name: column_of(rows, name).reshape(30, 21) for name in rows[0] if name != "station"}
    table |= {name: table[f"{name}_re"] + 1j * table[f"{name}_im"] for name in ("zte", "ztm", "ty", "myy")}
    return table | {name: table[name] / (4e-4 * np.pi) for name in ("zte", "ztm")}


def blocks_survey(strike=0.0, twists=(0,) * 30, shears=(0,) * 30, shifts=((1, 1),) * 30, noise=0.0, random=None):
    """That survey turned to a strike and distorted. Errors are `noise` (or 2 %) of each row's length."""
    table, stations = blocks_table(), {}
    across = turn(strike)[:, 1]
    for at, gains in enumerate(np.sqrt(shifts)):
        z = groom_bailey(gains[0] * table["zte"][at], -gains[1] * table["ztm"][at], strike, twists[at], shears[at])
        tipper = table["ty"][at, :, None, None] * across
        between = np.eye(2) + (table["myy"][at, :, None, None] - 1) * np.outer(across, across)
        errors = (
            np.linalg.norm(z, axis=2, keepdims=True) * np.ones(2),
            np.full(tipper.shape, 0.5),
            np.full(z.shape, 0.5),
        )
        transfers = [
            Transfer(
                value + (noise * error * complex_noise(random, value.shape) if noise else 0),
                (noise or 0.02) * error,
                np.zeros(21),
            )
            for value, error in zip((z, tipper, between), errors, strict=True)
        ]
        north, east = table["y_m"][at, 0] * across
        position = Position(easting_m=5e5 + east, northing_m=4e6 + north, elevation_m=0.0)
        stations[f"S{at + 1:02d}"] = Station(f"S{at + 1:02d}", position, table["period_s"][at], *transfers)
    return stations


@cache
def real_survey(field_data, name):
    paths = sorted((field_data / "mt" / name).glob("*.edi"))
    return {each.name: each for path in paths for each in read_file(path.name, path.read_bytes()).stations}
