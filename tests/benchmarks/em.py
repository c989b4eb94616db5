"""Layered-earth responses and inversions."""

import numpy as np

from core.tem.invert import TemSettings, invert_sounding
from tests import experiments
from tests.benchmarks.timing import report, seconds


def accuracy():
    print(f"Central loop, worst error: {experiments.central_loop_errors().max():.4%}")
    print(f"Coincident loop, worst error: {experiments.coincident_loop_errors().max():.4%}")
    true, found, log_error = experiments.recovered_shifts(100).T
    error, covered = np.abs(found / true - 1), np.abs(np.log(found / true)) < 2 * log_error
    print(f"Static shift: median {np.nanmedian(error):.1%}, worst {np.nanmax(error):.1%}, ", end="")
    print(f"{np.isfinite(found).sum()} of {len(true)} confident, {covered.sum()} within two stated deviations")


def tem():
    soundings = [sounding for _, sounding, _ in experiments.random_pairs(100)]
    invert_sounding(soundings[0], TemSettings())
    times = [seconds(lambda each=each: invert_sounding(each, TemSettings())) for each in soundings]
    report("One TEM inversion", times, 0.05)


BENCHMARKS = accuracy, tem
