"""Gravity of simple bodies: the downward attraction in mGal at depth zero, for lengths in metres."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ellipe

from core.arrays import FloatArray

GRAVITATIONAL_CONSTANT = 6.6743e-11
_MGAL = 1e-5


@dataclass(frozen=True)
class RoundBody:
    """A body, or one smooth part of a body, that is round about a vertical axis."""

    easting_m: float
    northing_m: float
    top_m: float
    base_m: float
    radius_m: Callable[[FloatArray], FloatArray]
    """As a function of depth."""
    contrast_kg_m3: float


def round_body_gravity(body: RoundBody, easting_m: FloatArray, northing_m: FloatArray) -> FloatArray:
    """Gauss quadrature over thin rings.

    A ring of mass m and radius a at depth z attracts a point at distance r from its axis by
    (2/π) G m z E(k²) / (((r - a)² + z²) sqrt((r + a)² + z²)), with k² = 4 a r / ((r + a)² + z²).
    """
    distance = np.hypot(easting_m - body.easting_m, northing_m - body.northing_m)
    distinct, where = np.unique(distance, return_inverse=True)
    node, weight = np.polynomial.legendre.leggauss(16)
    share, weight = (node + 1) / 2, weight / 2
    height = body.base_m - body.top_m
    depth = body.top_m + height * share
    total = np.zeros(len(distinct))
    for z, thickness, outer in zip(depth, height * weight, body.radius_m(depth), strict=True):
        ring = outer * share[:, None]
        mass = body.contrast_kg_m3 * thickness * 2 * np.pi * ring * outer * weight[:, None]
        far, near = (distinct + ring) ** 2 + z**2, (distinct - ring) ** 2 + z**2
        total += (mass * z * ellipe(4 * ring * distinct / far) / (near * np.sqrt(far))).sum(axis=0)
    return np.asarray(2 / np.pi * GRAVITATIONAL_CONSTANT / _MGAL * total[where].reshape(distance.shape))
