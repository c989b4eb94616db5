"""Occam inversion of airborne soundings, on all cores."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import BoolArray, FloatArray, IntArray, Progress, ignore_progress
from core.hem.apparent import apparent_half_space
from core.hem.lines import rows_of_lines
from core.hem.readings import Readings
from core.hem.transforms import coils_of
from core.inversion.cores import core_count, on_all_cores
from core.inversion.layers import Layers
from core.inversion.penalty import LOG_RESISTIVITY_LIMITS

REASONS = (
    "",
    "no height",
    "the height is not that of a bird above the ground",
    "fewer than two usable values",
    "no signal above the errors",
    "no layered earth comes near the values",
)
LIMITS = {
    "layers": (3, 100),
    "depth_m": (5, 2000),
    "target_rms": (0.1, 100),
    "iterations": (1, 100),
    "smoothing_m": (0, 2000),
}
"""The least and the most of each setting."""

_BLOCK_ROWS = 1024
_THICKEST_OVER_THINNEST = 15.0
_HIGHEST_M = 1000.0
_LEAST_HEIGHT_OVER_SEPARATION = 0.25
_FALLBACK_RESISTIVITY = 300.0
_THICK_COVER_M = 5.0
_LOG_COVER_CONTRAST = 4.0
# Against 1 for the difference between two layers.
_PRIOR_WEIGHT = 0.1
_NEIGHBOUR_WEIGHT = 4.0
_WORST_NEIGHBOUR_RMS = 2.0


@dataclass(frozen=True)
class HemSettings:
    layers: int = 30
    depth_m: float = 120.0
    """To the top of the half-space."""
    start: Layers | None = None
    """None starts each sounding from its apparent resistivity."""
    prior: Layers | None = None
    target_rms: float = 1.0
    iterations: int = 20
    smoothing_m: float = 0.0
    """Each model is also kept near the mean of those within this distance along the line."""

    @property
    def top_m(self) -> FloatArray:
        """Layers that thicken steadily, on whole millimetres."""
        thickness = np.geomspace(1, _THICKEST_OVER_THINNEST, self.layers - 1)
        return np.append(0, np.round(np.cumsum(thickness) * self.depth_m / thickness.sum(), 3))

    def is_met_by(self, rms: FloatArray) -> BoolArray:
        """To within 5 % in χ²."""
        return rms**2 <= 1.05 * self.target_rms**2


@dataclass(frozen=True, eq=False)
class HemModels:
    """A row a sounding; NaN where it has no model."""

    top_m: FloatArray
    resistivity: np.ndarray
    """In single precision, since there may be millions."""
    rms: FloatArray
    doi_m: FloatArray
    reason: np.ndarray
    """Why it has no model, as an index into REASONS."""
    history: FloatArray
    """The RMS at the start and after each iteration, then NaN. Empty unless asked for."""

    def at_rows(self, rows: IntArray) -> "HemModels":
        per_row = self.resistivity, self.rms, self.doi_m, self.reason, self.history
        return HemModels(self.top_m, *(each[rows] for each in per_row))


def invert_readings(
    readings: Readings, settings: HemSettings, with_history: bool = False, progress: Progress = ignore_progress
) -> HemModels:
    """With smoothing, a second pass finds the model nearest to its neighbours' that still fits its own data."""
    count = len(readings.height_m)
    models = HemModels(
        settings.top_m,
        np.full((count, settings.layers), np.nan, np.float32),
        np.full(count, np.nan),
        np.full(count, np.nan),
        np.zeros(count, np.uint8),
        np.full((count, (settings.iterations + 1) * with_history), np.nan),
    )
    share = 0.5 if settings.smoothing_m else 1.0
    _in_blocks(count, lambda rows: _invert(readings, settings, models, rows), lambda done: progress(share * done))
    if settings.smoothing_m:
        around = _mean_of_neighbours(readings, settings, models)
        _in_blocks(
            count,
            lambda rows: _invert(readings, settings, models, rows, around[rows]),
            lambda done: progress(share * (1 + done)),
        )
    return models


def neighbourhood(distance_m: FloatArray, at: int, settings: HemSettings) -> IntArray:
    """The soundings of a line that must be inverted for one of them to come out as in the whole line."""
    if not settings.smoothing_m:
        return np.array([at])
    low, high = _window(distance_m, settings.smoothing_m)
    return np.arange(low[at], high[at])


def _in_blocks(count: int, work: Callable[[slice], None], progress: Progress) -> None:
    size = max(1, min(_BLOCK_ROWS, -(-count // core_count())))
    on_all_cores(work, [slice(start, start + size) for start in range(0, count, size)], progress)


def _invert(
    every: Readings, settings: HemSettings, models: HemModels, rows: slice, around: np.ndarray | None = None
) -> None:
    """Fill some rows of the models. `around` is the neighbours' mean ln ρ, in the second pass."""
    # Imported here so that a process that only shows results never loads numba.
    from core.hem.kernel import Fits, invert_block

    reason = _reasons(every.at_rows(rows))
    good = np.flatnonzero(reason == 0)
    block, top = every.at_rows(rows.start + good), models.top_m
    prior, weight = np.zeros((2, len(good), len(top)))
    if settings.prior:
        prior[:], weight[:] = settings.prior.log_resistivity_in(top), _PRIOR_WEIGHT
    if around is None:
        start = _start_models(block, settings)
    else:
        start = np.log(models.resistivity[rows][good], dtype=float)
        pull = np.where(np.isfinite(around[good]), _NEIGHBOUR_WEIGHT, 0.0)
        prior, weight = (
            (weight * prior + pull * np.nan_to_num(around[good])) / np.maximum(weight + pull, 1e-9),
            weight + pull,
        )
    history = np.full((len(good), settings.iterations + 1), np.nan)
    fits = Fits(np.nan_to_num(start), np.empty(len(good)), np.empty(len(good)), history)
    inverse_error = np.ascontiguousarray(1 / np.where(block.is_usable(), block.error(), np.inf))
    data = block.height_m, np.ascontiguousarray(np.nan_to_num(block.ppm)), inverse_error
    invert_block(coils_of(block.pairs), *data, top, prior, weight, float(settings.target_rms), fits)

    solved = np.isfinite(fits.rms + fits.log_resistivity.sum(axis=1))
    reason[good[~solved]] = len(REASONS) - 1
    models.reason[rows], done = reason, rows.start + good[solved]
    models.resistivity[done] = np.exp(fits.log_resistivity[solved])
    models.rms[done], models.doi_m[done] = fits.rms[solved], fits.doi_m[solved]
    models.history[done] = history[solved, : models.history.shape[1]]


def _reasons(readings: Readings) -> np.ndarray:
    height, usable = readings.height_m, readings.is_usable()
    lowest = _LEAST_HEIGHT_OVER_SEPARATION * max(pair.separation_m for pair in readings.pairs)
    faults = [
        np.isnan(height),
        (height < lowest) | (height > _HIGHEST_M),
        usable.sum(axis=1) < 2,
        ~(usable & (readings.ppm > readings.error())).any(axis=1),
    ]
    return np.select(faults, range(1, len(faults) + 1))


def _start_models(readings: Readings, settings: HemSettings) -> FloatArray:
    if settings.start:
        return np.tile(settings.start.log_resistivity_in(settings.top_m), (len(readings.height_m), 1))
    resistivity, depth = np.array(
        [apparent_half_space(readings, each) for each in range(len(readings.pairs))]
    ).swapaxes(0, 1)
    known = np.isfinite(resistivity).sum(axis=0)
    mean = np.where(known, np.nansum(np.log(resistivity), axis=0) / np.maximum(known, 1), np.log(_FALLBACK_RESISTIVITY))
    # A conductor that all pairs see far down is slow to reach from a half-space, so the start has its cover too.
    cover = np.nan_to_num(np.fmin.reduce(depth, axis=0))
    covered = (
        np.clip(1 - settings.top_m / np.maximum(cover, 1e-3)[:, None], 0, 0.3) / 0.3 * (cover > _THICK_COVER_M)[:, None]
    )
    return np.asarray(np.clip(mean[:, None] + _LOG_COVER_CONTRAST * covered, *LOG_RESISTIVITY_LIMITS))


def _mean_of_neighbours(readings: Readings, settings: HemSettings, models: HemModels) -> np.ndarray:
    """Of ln ρ, over the soundings that fit."""
    mean = np.empty_like(models.resistivity)
    for rows in rows_of_lines(readings.line_number):
        low, high = _window(readings.distance_m[rows], settings.smoothing_m)
        counts = models.rms[rows] <= _WORST_NEIGHBOUR_RMS * settings.target_rms
        seen = np.concatenate([[0], np.cumsum(counts)])
        number = np.where(seen[high] > seen[low], seen[high] - seen[low], np.nan)
        for layer in range(settings.layers):
            values = np.where(counts, np.log(models.resistivity[rows, layer], dtype=float), 0)
            total = np.concatenate([[0], np.cumsum(values)])
            mean[rows, layer] = (total[high] - total[low]) / number
    return mean


def _window(distance_m: FloatArray, reach_m: float) -> tuple[IntArray, IntArray]:
    return np.searchsorted(distance_m, distance_m - reach_m), np.searchsorted(distance_m, distance_m + reach_m, "right")
