"""The inversion's linear algebra: the Jacobian, the roughness, and the step that they give."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from core.arrays import FloatArray
from core.mt.two_d.mesh import Mesh

SHIFT_LOG_SPREAD = 0.6
"""What a free shift is expected to be: one of this size costs as much as one datum off by its error."""

_SUBSPACE = 30
_SMALLNESS = 1e-4


@dataclass(frozen=True, eq=False)
class Jacobian:
    """Of the error-weighted data by the unknowns: ln ρ row after row, then the shifts.

    Each block belongs to one period and mode, and ends at the last row of cells that the period reaches.
    """

    blocks: list[NDArray[np.float32]]
    shifts: sparse.csr_array
    cells: int

    def times(self, vector: FloatArray) -> FloatArray:
        single = vector.astype(np.float32)
        by_cells = np.concatenate([each @ single[: each.shape[1]] for each in self.blocks])
        return np.asarray(by_cells + self.shifts @ vector[self.cells :])

    def transposed_times(self, data: FloatArray) -> FloatArray:
        total, parts = (
            np.zeros(self.cells),
            np.split(data.astype(np.float32), np.cumsum([len(each) for each in self.blocks])),
        )
        for block, part in zip(self.blocks, parts, strict=False):
            total[: block.shape[1]] += part @ block
        return np.append(total, self.shifts.T @ data)

    def squared_columns(self) -> FloatArray:
        total = np.zeros(self.cells)
        for block in self.blocks:
            total[: block.shape[1]] += np.einsum("dc,dc->c", block, block)
        return np.append(total, self.shifts.power(2).sum(axis=0))


def roughness_matrix(mesh: Mesh, horizontal: float, shifts: int) -> sparse.csc_array:
    """R, for which mᵀ R m is the weighted sum of squared differences between neighbouring cells.

    The weights are those of ∫|∇m|², within bounds. Very flat cells are tied more firmly to their sides, so that thin
    top layers carry on between the stations.
    """
    (columns, rows), width, thickness = mesh.shape, np.diff(mesh.y_m), np.diff(mesh.depth_m)
    aspect = thickness[:, None] / np.diff(mesh.centres[0])
    sideways = (np.clip(aspect, 0.3, 3) + 2.7 * np.exp(-15 * aspect)) * horizontal
    downward = np.clip(width / np.diff(mesh.centres[1])[:, None], 0.3, 3)

    def differences(count: int) -> sparse.csr_array:
        return sparse.eye_array(count - 1, count, k=1) - sparse.eye_array(count - 1, count)

    across, down = (
        sparse.kron(sparse.eye_array(rows), differences(columns)),
        sparse.kron(differences(rows), sparse.eye_array(columns)),
    )
    smooth = (
        across.T @ sparse.diags_array(sideways.ravel()) @ across + down.T @ sparse.diags_array(downward.ravel()) @ down
    )
    return sparse.block_diag(
        [smooth + _SMALLNESS * sparse.eye_array(rows * columns), sparse.csr_array((shifts, shifts))], "csc"
    )


def next_model(
    jacobian: Jacobian,
    residual: FloatArray,
    model: FloatArray,
    roughness: sparse.csc_array,
    taus: tuple[float, float, float],
    goal: float,
) -> tuple[FloatArray, float]:
    """The model that minimises the linearised misfit plus τ times its roughness, and that τ.

    `taus` are the least, the last and the greatest allowed; the greatest whose misfit is within the goal is taken.
    The search is in a subspace that grows by preconditioned gradients, as in conjugate gradients. Unlike them it
    gives the answer for every τ at once.
    """
    damping = np.append(np.zeros(jacobian.cells), np.full(len(model) - jacobian.cells, SHIFT_LOG_SPREAD**-2))
    tau, target = taus[1], residual + jacobian.times(model)
    precondition = splu(
        sparse.csc_array(tau * roughness + sparse.diags_array(jacobian.squared_columns() + damping))
    ).solve
    basis, images = np.zeros((_SUBSPACE, len(model))), np.zeros((_SUBSPACE, len(residual)))
    fitting, damped, rough = np.zeros((3, _SUBSPACE, _SUBSPACE))
    direction = model if model.any() else precondition(jacobian.transposed_times(residual))
    for size in range(1, _SUBSPACE + 1):
        for _ in range(2):
            direction = direction - (basis @ direction) @ basis
        if not np.linalg.norm(direction) > 0:
            break
        basis[size - 1] = new = direction / np.linalg.norm(direction)
        images[size - 1] = jacobian.times(new)
        products = images @ images[size - 1], basis @ (damping * new), basis @ (roughness @ new)
        for matrix, row in zip((fitting, damped, rough), products, strict=True):
            matrix[size - 1] = matrix[:, size - 1] = row
        pull, trials = images[:size] @ target, np.geomspace(taus[2], taus[0], 25) if size % 10 == 0 else np.array([tau])
        amounts = np.linalg.solve(
            (fitting + damped)[:size, :size] + trials[:, None, None] * rough[:size, :size], pull[:, None]
        )[..., 0]
        misfit = (
            target @ target - 2 * amounts @ pull + np.einsum("ti,ij,tj->t", amounts, fitting[:size, :size], amounts)
        )
        chosen = int(np.argmax(np.append(misfit[:-1] <= goal, True)))
        tau, model = float(trials[chosen]), amounts[chosen] @ basis[:size]
        gradient = (
            jacobian.transposed_times(target - amounts[chosen] @ images[:size])
            - tau * (roughness @ model)
            - damping * model
        )
        direction = precondition(gradient)
    return model, tau
