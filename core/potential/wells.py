"""Wells against the NFG: the one real test of it."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import BoolArray, FloatArray, Progress, ignore_progress
from core.geography import project
from core.potential.fields import Grid, Profile, Well, axes_of, coordinates_of, steps_of
from core.potential.harmonics import are_enough, harmonics_to_try
from core.potential.highs import High, Search
from core.potential.lows import Low
from core.potential.nfg import NfgSettings, harmonics_by_axis, length_and_intervals
from core.potential.series import Series

OUTCOMES = "producing", "dry"
_CORRIDOR_SHARE = 0.03
"""Of a profile's length, to either side."""
_DEPTH_TOLERANCE = 0.1


@dataclass(frozen=True)
class PlacedWell:
    name: str
    easting_m: float
    """Or the distance along a profile."""
    northing_m: float
    depth_m: float
    outcome: str
    offset_m: float = 0.0
    """From a profile."""
    nfg: float = math.nan
    is_over_low: bool = False

    @property
    def place(self) -> complex:
        return complex(self.easting_m, self.northing_m)


@dataclass(frozen=True)
class Group:
    """The wells of one outcome."""

    count: int
    over_lows: int
    sampled: int
    """Those with a depth, and data around them."""
    mean: float
    margin: float
    """Half the mean's 95 % t interval."""


@dataclass(frozen=True)
class Comparison:
    groups: dict[str, Group]
    p: float
    """Welch's, for the two means being equal."""
    area_over_lows: float
    """As a share of the part that has data."""


def placed_wells(field: Profile | Grid, wells: Mapping[str, Well]) -> list[PlacedWell]:
    """Those within a grid, or beside a profile. One with no place on a map is taken to lie along northing zero."""
    placed = []
    for name, well in wells.items():
        at, offset = well.position, 0.0
        place = complex(at.easting_m, at.northing_m)
        if at.is_geographic and field.system:
            place = complex(*np.ravel(project(np.array([at.lat]), np.array([at.lon]), field.system)))
        if isinstance(field, Profile):
            start, end = (complex(*each) for each in np.reshape(field.line or (0, 0, 1, 0), (2, 2)))
            turned = (place - start) * abs(end - start) / (end - start)
            place, offset = complex(turned.real), abs(turned.imag)
        along = zip(axes_of(field), coordinates_of(place, field.value.ndim), strict=True)
        corridor = max(_CORRIDOR_SHARE * float(np.ptp(axes_of(field)[0])), max(steps_of(field)))
        if all(axis[0] <= each <= axis[-1] for axis, each in along) and offset <= corridor:
            depth = well.depth_m if well.depth_m >= 0 else math.nan
            placed.append(PlacedWell(name, place.real, place.imag, depth, well.outcome, offset))
    return placed


def sampled_wells(
    field: Profile | Grid, settings: NfgSettings, wells: Sequence[PlacedWell], lows: Sequence[Low]
) -> list[PlacedWell]:
    """With the NFG at the foot of each, whatever depths are on show, and whether it lies over an enclosed low."""
    from scipy.interpolate import RegularGridInterpolator

    if not wells:
        return []
    assert settings.harmonics is not None
    harmonics, stride = harmonics_by_axis(field, settings), Search.stride_for(field, settings.harmonics)
    series = Series(field, harmonics, settings.coefficients, stride)
    depths = np.unique([well.depth_m for well in wells if math.isfinite(well.depth_m)])
    at = np.array([coordinates_of(well.place, field.value.ndim) for well in wells])
    nfg = np.full(len(wells), np.nan)
    for depth, level in zip(depths, series.slices(harmonics, depths, settings.smoothing, settings.power), strict=True):
        own = np.array([well.depth_m == depth for well in wells])
        nfg[own] = RegularGridInterpolator(series.axes, level, bounds_error=False)(at[own])
    covered = _covered(series.axes, lows).astype(float)
    over = RegularGridInterpolator(series.axes, covered, "nearest", bounds_error=False, fill_value=0)(at)
    return [replace(well, nfg=float(nfg[row]), is_over_low=bool(over[row])) for row, well in enumerate(wells)]


def compare(field: Profile | Grid, wells: Sequence[PlacedWell], lows: Sequence[Low]) -> Comparison:
    from scipy.special import stdtr, stdtrit

    groups, variances = {}, []
    for outcome in OUTCOMES:
        own = [well for well in wells if well.outcome == outcome]
        values = np.array([well.nfg for well in own if math.isfinite(well.nfg)])
        count = len(values)
        variances.append((values.var(ddof=1) / count, count - 1) if count > 1 else (math.nan, 1))
        margin = stdtrit(variances[-1][1], 0.975) * math.sqrt(variances[-1][0])
        mean = float(values.mean()) if count else math.nan
        groups[outcome] = Group(len(own), sum(well.is_over_low for well in own), count, mean, float(margin))
    total, p = sum(variance for variance, _ in variances), math.nan
    if total > 0:
        freedom = total**2 / sum(variance**2 / free for variance, free in variances)
        p = float(2 * stdtr(freedom, -abs(groups["producing"].mean - groups["dry"].mean) / math.sqrt(total)))
    return Comparison(groups, p, float(_covered(axes_of(field), lows)[np.isfinite(field.value)].mean()))


def harmonics_by_well(
    field: Profile | Grid, settings: NfgSettings, well: PlacedWell, progress: Progress = ignore_progress
) -> tuple[int | None, str]:
    """The N that brings the strongest high within a depth of the well to the well's depth, if any, and a sentence."""
    tried = np.array(harmonics_to_try(field))
    search, highs = Search(field, settings, int(tried[-1])), list[High]()
    reach = max(well.depth_m, 2 * max(steps_of(field)), length_and_intervals(field)[0] / 100)
    for harmonics in tried[are_enough(tried)].tolist():
        highs += [high for high in search.highs(harmonics) if abs(high.place - well.place) <= reach][:1]
        progress(harmonics / tried[-1])
    if not highs:
        return None, f"No N gives a closed high beside {well.name}."

    def miss(high: High) -> float:
        return abs(high.depth_m / well.depth_m - 1)

    runs = itertools.groupby(highs, key=lambda high: miss(high) <= _DEPTH_TOLERANCE)
    passes = [min(run, key=miss) for is_close, run in runs if is_close]
    # A high may pass through the right depth more than once; the weaker passes are made by noise or by too few terms.
    high = max(passes, key=lambda each: each.nfg, default=min(highs, key=miss))
    found = f"N = {high.harmonics} puts the high beside {well.name} at {high.depth_m:,.0f} m"
    if not passes:
        return None, f"No N matches the well's {well.depth_m:,.0f} m: at best, {found}."
    return high.harmonics, f"{found}; the well's depth is {well.depth_m:,.0f} m."


def _covered(axes: tuple[FloatArray, ...], lows: Sequence[Low]) -> BoolArray:
    """Which nodes lie over an enclosed low."""
    covered = np.zeros([len(axis) for axis in axes], dtype=bool)
    for low in lows:
        nearest, inside = [], []
        for axis, own in zip(axes, low.box_m[1:], strict=True):
            index = ((axis - own[0]) / (own[1] - own[0])).round().astype(int)
            inside.append((index >= 0) & (index < len(own)))
            nearest.append(index[inside[-1]])
        covered[np.ix_(*inside)] |= low.footprint[np.ix_(*nearest)]
    return covered
