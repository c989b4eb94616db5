"""Compiling the airborne kernels, which numba then keeps on disk."""

import numpy as np

from core.arrays import Progress, ignore_progress
from core.hem.forward import ppm_and_jacobian
from core.hem.invert import HemSettings, invert_readings
from core.hem.readings import Readings
from core.hem.system import PRESETS


def compile_kernels(progress: Progress = ignore_progress) -> bool:
    """By inverting one sounding. It is slow enough, once after installing, to be a job."""
    pairs, height = PRESETS["RESOLVE"], np.array([30.0])
    ppm, _ = ppm_and_jacobian(pairs, height, np.empty(0), np.array([[100.0]]))
    progress(0.3)
    invert_readings(Readings(pairs, height, ppm, 5.0, 10.0, np.zeros(1, np.int64), np.zeros(1)), HemSettings())
    return True
