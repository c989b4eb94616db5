"""The example's earth, stated in full. Lengths in metres, east and north of the survey's centre."""

from dataclasses import replace

import numpy as np

from core.arrays import FloatArray
from core.geography import Position, projected_position
from core.mt.two_d.mesh import Mesh
from core.potential.models import ANTICLINE, SALT_DOME

SYSTEM = "EPSG:32611"
CENTRE_M = 500_000.0, 4_300_000.0
STRIKE_DEG = 20.0
SOIL_M = 40.0
CONDUCTOR_SIDES_M = -1500.0, 1500.0
CONDUCTOR_DEPTHS_M = 800.0, 3000.0
_SOIL, _CLAY, _BEDROCK, _CONDUCTOR = 80.0, 15.0, 200.0, 3.0


def position(easting_m: float, northing_m: float) -> Position:
    return projected_position(CENTRE_M[0] + easting_m, CENTRE_M[1] + northing_m, 0.0, SYSTEM)


def across_m(easting_m: float, northing_m: float) -> float:
    return float(easting_m * np.cos(np.radians(STRIKE_DEG)) - northing_m * np.sin(np.radians(STRIKE_DEG)))


def layers(across: float) -> tuple[FloatArray, FloatArray]:
    """Resistivities (ohm-m) and thicknesses under a place so far across strike. The clay thickens eastward."""
    clay_base = SOIL_M + 90 + 30 * np.tanh(across / 5000)
    buried = _CONDUCTOR if CONDUCTOR_SIDES_M[0] < across < CONDUCTOR_SIDES_M[1] else _BEDROCK
    return np.array([_SOIL, _CLAY, _BEDROCK, buried, _BEDROCK]), np.diff([0, SOIL_M, clay_base, *CONDUCTOR_DEPTHS_M])


def cell_resistivity(mesh: Mesh) -> FloatArray:
    """Each cell has the conductance of the layers within it."""
    columns = []
    for resistivity, thickness in map(layers, mesh.centres[0]):
        depth = np.cumsum([0, *thickness, mesh.depth_m[-1]])
        conductance = np.interp(mesh.depth_m, depth, np.cumsum([0, *np.diff(depth) / resistivity]))
        columns.append(np.diff(mesh.depth_m) / np.diff(conductance))
    return np.array(columns)


BODIES = (*SALT_DOME, replace(ANTICLINE, kind="cap", east=-6500), replace(ANTICLINE, kind="cap", east=6500, filled=100))

DESCRIPTION = """\
SYNTHETIC DATA. Nothing here was measured: Sondage computed it from the earth below, and added noise.
Coordinates are in UTM zone 11 north (EPSG:32611), about a centre at 500000 E, 4300000 N.

Resistivity: 40 m of 80 ohm-m; 60 to 120 m of 15 ohm-m, thickening eastward; then 200 ohm-m. In that lies a
conductor of 3 ohm-m, 3 km wide and from 800 to 3000 m deep, through the centre and striking N20E.

MT: 24 stations, 0.0001 to 1000 s, with the 2D response of that earth: impedance with 1.5 % noise, and tipper and
inter-station tensor with noise of 0.005. Each station has the twist, shear and static shifts listed below.

TEM: a 100 m central loop at every second station, with 2 % noise.

Gravity: a 26 km grid at 250 m over a salt dome (centre; top at 1000 m, base at 3000 m, -100 kg/m3) and two
anticlines 4 km wide, from 1800 to 2000 m deep: a dry one 6.5 km west (+100 kg/m3), and one 6.5 km east whose
upper half is charged (-100 kg/m3). Noise is 0.0002 mGal. The profile is the grid's row through all three.

Distortion, with static shifts as measured over true apparent resistivity. Before decomposition, twist and shear
mix them into the factors of xy and yx:
"""
