"""Gravity of simple bodies: the downward attraction in mGal, for lengths in metres and contrasts in kg/m³.

Stations are at depth zero, and offsets are from the body to the station.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import ComplexArray, FloatArray

GRAVITATIONAL_CONSTANT = 6.6743e-11
_G_MGAL = GRAVITATIONAL_CONSTANT / 1e-5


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


def sphere_gravity(offset_m: FloatArray, depth_m: float, radius_m: float, contrast: float) -> FloatArray:
    """G M z / (r² + z²)^(3/2)"""
    return np.asarray(_G_MGAL * 4 / 3 * np.pi * radius_m**3 * contrast * depth_m / (offset_m**2 + depth_m**2) ** 1.5)


def cylinder_gravity(offset_m: FloatArray, depth_m: float, radius_m: float, contrast: float) -> FloatArray:
    """An endless horizontal cylinder: 2 G λ z / (x² + z²)."""
    return 2 * _G_MGAL * np.pi * radius_m**2 * contrast * depth_m / (offset_m**2 + depth_m**2)


def polygon_gravity(distance_m: FloatArray, corners_m: ComplexArray, contrast: float) -> FloatArray:
    """An endless body whose corners are distance + i depth, in either order: Talwani's 2 G ρ ∮ z dθ."""
    corners = corners_m[corners_m != np.roll(corners_m, 1)]
    sense = np.sign((corners.conj() * np.roll(corners, -1)).imag.sum())
    total = np.zeros(distance_m.shape)
    for first, second in zip(corners, np.roll(corners, -1), strict=True):
        # A station on a corner is moved off it by a hair.
        start, end, side = first - distance_m + 1e-9j, second - distance_m + 1e-9j, second - first
        total -= (start.conj() * end).imag * (np.log(end / start) / side).imag
    return np.asarray(2 * _G_MGAL * contrast * sense * total)


def prism_gravity(
    east_m: FloatArray, north_m: FloatArray, size_m: tuple[float, float], depths_m: tuple[float, float], contrast: float
) -> FloatArray:
    """An upright prism of a size east by north, between two depths: Nagy's sum over its corners."""
    total = np.zeros(np.broadcast_shapes(east_m.shape, north_m.shape))
    for sign_x, sign_y, (sign_z, depth) in itertools.product((-1, 1), (-1, 1), zip((1, -1), depths_m, strict=True)):
        x, y, z = sign_x * size_m[0] / 2 - east_m, sign_y * size_m[1] / 2 - north_m, max(depth, 1e-9)
        # As inverse sines, the usual logarithms lose no digits on a very long prism.
        corner = x * np.arcsinh(y / np.hypot(x, z)) + y * np.arcsinh(x / np.hypot(y, z))
        total += sign_x * sign_y * sign_z * (corner - z * np.arctan2(x * y, z * np.sqrt(x**2 + y**2 + z**2)))
    return _G_MGAL * contrast * total


def round_body_gravity(body: RoundBody, easting_m: FloatArray, northing_m: FloatArray) -> FloatArray:
    """Thin discs, each of which attracts by G ρ Ω dz, summed by Gauss quadrature."""
    distance = np.hypot(easting_m - body.easting_m, northing_m - body.northing_m)
    distinct, where = np.unique(distance, return_inverse=True)
    node, weight = np.polynomial.legendre.leggauss(20)
    # Crowded towards the top, where the field changes fastest.
    share, height = (node + 1) / 2, body.base_m - body.top_m
    depth = body.top_m + height * share**2
    total = np.zeros(len(distinct))
    for z, thickness, radius in zip(depth, height * share * weight, body.radius_m(depth), strict=True):
        total += thickness * disc_solid_angle(distinct, z, radius)
    return np.asarray(_G_MGAL * body.contrast_kg_m3 * total[where].reshape(distance.shape))


def disc_solid_angle(offset_m: FloatArray, depth_m: float, radius_m: float) -> FloatArray:
    """Ω = 2π [r < a] − (2z/R) (K(m) + (a − r)/(a + r) Π(n, m)), with R² = (a + r)² + z², m = 4ar/R², n = m at z = 0."""
    from scipy.special import ellipkm1, elliprj

    radius = max(radius_m, 1e-9)
    # On the rim itself two terms jump, though their sum does not.
    offset = np.where(np.abs(offset_m - radius) < 1e-10 * radius, radius * (1 + 1e-10), offset_m)
    far, ratio = (radius + offset) ** 2 + depth_m**2, (radius - offset) / (radius + offset)
    rest = ((radius - offset) ** 2 + depth_m**2) / far
    first = ellipkm1(rest)
    third = first + (1 - ratio**2) / 3 * elliprj(0, rest, 1, ratio**2)
    return np.asarray(2 * np.pi * (offset < radius) - 2 * depth_m / np.sqrt(far) * (first + ratio * third))
