"""The example's airborne lines, over a buried resistive dyke."""

from dataclasses import asdict, replace

import numpy as np

from core.arrays import FloatArray
from core.example import earth
from core.formats.csv_writer import Columns, stacked, write_csv
from core.geography import unproject
from core.hem.forward import ppm_and_jacobian
from core.hem.system import PRESETS

DESCRIPTION = """
Airborne EM: five east-west lines 1.5 km long and 150 m apart, read every 10 m by a RESOLVE bird about 35 m up, with
2 % + 2 ppm of noise. They cross a dyke of 1000 ohm-m, 160 m wide and striking N20E through 900 m east, 1250 m north
of the centre, whose top is 12 m below the rolling ground. Each reading is the layered response of the ground beneath
it, so the dyke's edges are sharper than a real bird would see them. On line 40 the bird climbs to 115 m, and on line
20 the altimeter drops out twice.
"""

_CENTRE_M = 900.0, 1250.0
_DYKE_WIDTH_M, _DYKE_TOP_M, _DYKE_RESISTIVITY = 160.0, 12.0, 1000.0
_PAIRS = tuple(
    replace(pair, inphase_column=f"{name}_i", quadrature_column=f"{name}_q")
    for pair in PRESETS["RESOLVE"]
    for name in [f"{pair.orientation.lower()}{pair.frequency_hz:.0f}"]
)


def airborne_files() -> dict[str, bytes]:
    random = np.random.default_rng(3)
    lines = stacked([_line(number, random) for number in range(1, 6)])
    system = {key.removesuffix("_column"): [str(asdict(pair)[key]) for pair in _PAIRS] for key in asdict(_PAIRS[0])}
    return {"airborne/dyke_lines.csv": write_csv(lines), "airborne/system.csv": write_csv(system)}


def across_dyke_m(easting_m: FloatArray, northing_m: FloatArray) -> FloatArray:
    """From its middle, for places east and north of the survey's centre."""
    strike = np.radians(earth.STRIKE_DEG)
    return np.asarray((easting_m - _CENTRE_M[0]) * np.cos(strike) - (northing_m - _CENTRE_M[1]) * np.sin(strike))


def _line(number: int, random: np.random.Generator) -> Columns:
    along = np.linspace(-750, 750, 151)[:: 1 if number % 2 else -1]
    east, north = _CENTRE_M[0] + along, _CENTRE_M[1] + 150 * (number - 3) + 6 * np.sin(along / 170 + number)
    height = 35 + 4 * np.sin(along / 110 + 2 * number) + 80 * (number == 4) * np.exp(-(((along + 500) / 70) ** 2))
    ppm = np.array([_reading(*place) for place in zip(east, north, height, strict=True)])
    ppm += (0.02 * ppm + 2) * random.standard_normal(ppm.shape)
    if number == 2:
        height[[20, 21]] = np.nan
    ground = 5 * np.sin(east / 260) + 3 * np.cos(north / 300) + 4 * np.exp(-((across_dyke_m(east, north) / 150) ** 2))
    easting, northing = (earth.CENTRE_M[0] + east).round(1), (earth.CENTRE_M[1] + north).round(1)
    lat, lon = unproject(easting, northing, earth.SYSTEM)
    names = [name for pair in _PAIRS for name in (pair.inphase_column, pair.quadrature_column)]
    return {
        "line": [str(10 * number)] * len(along),
        "easting_m": easting,
        "northing_m": northing,
        "lat": lat.round(6),
        "lon": lon.round(6),
        "dtm_m": ground.round(2),
        "bird_height_m": height.round(2),
        **dict(zip(names, ppm.round(1).T, strict=True)),
    }


def _reading(east: FloatArray, north: FloatArray, height_m: float) -> FloatArray:
    resistivity, thickness = earth.layers(earth.across_m(float(east), float(north)))
    if abs(across_dyke_m(east, north)) < _DYKE_WIDTH_M / 2:
        thickness, resistivity = np.array([_DYKE_TOP_M]), np.array([resistivity[0], _DYKE_RESISTIVITY])
    return np.asarray(ppm_and_jacobian(_PAIRS, np.array([height_m]), thickness, resistivity[None])[0][0])
