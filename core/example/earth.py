"""The example's earth, stated in full. Lengths in metres, east and north of the survey's centre."""

from collections.abc import Callable

import numpy as np

from core.arrays import FloatArray
from core.potential.forward import RoundBody

SYSTEM = "EPSG:32611"
CENTRE_M = 500_000.0, 4_300_000.0
RESISTIVITY = np.array([80.0, 15.0, 200.0, 3.0])
"""Soil, clay, bedrock and a deep conductor, in ohm-m."""
STRIKE_DEG = 20.0


def thickness_m(easting_m: float, northing_m: float) -> FloatArray:
    """The clay thickens eastward, and the conductor rises from 2,400 to 1,200 m along a ridge at N20°E."""
    across = easting_m * np.cos(np.radians(STRIKE_DEG)) - northing_m * np.sin(np.radians(STRIKE_DEG))
    soil, clay = 40.0, 90 + 30 * np.tanh(across / 5000)
    conductor_depth = 2400 - 1200 * np.exp(-((across / 4000) ** 2))
    return np.array([soil, clay, conductor_depth - soil - clay])


def _tapering(top_m: float, base_m: float, upper_m: float, lower_m: float) -> Callable[[FloatArray], FloatArray]:
    return lambda depth: np.interp(depth, [top_m, base_m], [upper_m, lower_m])


def _cap(top_m: float, sphere_radius_m: float) -> Callable[[FloatArray], FloatArray]:
    return lambda depth: np.sqrt((depth - top_m) * (2 * sphere_radius_m - (depth - top_m)))


# A cap 200 m high and 2,000 m in half-width is cut from a sphere of this radius.
_ANTICLINE = _cap(1800, 10_100)

BODIES = (
    # A salt dome: a hemisphere on a narrowing stem on a widening foot.
    RoundBody(0, 0, 1000, 1500, _cap(1000, 500), -100),
    RoundBody(0, 0, 1500, 2500, _tapering(1500, 2500, 500, 250), -100),
    RoundBody(0, 0, 2500, 3000, _tapering(2500, 3000, 250, 325), -100),
    # A dry anticline.
    RoundBody(-6500, 0, 1800, 2000, _ANTICLINE, 100),
    # The same anticline with its upper half charged.
    RoundBody(6500, 0, 1800, 1900, _ANTICLINE, -100),
    RoundBody(6500, 0, 1900, 2000, _ANTICLINE, 100),
)

DESCRIPTION = """\
SYNTHETIC DATA. Nothing here was measured: Sondage computed it from the earth below, and added noise.
Coordinates are in UTM zone 11 north (EPSG:32611), about a centre at 500000 E, 4300000 N.

Resistivity: 40 m of 80 ohm-m; 60 to 120 m of 15 ohm-m, thickening eastward; 200 ohm-m; then 3 ohm-m from a
depth that rises from 2400 m to 1200 m along a ridge through the centre, striking N20E.

MT: 24 stations, 0.0001 to 1000 s, 2 % noise. Each has the layered response of the ground beneath it, times the
static shifts listed below. The tipper is the horizontal gradient of that impedance over i omega mu0: Faraday's
law for a uniform magnetic field, which is a first-order approximation, not a 2D solution.

TEM: a 100 m central loop at every second station, with 2 % noise.

Gravity: a 26 km grid at 250 m over a salt dome (centre; top at 1000 m, base at 3000 m, -100 kg/m3) and two
anticlines 4 km wide, from 1800 to 2000 m deep: a dry one 6.5 km west (+100 kg/m3), and one 6.5 km east whose
upper half is charged (-100 kg/m3). Noise is 0.0002 mGal. The profile is the grid's row through all three.

Static shifts, as measured over true apparent resistivity:
"""
