"""Leaving points out. Masks are bands of period, so that they still apply to a station processed anew."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import COMPLEX_NAN, BoolArray, FloatArray
from core.mt.responses import within
from core.mt.station import Station, Transfer

ELEMENTS = "xx", "xy", "yx", "yy", "tx", "ty"
"""Of Z and of the tipper, in the station's own axes after its channel fixes."""


@dataclass(frozen=True)
class Mask:
    element: str
    shortest_s: float
    longest_s: float
    hides: bool = True
    """Otherwise it restores what earlier masks hid."""


def hidden_points(period_s: FloatArray, masks: Iterable[Mask]) -> BoolArray:
    """Period × element, after the masks in their order."""
    hidden = np.zeros((len(period_s), len(ELEMENTS)), dtype=bool)
    for mask in masks:
        hidden[within(period_s, (mask.shortest_s, mask.longest_s)), ELEMENTS.index(mask.element)] = mask.hides
    return hidden


def present_points(station: Station) -> BoolArray:
    """Period × element."""
    return np.hstack([np.isfinite(station.impedance.value).reshape(-1, 4), np.isfinite(station.tipper.value[:, 0])])


def without(station: Station, hidden: BoolArray) -> Station:
    """The hidden points become missing."""

    def blanked(transfer: Transfer, gone: BoolArray) -> Transfer:
        gone = gone.reshape(transfer.value.shape)
        return replace(
            transfer, value=np.where(gone, COMPLEX_NAN, transfer.value), error=np.where(gone, np.nan, transfer.error)
        )

    phase_error = station.phase_error_deg
    return replace(
        station,
        impedance=blanked(station.impedance, hidden[:, :4]),
        tipper=blanked(station.tipper, hidden[:, 4:]),
        phase_error_deg=None if phase_error is None else np.where(hidden[:, :4].reshape(-1, 2, 2), np.nan, phase_error),
    )


def masks_over(period_s: FloatArray, chosen: BoolArray, elements: Sequence[str], hides: bool = True) -> list[Mask]:
    """A mask for each element and each run of chosen periods."""
    bands = [(float(period_s[run.start]), float(period_s[run.stop - 1])) for run in runs_of(chosen)]
    return [Mask(element, *band, hides) for element in elements for band in bands]


def runs_of(chosen: BoolArray, bridge: int = 0) -> list[slice]:
    """Stretches of True, which may be broken by up to `bridge` False in a row."""
    (at,) = chosen.nonzero()
    if len(at) == 0:
        return []
    breaks = at[1:] - at[:-1] > bridge + 1
    firsts, lasts = [int(at[0]), *at[1:][breaks].tolist()], [*at[:-1][breaks].tolist(), int(at[-1])]
    return [slice(first, last + 1) for first, last in zip(firsts, lasts, strict=True)]
