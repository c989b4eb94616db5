"""Closed highs of the NFG, away from the edges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import BoolArray, FloatArray
from core.potential.fields import Grid, Profile
from core.potential.nfg import NfgSettings, harmonics_by_axis, length_and_intervals
from core.potential.series import Series

EDGE_SHARE = 0.05
"""Of each side, at both ends: where the series' own edge effects are largest."""
_ENOUGH_NODES_A_SIDE = {1: 1000, 2: 120}


@dataclass(frozen=True)
class High:
    place: complex
    depth_m: float
    nfg: float
    harmonics: int


class Search:
    """The NFG of one field for any N up to `most`, on depths of its own, so that what is shown changes no result.

    The depths reach a quarter of the length, and are closer together near the top.
    """

    def __init__(self, field: Profile | Grid, settings: NfgSettings, most: int) -> None:
        self._field, self._settings = field, settings
        self._series = Series(field, self._by_axis(most), settings.coefficients, self.stride_for(field, most))
        bottom = max(length_and_intervals(field)[0] / 4, settings.max_depth_m or 0)
        self.axes = self._series.axes
        self.depth_m = bottom * np.linspace(0, 1, 101 if isinstance(field, Profile) else 41) ** 1.5
        self.inside = interior(self._series.blank)

    @staticmethod
    def stride_for(field: Profile | Grid, harmonics: int) -> int:
        """The series is smooth, so on fine data every few nodes are enough."""
        enough = max(_ENOUGH_NODES_A_SIDE[field.value.ndim], 1.3 * harmonics)
        return max(1, min(int(max(field.value.shape) / enough + 0.5), min(field.value.shape) // 8))

    def nfg(self, harmonics: int) -> FloatArray:
        return self._series.nfg(self._by_axis(harmonics), self.depth_m, self._settings.smoothing, self._settings.power)

    def place(self, node: Sequence[int]) -> complex:
        return complex(
            sum(axis[at] * unit for axis, at, unit in zip(self.axes[::-1], node[::-1], (1, 1j), strict=False))
        )

    def strongest(self, nfg: FloatArray, harmonics: int) -> tuple[High, bool]:
        """The largest value away from the edges, and whether it is a closed high."""
        index = tuple(map(int, np.unravel_index(np.where(self.inside, nfg, 0).argmax(), nfg.shape)))
        around = nfg[tuple(slice(max(each - 1, 0), each + 2) for each in index)]
        is_closed = around.size == 3**nfg.ndim and around.max() <= nfg[index]
        return self._high(nfg, index, harmonics), bool(is_closed)

    def highs(self, harmonics: int, most: int = 200) -> list[High]:
        """The closed highs that stand above their depth's mean, strongest first."""
        from scipy.ndimage import maximum_filter

        nfg = np.nan_to_num(self.nfg(harmonics))
        is_high = (nfg == maximum_filter(nfg, 3)) & (nfg > 1) & self.inside
        is_high[[0, -1]] = False
        found = np.argwhere(is_high)[np.argsort(-nfg[is_high], kind="stable")[:most]]
        return [self._high(nfg, tuple(index), harmonics) for index in found]

    def _by_axis(self, harmonics: int) -> tuple[int, ...]:
        return harmonics_by_axis(self._field, replace(self._settings, harmonics=harmonics))

    def _high(self, nfg: FloatArray, index: tuple[int, ...], harmonics: int) -> High:
        """Its depth and value are those of a parabola, or the steps in depth would show as wiggles against N."""
        level, *node = index
        depth, value = self.depth_m[level], nfg[index]
        if 0 < level < len(self.depth_m) - 1:
            above, _, below = (nfg[(level + step, *node)] for step in (-1, 0, 1))
            if (bend := above + below - 2 * value) < 0:
                shift = (above - below) / (2 * bend)
                depth = np.interp(level + shift, np.arange(len(self.depth_m)), self.depth_m)
                value -= (above - below) * shift / 4
        return High(self.place(node), float(depth), float(value), harmonics)


def search_settings(field: Profile | Grid, settings: NfgSettings) -> NfgSettings:
    """Only those settings that a search over N depends on, so that changing the others finds its result cached."""
    is_deeper = (settings.max_depth_m or 0) > length_and_intervals(field)[0] / 4
    bottom = settings.max_depth_m if is_deeper else None
    return NfgSettings(None, settings.smoothing, 0.0, bottom, None, settings.power, settings.coefficients)


def interior(blank: BoolArray) -> BoolArray:
    """The nodes that are clear of the edges and of blanks."""
    from scipy.ndimage import binary_fill_holes, minimum_filter

    margins = [2 * max(1, round(EDGE_SHARE * (count - 1))) + 1 for count in blank.shape]
    # A hole is bridged from all sides, and disturbs less than the end of the data.
    return np.asarray(minimum_filter(binary_fill_holes(~blank), margins, mode="constant") & ~blank)
