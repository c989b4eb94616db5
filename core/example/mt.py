"""The example's MT stations: the 2D response of its earth, distorted, with noise."""

from dataclasses import dataclass

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.example import earth
from core.mt.distortion.model import patterns
from core.mt.rotation import rotation_matrices
from core.mt.static_shift import Shift
from core.mt.station import Station, Transfer
from core.mt.two_d.mesh import Mesh, growing, padded

SITES_M = {
    f"EX{8 * line + column + 1:02d}": (1800.0 * column - 6300, 2500.0 * (1 - line))
    for line in range(3)
    for column in range(8)
}
"""East and north of the centre."""

_PERIOD_S = np.logspace(-4, 3, 43)
_NOISE = 0.015
_MAGNETIC_NOISE = 0.005


@dataclass(frozen=True)
class TrueDistortion:
    twist_deg: float
    shear_deg: float
    te: float
    """Static shift, as is the next."""
    tm: float

    def of(self, te: ComplexArray, tm: ComplexArray) -> ComplexArray:
        """The tensors, in axes at north, of regional Zxy and Zyx."""
        modes = patterns(np.radians([[earth.STRIKE_DEG, self.twist_deg, self.shear_deg]]), np.zeros(1))[0, :2]
        return np.asarray((np.column_stack([np.sqrt(self.te) * te, np.sqrt(self.tm) * tm]) @ modes).reshape(-1, 2, 2))

    @property
    def apparent_shift(self) -> Shift:
        """What short periods show in axes at north, before any decomposition."""
        (gains,) = self.of(np.array([1 + 0j]), np.array([-1 + 0j])).real ** 2
        return Shift(float(gains[0, 1]), float(gains[1, 0]))


def true_distortions() -> dict[str, TrueDistortion]:
    random = np.random.default_rng(1)
    factors = np.exp(random.normal(0, 0.8, (len(SITES_M), 2))).round(2)
    angles = random.uniform(-1, 1, (len(SITES_M), 2)) * [15, 18]
    return {
        name: TrueDistortion(*numbers)
        for name, numbers in zip(SITES_M, np.hstack([angles.round(), factors]).tolist(), strict=True)
    }


def example_stations(random: np.random.Generator) -> list[Station]:
    from core.mt.two_d.forward import responses

    y_m = np.array([earth.across_m(*site) for site in SITES_M.values()])
    mesh = _mesh(y_m)
    found, across = (
        responses(mesh, earth.cell_resistivity(mesh), y_m, _PERIOD_S),
        rotation_matrices(np.array(earth.STRIKE_DEG))[1],
    )

    def noisy(value: ComplexArray, error: FloatArray | float) -> Transfer:
        noise = random.standard_normal(value.shape) + 1j * random.standard_normal(value.shape)
        return Transfer(value + error * noise, np.broadcast_to(error, value.shape), np.zeros(len(value)))

    stations = []
    for at, (name, distortion) in enumerate(true_distortions().items()):
        impedance = distortion.of(found.te[at], found.tm[at])
        transfers = (
            noisy(impedance, _NOISE * np.linalg.norm(impedance, axis=2, keepdims=True)),
            noisy(found.tipper[at, :, None, None] * across, _MAGNETIC_NOISE),
            noisy(np.eye(2) + (found.myy[at, :, None, None] - 1) * np.outer(across, across), _MAGNETIC_NOISE),
        )
        stations.append(Station(name, earth.position(*SITES_M[name]), _PERIOD_S, *transfers))
    return stations


def _mesh(y_m: FloatArray) -> Mesh:
    """With a node at every station, and rows that are thin where the base of the clay lies."""
    even = np.arange(-7500, 7501, 250.0)
    core = np.unique([*y_m, *earth.CONDUCTOR_SIDES_M, *even[np.abs(even[:, None] - y_m).min(axis=1) > 60]])
    top, base = earth.CONDUCTOR_DEPTHS_M
    upper = [0, earth.SOIL_M, *np.arange(100, 161, 10), *np.geomspace(200, top, 6), *np.geomspace(top, base, 11)[1:]]
    edges = padded(core, 1e6)
    return Mesh(edges, np.append(upper, base + np.cumsum(growing(400, 1.6, 3e5))), np.zeros(len(edges)))
