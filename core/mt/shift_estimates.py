"""TEM static-shift estimates for a station, from pairing to proposed factors."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from core.mt.pairing import Pair, bracket, pair_stations
from core.mt.responses import Band
from core.mt.rotation import in_steady_axes
from core.mt.shift_methods.factors import Factors
from core.mt.static_shift import Shift
from core.mt.station import Station
from core.mt.tem_shift import LARGEST_CONFIDENT_LOG_ERROR, Proposal, propose_factor, resolved_band
from core.tem.invert import TemModel
from core.tem.sounding import Sounding


@dataclass(frozen=True)
class Estimate:
    pair: Pair | None
    azimuth_deg: float
    """The x axis that the factors belong to."""
    band: Band | None = None
    xy: Proposal = field(default_factory=Proposal)
    yx: Proposal = field(default_factory=Proposal)
    second: Pair | None = None
    """For a station between two soundings, the farther one."""

    @property
    def soundings(self) -> list[str]:
        return [each.sounding for each in (self.pair, self.second) if each]

    @property
    def factors(self) -> Factors:
        errors = [each.log_error if each.confident_factor > 0 else math.nan for each in (self.xy, self.yx)]
        return Factors(self.confident_shift, (errors[0], errors[1]), " ".join(self.doubts))

    @property
    def confident_shift(self) -> Shift:
        return Shift(self.xy.confident_factor, self.yx.confident_factor, self.azimuth_deg)

    @property
    def doubts(self) -> list[str]:
        """Each doubt once, naming the component where only one has it."""
        shared = [doubt for doubt in self.xy.doubts if doubt in self.yx.doubts]
        named = (("xy", self.xy), ("yx", self.yx))
        return shared + [f"{name}: {doubt}" for name, each in named for doubt in each.doubts if doubt not in shared]


def sources_of(
    stations: Mapping[str, Station], soundings: Mapping[str, Sounding], chosen: Mapping[str, str | None]
) -> dict[str, tuple[Pair, ...]]:
    """Each station's own sounding; else the two that it lies between, unless the user chose none."""
    sources: dict[str, tuple[Pair, ...]] = {}
    for key, pair in pair_stations(stations, soundings, chosen).items():
        is_open = key not in chosen and (pair is None or pair.is_far)
        sources[key] = (bracket(stations[key], soundings) if is_open else None) or ((pair,) if pair else ())
    return sources


def estimate_from(
    station: Station, pairs: Sequence[Pair], models: Sequence[TemModel | str | None], band: Band | None = None
) -> Estimate:
    """Between two soundings, the logarithms of their factors are interpolated by distance."""
    estimates = [estimate_shift(station, pair, model, band) for pair, model in zip(pairs, models, strict=True)]
    if len(estimates) < 2:
        return estimates[0] if estimates else estimate_shift(station, None, None)
    near, far = estimates
    share = pairs[0].distance_m / (pairs[0].distance_m + pairs[1].distance_m)
    return replace(near, second=pairs[1], xy=_between(near.xy, far.xy, share), yx=_between(near.yx, far.yx, share))


def _between(near: Proposal, far: Proposal, share: float) -> Proposal:
    """Where the two soundings differ, the ground between them could be like either."""
    step = math.log(far.factor / near.factor)
    error = math.hypot((1 - share) * near.log_error, share * far.log_error, step * math.sqrt(share * (1 - share)))
    doubts = tuple(dict.fromkeys(near.doubts + far.doubts))
    if not doubts and error > LARGEST_CONFIDENT_LOG_ERROR:
        doubts = (f"The soundings on either side differ by a factor of {math.exp(abs(step)):.2g}.",)
    return Proposal(near.factor * math.exp(share * step), error, min(near.periods, far.periods), doubts)


def estimate_shift(
    station: Station, pair: Pair | None, model: TemModel | str | None, band: Band | None = None
) -> Estimate:
    """Propose factors from the paired sounding's model, or from the reason that it has none.

    Without a band, the one that the TEM resolves is used.
    """
    station = in_steady_axes(station)
    estimate = Estimate(pair, station.impedance.common_azimuth_deg or 0.0)
    if pair is None or model is None:
        return estimate
    if isinstance(model, str):
        return _doubting(estimate, f"TEM sounding {pair.sounding} cannot be inverted: {model}.")
    resolved = resolved_band(model)
    band = band or resolved
    if band is None:
        return _doubting(estimate, f"No overlap: TEM sounding {pair.sounding} resolves no MT period.")
    xy, yx = (propose_factor(station, component, model, band) for component in ("xy", "yx"))
    estimate = replace(estimate, band=band, xy=xy, yx=yx)
    if resolved is None or band[0] > resolved[1] or band[1] < resolved[0]:
        estimate = _doubting(estimate, "The band lies outside the periods that the TEM resolves.")
    if pair.is_far:
        estimate = _doubting(estimate, f"TEM sounding {pair.sounding} is {pair.distance_m:,.0f} m away.")
    return estimate


def _doubting(estimate: Estimate, doubt: str) -> Estimate:
    xy, yx = (replace(each, doubts=(*each.doubts, doubt)) for each in (estimate.xy, estimate.yx))
    return replace(estimate, xy=xy, yx=yx)
