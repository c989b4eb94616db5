"""The Groom-Bailey model: Z = R(θ) R(twist) S(shear) [[0, A], [-B, 0]] R(θ)ᵀ.

Each mode is a real electric direction times a real magnetic one times one complex number. So for given angles the
regional impedances follow by linear least squares, and only the angles need a search. Gain and anisotropy cannot
be told from A and B: they stay in them as static shift.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import ComplexArray, FloatArray

_ERROR_IF_UNSTATED = 0.05
_TENSORS_AT_ONCE = 1500
# The four ways to move the two modes (a turn of H in each, a turn of E in each) by strike, twist and shear.
_BY_ANGLE = np.array([[1, 0, 0], [1, 0, 0], [1, 1, 1], [1, 1, -1]], dtype=float)
_PAIRS = np.triu_indices(4)
_MODE_MOVED = [0, 1, 0, 1]


@dataclass(frozen=True, eq=False)
class Tensors:
    """Site × element (xx, xy, yx, yy) × period, in each site's own axes. What is not fitted is 0, with no weight."""

    value: ComplexArray
    weight: FloatArray
    """One over the variance of each real and imaginary part."""
    azimuth: FloatArray
    """Of each site's x axis, in radians."""

    @property
    def used(self) -> np.ndarray:
        """Site × period."""
        return self.weight[:, 0] > 0

    def of_sites(self, sites: np.ndarray | slice) -> "Tensors":
        return Tensors(self.value[sites], self.weight[sites], self.azimuth[sites])


def tensors_of(impedance: ComplexArray, error: FloatArray, azimuth_deg: FloatArray, floor_percent: float) -> Tensors:
    """From site × period × 2 × 2. Only whole tensors are fitted.

    The floor is a share of √|det Z|, or of the row's length where that is less, so that a field weakened by static
    shift keeps its say.
    """
    whole = np.isfinite(impedance).all(axis=(2, 3), keepdims=True)
    z = np.where(whole, impedance, 0)
    root = np.sqrt(np.abs(z[..., 0, 0] * z[..., 1, 1] - z[..., 0, 1] * z[..., 1, 0]))
    size = np.minimum(np.linalg.norm(z, axis=3, keepdims=True), root[..., None, None])
    spread = np.maximum(np.where(error > 0, error, _ERROR_IF_UNSTATED * size), floor_percent / 100 * size)
    counts = whole & (spread > 0).all(axis=(2, 3), keepdims=True)
    weight = np.where(counts, 1 / np.where(counts, spread, 1) ** 2, 0)
    value, weight = (np.ascontiguousarray(each.reshape(*z.shape[:2], 4).swapaxes(1, 2)) for each in (z, weight))
    return Tensors(value, weight, np.radians(azimuth_deg))


def patterns(angles: FloatArray, azimuth: FloatArray) -> FloatArray:
    """Site × 6 × element: the tensors of TE and of TM, then how each changes as its H turns, and as its E does.

    `angles` are site × (strike from north, twist, shear), in radians.
    """
    strike, twist, shear = angles[:, 0] - azimuth, angles[:, 1], angles[:, 2]
    electric = np.stack([strike + twist + shear, strike + twist - shear + np.pi / 2], axis=1)[:, _MODE_MOVED[:2] * 3]
    magnetic = np.stack([strike + np.pi / 2, strike], axis=1)[:, _MODE_MOVED[:2] * 3]
    electric[:, 4:] += np.pi / 2
    magnetic[:, 2:4] += np.pi / 2
    rows, columns = (np.stack([np.cos(each), np.sin(each)], axis=-1) for each in (electric, magnetic))
    return np.asarray((rows[..., :, None] * columns[..., None, :]).reshape(len(angles), 6, 4))


@dataclass(frozen=True, eq=False)
class Fit:
    regional: ComplexArray
    """Site × (Zxy, Zyx in strike axes) × period."""
    misfit: FloatArray
    """χ², site × period."""
    descent: FloatArray
    """Site × angle, and `curvature` site × angle × angle: a Gauss-Newton step solves curvature · step = descent."""
    curvature: FloatArray


def fit_at(data: Tensors, angles: FloatArray) -> Fit:
    """The best regional impedances for these angles, and how the misfit changes with them (variable projection)."""
    shapes, size = patterns(angles, data.azimuth), max(1, _TENSORS_AT_ONCE // max(data.weight.shape[2], 1))
    # Blocks that stay in the processor's cache are twice as quick, and keep the time linear in the sites.
    blocks = [_fit(data.of_sites(slice(at, at + size)), shapes[at : at + size]) for at in range(0, len(angles), size)]
    return Fit(*(np.concatenate(parts) for parts in zip(*(vars(each).values() for each in blocks), strict=True)))


def _fit(data: Tensors, shapes: FloatArray) -> Fit:
    modes, moves = shapes[:, :2], shapes[:, 2:]
    inverse = normal_inverse(modes, data.weight)
    regional = _apply(inverse, _times(modes, data.weight * data.value))
    residual = data.value - _times(modes.swapaxes(1, 2), regional)
    weighted = data.weight * residual
    misfit = (weighted.real * residual.real + weighted.imag * residual.imag).sum(axis=1)

    pull, size = _times(moves, weighted), regional[:, _MODE_MOVED]
    descent = (size.real * pull.real + size.imag * pull.imag).sum(axis=2)
    first, second = _PAIRS
    overlap = [(moves * modes[:, [mode]]) @ data.weight for mode in (0, 1)]
    absorbed = (
        inverse[:, :1] * overlap[0] + inverse[:, 1:2] * overlap[1],
        inverse[:, 1:2] * overlap[0] + inverse[:, 2:] * overlap[1],
    )
    left = (moves[:, first] * moves[:, second]) @ data.weight
    left -= overlap[0][:, first] * absorbed[0][:, second] + overlap[1][:, first] * absorbed[1][:, second]
    power = (regional[:, [0, 0, 1]].conj() * regional[:, [0, 1, 1]]).real
    curvature = np.empty((len(shapes), 4, 4))
    curvature[:, first, second] = curvature[:, second, first] = np.einsum(
        "skp,skp->sk", left, power[:, first % 2 + second % 2]
    )
    return Fit(regional, misfit, descent @ _BY_ANGLE, _BY_ANGLE.T @ curvature @ _BY_ANGLE)


def normal_inverse(modes: FloatArray, weight: FloatArray) -> FloatArray:
    """The covariance of the two regional impedances, as site × (TE, cross, TM) × period; 0 without data."""
    normal = (modes[:, [1, 0, 0]] * modes[:, [1, 1, 0]]) @ weight
    determinant = normal[:, 0] * normal[:, 2] - normal[:, 1] ** 2
    return np.asarray(normal * [[1], [-1], [1]] / np.where(determinant > 0, determinant, np.inf)[:, None])


def _apply(inverse: FloatArray, pair: ComplexArray) -> ComplexArray:
    return np.asarray(inverse[:, :2] * pair[:, :1] + inverse[:, 1:] * pair[:, 1:])


def _times(real: FloatArray, values: ComplexArray) -> ComplexArray:
    """A real matrix times a complex one, without making the first complex."""
    return np.asarray(real @ np.ascontiguousarray(values).view(np.float64)).view(np.complex128)
