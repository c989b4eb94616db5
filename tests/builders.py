"""Small synthetic data and files for the tests."""

import csv
import io

import numpy as np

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
