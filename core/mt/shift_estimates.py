"""TEM static-shift estimates for a station, from pairing to proposed factors."""

from dataclasses import dataclass, field, replace

from core.mt.pairing import Pair
from core.mt.responses import Band
from core.mt.rotation import in_steady_axes
from core.mt.static_shift import Shift
from core.mt.station import Station
from core.mt.tem_shift import Proposal, propose_factor, resolved_band
from core.tem.invert import TemModel


@dataclass(frozen=True)
class Estimate:
    pair: Pair | None
    azimuth_deg: float
    """The x axis that the factors belong to."""
    band: Band | None = None
    xy: Proposal = field(default_factory=Proposal)
    yx: Proposal = field(default_factory=Proposal)

    @property
    def confident_shift(self) -> Shift:
        return Shift(self.xy.confident_factor, self.yx.confident_factor, self.azimuth_deg)

    @property
    def doubts(self) -> list[str]:
        """Each doubt once, naming the component where only one has it."""
        shared = [doubt for doubt in self.xy.doubts if doubt in self.yx.doubts]
        named = (("xy", self.xy), ("yx", self.yx))
        return shared + [f"{name}: {doubt}" for name, each in named for doubt in each.doubts if doubt not in shared]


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
