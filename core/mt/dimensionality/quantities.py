"""Any one quantity over a stack, by name, for sections and maps."""

import numpy as np

from core.arrays import COMPLEX_NAN, ComplexArray, FloatArray
from core.mt.dimensionality.classes import ClassThresholds, bahr_class, wal_class
from core.mt.dimensionality.invariants import invariants_of
from core.mt.responses import wrap_degrees
from core.mt.rotation import rotation_matrices
from core.mt.stack import Stack
from core.mt.station import TENSOR_ELEMENTS


def quantity_of(stack: Stack, name: str, azimuth_deg: float, limits: ClassThresholds) -> FloatArray:
    """Station × period. Components have x at the azimuth, and the phase of yx is moved by 180°.

    Names are "rho_" or "phase_" and a component; "tipper"; "tx_re" and the like; those of the invariants;
    and "bahr_class" and "wal_class", which are indices.
    """
    kind, _, part = name.partition("_")
    if kind in ("rho", "phase"):
        impedance = _component(stack, part, azimuth_deg)
        impedance = np.where(impedance == 0, COMPLEX_NAN, impedance)
        if kind == "rho":
            return np.asarray(0.2 * stack.period_s * np.abs(impedance) ** 2)
        return wrap_degrees(np.angle(impedance, deg=True) + 180 * (part == "yx"))
    if kind == "tipper":
        return np.asarray(np.linalg.norm(stack.tipper, axis=-1))
    if kind in ("tx", "ty"):
        turned = stack.tipper @ rotation_matrices(np.array(azimuth_deg))[int(kind == "ty")]
        return np.asarray(turned.real if part == "re" else turned.imag)
    invariants = invariants_of(stack, with_errors=name == "wal_class")
    if part == "class":
        return (wal_class if kind == "wal" else bahr_class)(invariants, limits)
    return invariants.value[name]


def polar_diagram(impedance: ComplexArray, azimuth_deg: float, angles_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
    """|Zxy| and |Zxx| of one tensor, with x turned to each azimuth."""
    turn = rotation_matrices(angles_deg - azimuth_deg)
    size = np.abs(turn @ impedance @ turn.swapaxes(1, 2))
    return size[:, 0, 1], size[:, 0, 0]


def _component(stack: Stack, component: str, azimuth_deg: float) -> ComplexArray:
    z = stack.impedance
    if component == "average":
        return np.asarray((z[..., 0, 1] - z[..., 1, 0]) / 2)
    if component == "determinant":
        return np.sqrt(z[..., 0, 0] * z[..., 1, 1] - z[..., 0, 1] * z[..., 1, 0])
    turn, (row, column) = rotation_matrices(azimuth_deg - stack.azimuth_deg), TENSOR_ELEMENTS[component]
    share = (turn[:, row, :, None] * turn[:, column, None, :])[:, None]
    return np.asarray(np.where(share != 0, share * z, 0).sum(axis=(2, 3)))
