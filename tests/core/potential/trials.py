"""Seeded random sources, from closed forms of their own, for the tests and the benchmark of depths."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.potential.fields import Grid, Profile
from core.potential.harmonics import choose_harmonics, sweep_harmonics
from core.potential.nfg import NfgSettings
from core.potential.sources import find_sources, with_highs


@dataclass(frozen=True)
class Trial:
    field: Profile | Grid
    place: complex
    depth: float


def _survey(random, on_grid):
    """10 to 20 depths long, at a spacing of 0.12 to 0.35 depths, with the source in the middle two fifths."""
    depth = 10 ** random.uniform(1, 3.7)
    length, spacing = depth * random.uniform(10, 20), depth * random.uniform(0.2 if on_grid else 0.12, 0.35)
    axis = np.arange(0, length, spacing)
    place = complex(*(length * random.uniform(0.3, 0.7, 2) * [1, on_grid]))
    return depth, axis, place, ((axis + 1j * axis[:, None] if on_grid else axis) - place) / depth


def _measured(random, axis, anomaly, noise, unit=""):
    """Of either sign and any size, on a trend of up to twice the anomaly across the survey."""
    value = random.choice([-1, 1]) * anomaly / np.abs(anomaly).max() + random.normal(0, noise, anomaly.shape)
    for along in np.ix_(*[axis / axis[-1]] * anomaly.ndim):
        value = value + random.uniform(-2, 2) * along
    value = 10 ** random.uniform(-2, 2) * (value + random.uniform(-20, 20))
    return Grid("trial", axis, axis, value, unit) if value.ndim == 2 else Profile("trial", axis, value, unit)


def compact(seed, on_grid=False, noise=0.01):
    """A horizontal cylinder or a sphere in turn; on a grid, a sphere."""
    random = np.random.default_rng(seed)
    depth, axis, place, offset = _survey(random, on_grid)
    power = 1.5 if on_grid or seed % 2 else 1
    return Trial(_measured(random, axis, (np.abs(offset) ** 2 + 1) ** -power, noise), place, depth)


def wide(seed, on_grid=False, noise=0.01):
    """A thin horizontal strip, or square, 1 to 4 depths wide."""
    random = np.random.default_rng(seed)
    depth, axis, place, offset = _survey(random, on_grid)
    half = random.uniform(0.5, 2)
    anomaly = np.arctan(offset.real + half) - np.arctan(offset.real - half)
    if on_grid:
        corners = [
            (offset.real + east * half, offset.imag + north * half, east * north)
            for east in (-1, 1)
            for north in (-1, 1)
        ]
        anomaly = sum(sign * np.arctan(x * y / np.sqrt(x**2 + y**2 + 1)) for x, y, sign in corners)
    return Trial(_measured(random, axis, anomaly, noise), place, depth)


def dipole_anomaly(offset, inclination_deg, declination_deg):
    """The total-field anomaly of an induced dipole at unit depth."""
    dip, bearing = np.radians([inclination_deg, declination_deg])
    along = np.cos(dip) * (offset.real * np.sin(bearing) + offset.imag * np.cos(bearing)) - np.sin(dip)
    squared = np.abs(offset) ** 2 + 1
    return (3 * along**2 - squared) / squared**2.5


def magnetic(seed, on_grid=False, noise=0.01, unit="nT"):
    """An induced sphere under a field of any direction."""
    random = np.random.default_rng(seed)
    depth, axis, place, offset = _survey(random, on_grid)
    anomaly = dipole_anomaly(offset + 0j, random.uniform(-90, 90), random.uniform(0, 360))
    return Trial(_measured(random, axis, anomaly, noise, unit), place, depth)


@lru_cache(maxsize=1)
def listed(field):
    """As `sondage nfg --peaks` lists them."""
    choice = choose_harmonics(field, sweep_harmonics(field, NfgSettings()))
    return with_highs(field, NfgSettings(choice.harmonics), find_sources(field))


def scores(trials):
    """By trial, for the nearest source. One that is missed counts as an infinite error."""
    rows = []
    for trial in trials:
        found = listed(trial.field)
        depths, holds, width, away = [np.nan] * 3, False, np.nan, np.nan
        if found:
            source, high = min(found, key=lambda each: abs(each[0].place - trial.place))
            depths = [source.depth_m, high.depth_m, source.euler_depth_m]
            holds = source.depth_low_m <= trial.depth <= source.depth_high_m
            width, away = source.depth_high_m - source.depth_low_m, abs(source.place - trial.place)
        errors = np.abs(np.array(depths) - trial.depth)
        rows.append([*np.nan_to_num(np.array([*errors, width, away]) / trial.depth, nan=1e9), holds, len(found)])
    return dict(zip(("refined", "rule", "euler", "width", "away", "holds", "count"), np.array(rows).T, strict=True))


def several(seed, noise=0.01):
    """Three cylinders or spheres along a profile, the weakest down to 0.3 of the strongest. Each has its trial."""
    random, axis = np.random.default_rng(seed), np.arange(0, 40_001, 400.0)
    depths, places = random.uniform(900, 2200, 3), np.array([10e3, 20e3, 30e3]) + random.uniform(-2000, 2000, 3)
    sizes, powers = random.uniform(0.3, 1, 3) * random.choice([-1, 1], 3), random.choice([1, 1.5], 3)
    anomaly = (sizes * (((axis[:, None] - places) / depths) ** 2 + 1) ** -powers).sum(axis=1)
    field = _measured(random, axis, anomaly, noise)
    return [Trial(field, place, depth) for place, depth in zip(places, depths, strict=True)]
