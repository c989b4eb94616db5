"""2D models with known answers, for the tests and the benchmarks."""

from pathlib import Path

import numpy as np

from core.mt.two_d.forward import responses
from core.mt.two_d.invert import invert_profile
from core.mt.two_d.mesh import Mesh, growing, padded
from core.mt.two_d.problem import problem_of
from core.mt.two_d.settings import Settings, Tuning
from tests.builders import blocks_survey, blocks_table, column_of, rows_of

BLOCKS = (10e3, 22e3, 500, 3e3, 10), (37e3, 49e3, 5e3, 12e3, 5), (61e3, 77e3, 12e3, 20e3, 8)


def graded(marks, finest, growth):
    """Edges through the marks, finest at each and coarser between."""
    edges = [marks[0]]
    for end in marks[1:]:
        half = growing(finest(end), growth, (end - edges[-1]) / 2)
        sizes = np.append(half, half[::-1])
        edges += list(edges[-1] + np.cumsum(sizes) * (end - edges[-1]) / sizes.sum())
    return np.array(edges)


def flat_mesh(y_m, depth_m, reach_m):
    y_m = padded(y_m, reach_m, 1.35)
    below = np.cumsum(growing(np.diff(depth_m)[-1], 1.3, reach_m))
    return Mesh(y_m, np.append(depth_m, depth_m[-1] + below), np.zeros(len(y_m)), 1.4)


def with_blocks(mesh, background, blocks):
    y, depth = mesh.centres
    resistivity = np.broadcast_to(background, mesh.shape).copy()
    for left, right, top, base, value in blocks:
        resistivity[np.ix_((y > left) & (y < right), (depth > top) & (depth < base))] = value
    return resistivity


def blocks_model(mesh):
    depth = mesh.centres[1]
    return with_blocks(mesh, np.where((depth > 2e3) & (depth < 30e3), 1000.0, 100.0), BLOCKS)


def blocks_errors():
    """The worst relative error of TE and TM resistivity, and the worst absolute one of tipper and Myy."""
    table = blocks_table()
    marks = np.unique([-3e3, 90e3, *table["y_m"][:, 0], *(edge for each in BLOCKS for edge in each[:2])])
    depth = graded([0, 500, 2e3, 3e3, 5e3, 12e3, 20e3, 30e3], lambda end: end / 30, 1.4)
    mesh = flat_mesh(graded(marks, lambda at: 130 if 9e3 < at < 25e3 else 500, 1.5), depth, 2e6)
    found = responses(mesh, blocks_model(mesh), table["y_m"][:, 0], table["period_s"][0])
    ratios = found.te / table["zte"], found.tm / table["ztm"]
    return (
        *(np.abs(each**2 - 1).max() for each in ratios),
        np.abs(found.tipper - table["ty"]).max(),
        np.abs(found.myy - table["myy"]).max(),
    )


def commemi():
    """The reference table's columns, and ours under the same names without their prefix."""
    rows = rows_of((Path(__file__).with_name("reference") / "commemi_2d1.csv").read_text())
    table = {name: column_of(rows, name).reshape(2, 7).T for name in rows[0]}
    y_m, period = table["y_m"][:, 0], table["period_s"][0]
    half = graded(y_m, lambda end: 8 if end <= 1000 else end / 25, 1.3)
    mesh = flat_mesh(
        np.append(-half[:0:-1], half), graded([0, 250, 2250, 5000], lambda end: 6 if end < 3e3 else 30, 1.25), 2e5
    )
    found = responses(mesh, with_blocks(mesh, 100.0, [(-500, 500, 250, 2250, 0.5)]), y_m, period)
    ours = {"ty_re": found.tipper.real, "ty_im": found.tipper.imag, "myy_re": found.myy.real, "myy_im": found.myy.imag}
    for mode, impedance in (("te", found.te), ("tm", -found.tm)):
        ours |= {
            f"rho_{mode}": 0.2 * period * np.abs(impedance) ** 2,
            f"phase_{mode}_deg": np.angle(impedance, deg=True),
        }
    return table, ours


def recovered_blocks(is_shifted):
    """From 2.5 % noise: the result, each block's and the host's mean resistivity, and how the shifts correlate."""
    random = np.random.default_rng(0)
    factors = np.exp(is_shifted * random.normal(0, 0.5, (30, 2)))
    settings = Settings(0, free_shifts=is_shifted, tuning=Tuning(te_rho_floor=5))
    result = invert_profile(problem_of(blocks_survey(shifts=factors, noise=0.025, random=random), settings), settings)
    y, depth = result.mesh.centres

    def mean(left, right, top, base, *_):
        return np.exp(
            np.log(result.resistivity[np.ix_((y > left) & (y < right), (depth > top) & (depth < base))]).mean()
        )

    correlation = [
        np.corrcoef(np.log([found, true]))[0, 1]
        for found, true in zip(result.shifts, factors.T, strict=True)
        if is_shifted
    ]
    return result, [mean(*each) for each in BLOCKS], mean(24e3, 34e3, 3e3, 20e3), correlation
