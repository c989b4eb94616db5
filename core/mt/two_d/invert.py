"""The 2D inversion as a job. A process that only starts or shows one loads neither SciPy nor numba."""

from collections.abc import Callable

from core.mt.two_d.problem import Problem
from core.mt.two_d.result import Inversion
from core.mt.two_d.settings import Settings


def invert_profile(
    problem: Problem, settings: Settings, progress: Callable[[float, Inversion], None] | None = None
) -> Inversion:
    """`progress` gets the share done and the best model so far, after each iteration."""
    from core.mt.two_d.gauss_newton import gauss_newton

    return gauss_newton(problem, settings, progress or (lambda _share, _so_far: None))
