"""TE and TM impedance, tipper and Myy of a 2D earth, and their derivatives by the adjoint method.

TE solves for Ex, with air, under a uniform Hy far above. TM solves for Hx, which is uniform at the ground. The sides
are natural boundaries, so the earth goes on as it is there; the bottom lets a plane wave out. Fields across the
ground are taken from the elements' own flux, which is an order more accurate than a difference.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.arrays import MU_0, ComplexArray, FloatArray, ignore_progress
from core.inversion.cores import on_all_cores
from core.mt.layered import OHMS_PER_FIELD_UNIT
from core.mt.two_d.banded import corner_products, factorised, solve_many, solved
from core.mt.two_d.elements import BOTTOM_EDGE, at_corners, induction_terms, stiffness
from core.mt.two_d.mesh import Mesh

Derivative = NDArray[np.float32]
"""By ln ρ, as row × column × (real, imaginary) × station. It ends at the last row that the period reaches."""

_SKIN_DEPTHS_REACHED = 4.5


@dataclass(frozen=True, eq=False)
class Responses:
    """Station × period. Impedances are Zxy and Zyx in mV/km/nT; Myy is relative to layered ground far away."""

    te: ComplexArray
    tm: ComplexArray
    tipper: ComplexArray
    myy: ComplexArray


def responses(mesh: Mesh, resistivity: FloatArray, y_m: FloatArray, period_s: FloatArray) -> Responses:
    """At the nodes nearest the stations."""
    model = Forward(mesh, y_m)
    found = on_all_cores(
        lambda period: (*model.te(resistivity, period)[0], *model.tm(resistivity, period)[0]),
        period_s.tolist(),
        ignore_progress,
    )
    te, tipper, myy, tm = np.transpose(found, (1, 2, 0))
    return Responses(te, tm, tipper, myy)


class Forward:
    def __init__(self, mesh: Mesh, y_m: FloatArray) -> None:
        self._width, self._thickness = np.diff(mesh.y_m), np.diff(mesh.depth_m)
        slope = np.diff(mesh.elevation_m) / self._width
        self._earth = stiffness(self._width, self._thickness, slope)
        self._air = stiffness(self._width, mesh.air_thickness_m, slope)
        self._node = mesh.nodes_at(y_m)
        self._sides = self._node[:, None] + np.array([-1, 0])
        self._around = self._node[:, None] + np.array([-1, 0, 1])
        self._stretch = np.hypot(1, slope)[:, None]
        left, right = self._width[self._sides].T
        self._span = (left + right) / 2
        self._slope = (slope * self._width)[self._sides].sum(axis=1) / (left + right)
        self._along = (
            np.stack([-right / left, right / left - left / right, left / right], axis=1) / (left + right)[:, None]
        )

    def te(
        self, resistivity: FloatArray, period_s: float, derivatives: int = 0
    ) -> tuple[tuple[ComplexArray, ...], list[Derivative]]:
        """Zxy, Ty and Myy; and the derivatives of the first so many of ln Zxy and Ty."""
        induction, air = 2j * np.pi * MU_0 / period_s, self._air.shape[1]
        resistivity = self._reached(resistivity, period_s)
        storage, change, leak = self._lossy_parts(np.sqrt(induction / resistivity), np.ones(resistivity.shape))
        cells = self._earth[:, : resistivity.shape[1]] + storage
        cells[:, -1] += leak
        band = factorised(np.concatenate([self._air, cells], axis=1), 0)
        source = np.zeros((len(self._width) + 1, air + cells.shape[1] + 1), dtype=complex)
        source[:, 0] = induction * np.convolve(self._width, [0.5, 0.5])
        field = solved(band, source.ravel()).reshape(source.shape)

        # Each measured field is a weighted sum over the 3 × 2 nodes at and just above the station.
        electric, along = np.zeros((2, len(self._node), 3, 2))
        electric[:, 1, 1], along[..., 1] = 1, self._along
        slope = self._slope[:, None, None]
        down = (self._flux(self._air[:, -1], 1) - slope * along) / (1 + slope**2)
        horizontal, vertical = -down / induction, (along + slope * down) / induction
        patch = field[self._around, air - 1 : air + 1]
        ex, hy, hz = ((weights * patch).sum(axis=(1, 2), keepdims=True) for weights in (electric, horizontal, vertical))
        values = (ex / hy).ravel() / OHMS_PER_FIELD_UNIT, (hz / hy).ravel(), hy.ravel()
        if not derivatives:
            return values, []
        change[:, -1] += leak
        moved = _applied(change, field[:, air:]) / 2
        functionals = electric / ex - horizontal / hy, (vertical - hz / hy * horizontal) / hy
        adjoints = (self._adjoint(band, each, air - 1) for each in functionals[:derivatives])
        return values, [corner_products(each[:, air:], moved)[..., : len(size)] * size for each, size in adjoints]

    def tm(
        self, resistivity: FloatArray, period_s: float, derivatives: int = 0
    ) -> tuple[tuple[ComplexArray, ...], list[Derivative]]:
        """Zyx; and, if asked, the derivative of its logarithm."""
        induction = 2j * np.pi * MU_0 / period_s
        resistivity = self._reached(resistivity, period_s)
        storage, change, leak = self._lossy_parts(np.sqrt(induction / resistivity), resistivity)
        conduction = resistivity[..., None, None] * self._earth[:, : resistivity.shape[1]]
        cells = conduction + storage
        cells[:, -1] += leak
        band = factorised(cells, 1)
        # Hx - 1 is solved for: at long periods Hx itself is so near 1 that its slope would be lost to rounding.
        load = storage.sum(axis=3)
        load[:, -1] += leak.sum(axis=2)
        source = np.zeros((len(self._width) + 1, cells.shape[1] + 1), dtype=complex)
        for corner, nodes in enumerate(at_corners(source)):
            nodes -= load[..., corner]
        field = np.zeros(source.shape, dtype=complex)
        field[:, 1:] = solved(band, source[:, 1:].ravel()).reshape(len(field), -1)
        weights = self._flux(cells[:, 0], 0)
        patch = field[self._around, :2]
        flux = (weights * patch).sum(axis=(1, 2)) - source[self._node, 0] / self._span
        if not derivatives:
            return (-flux / OHMS_PER_FIELD_UNIT,), []
        storage -= change / 2
        storage[:, -1] += leak / 2
        moved = _applied(conduction, field) + _applied(storage, field + 1)
        free, size = self._adjoint(band, -weights[..., 1:] / flux[:, None, None], 0)
        # The flux also depends directly on the two cells under the station, which the held top row carries.
        adjoint, direct = np.pad(free, ((0, 0), (1, 0), (0, 0), (0, 0))), 1 / (flux * self._span * size)
        adjoint[self._node, 0, :, np.arange(len(flux))] = np.column_stack([direct.real, direct.imag])
        return (-flux / OHMS_PER_FIELD_UNIT,), [corner_products(adjoint, moved)[..., : len(size)] * size]

    def _reached(self, resistivity: FloatArray, period_s: float) -> FloatArray:
        """The rows that matter at this period, which for short ones are few."""
        skin_depths = np.cumsum(self._thickness * np.sqrt(np.pi * MU_0 / (resistivity * period_s)), axis=1).min(axis=0)
        return resistivity[:, : max(int(np.searchsorted(skin_depths, _SKIN_DEPTHS_REACHED)) + 1, 3)]

    def _lossy_parts(self, wavenumber: ComplexArray, a: FloatArray) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
        """The cells' induction terms, their derivatives by the log of the wavenumber, and the bottom edge's term."""
        thickness, width = self._thickness[: a.shape[1]] / self._stretch, self._width[:, None] * self._stretch
        leak = (a * wavenumber * width)[:, -1, None, None] * BOTTOM_EDGE
        return *induction_terms(wavenumber * thickness, a * width / thickness), leak

    def _flux(self, cells: np.ndarray, row: int) -> np.ndarray:
        """Weights on 3 × 2 nodes that give a ∂u/∂n out of one row of cells, at its top (0) or its bottom (1)."""
        weights = np.zeros((len(self._node), 3, 2), dtype=cells.dtype)
        weights[:, :2] += cells[self._sides[:, 0], 2 + row].reshape(-1, 2, 2)
        weights[:, 1:] += cells[self._sides[:, 1], row].reshape(-1, 2, 2)
        return np.asarray(weights / self._span[:, None, None])

    def _adjoint(
        self, band: FloatArray, weights: np.ndarray, top_row: int
    ) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """The field of each station's weights on the nodes about it, over a size that is given too.

        It is node column × node row × part × station, with the stations padded to a round number.
        """
        margin, stations = band.shape[2], np.arange(len(self._node))
        size = np.abs(weights).max(axis=(1, 2)).astype(np.float32)
        padded = np.zeros((len(band) + 2 * margin, 2, -(-len(stations) // 16) * 16), dtype=np.float32)
        fields = padded[margin:-margin].reshape(len(self._width) + 1, -1, *padded.shape[1:])
        for column, row in np.ndindex(weights.shape[1:]):
            share = weights[:, column, row] / size
            fields[self._around[:, column], top_row + row, :, stations] = np.column_stack([share.real, share.imag])
        solve_many(band, padded)
        return fields, size


def _applied(cells: np.ndarray, field: ComplexArray) -> ComplexArray:
    """Each cell's matrix times the field at its corners: column × row × 4."""
    return np.asarray(np.einsum("crij,jcr->cri", cells, np.array(at_corners(field))))
