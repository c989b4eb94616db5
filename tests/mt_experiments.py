"""Seeded experiments on the 2D reference survey, which the tests hold to bounds and the benchmarks print."""

import numpy as np

from core.mt.distortion.decompose import DecompositionSettings, decompose
from core.mt.shift_methods.faraday import faraday_levelling
from core.mt.stack import stack_of
from tests.builders import blocks_survey


def distorted_survey(random, noise=0.02):
    """Stations, and their true strike, twist and shear."""
    angles = np.column_stack(
        [np.full(30, random.uniform(0, 180)), random.uniform(-25, 25, 30), random.uniform(-30, 30, 30)]
    )
    gains = np.exp(random.normal(0, 0.7, (30, 2)))
    return blocks_survey(angles[0, 0], angles[:, 1], angles[:, 2], gains, noise, random), angles


def decomposition_trials(count, **settings):
    """Errors and interval half-widths as trial × site × angle, and χ² over its degrees of freedom by trial."""
    random, trials = np.random.default_rng(0), []
    for _ in range(count):
        stations, angles = distorted_survey(random)
        found = decompose(stack_of(list(stations.values())), DecompositionSettings(**settings)).turned_to(angles[0, 0])
        trials.append(
            (np.abs(found.angles_deg - angles), found.intervals_deg, np.nansum(found.misfit) / found.freedom.sum())
        )
    return tuple(np.array(each) for each in zip(*trials, strict=True))


def faraday_trials(count, noise, use_m):
    """Errors in ln S and their stated deviations, trial × site, for a random reference that is shifted too."""
    random, trials = np.random.default_rng(0), []
    for _ in range(count):
        strike, reference, factors = random.uniform(0, 180), random.integers(30), np.exp(random.normal(0, 0.7, (30, 2)))
        stations = blocks_survey(strike, shifts=factors, noise=noise, random=random)
        found = faraday_levelling(stations, strike, list(stations)[reference], use_m=use_m).factors.values()
        error = np.log([each.shift.xy for each in found]) - np.log(factors[:, 0] / factors[reference, 0])
        trials.append((np.abs(error), [each.log_error[0] for each in found]))
    return np.transpose(trials, (1, 0, 2))
