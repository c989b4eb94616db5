"""Keeping a server's requests from fighting over the cores."""

import os


def use_one_blas_thread() -> None:
    """Before numpy loads. BLAS threads spin while they wait, which beside other work slows a page several times."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
