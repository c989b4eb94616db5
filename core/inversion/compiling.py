"""How kernels are compiled: serial, free of the GIL and cached on disk, so that threads can share them."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """With fast maths, so it cannot test for NaN or infinity."""
    return cast(Function, njit(cache=True, nogil=True, fastmath=True, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """For the body of a loop, which must hold no call if the loop is to be vectorised."""
    return cast(Function, njit(inline="always", fastmath=True, error_model="numpy")(function))


def compilable(function: Function) -> Function:
    """Plain Python where Python calls it, and compiled where a kernel does."""
    return register_jitable(fastmath=False, error_model="numpy")(function)
