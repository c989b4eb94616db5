"""From the URL's settings to every method's factors."""

from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import median_low

import numpy as np

from core.errors import SondageError
from core.inversion.section import Section
from core.mt.fixes import Setup, as_set_up
from core.mt.profiles import MtProfile
from core.mt.responses import Band
from core.mt.rotation import rotate
from core.mt.shift_estimates import sources_of
from core.mt.shift_methods.factors import Factors, shared_azimuth
from core.mt.shift_methods.faraday import Levelling, faraday_levelling
from core.mt.shift_methods.spatial import shallow_band, spatial_factors
from core.mt.stack import Stack, stack_of
from core.mt.static_shift import Shift, remove_shift
from core.mt.station import Station
from dashboard.components.periods import asked_band
from dashboard.components.picker import chosen_profile
from dashboard.components.runs import freed_factors
from dashboard.components.tem_estimates import estimates_of
from dashboard.components.tem_models import Models, tem_section
from dashboard.gate import Visit
from dashboard.page import Control

AXES = Control("strike", typed=True)
REFERENCE = Control("reference")
FARADAY_BAND = Control("faraday_band", slider="log")
SPATIAL_BAND = Control("spatial_band", slider="log")
MAGNETIC = Control("magnetic")
SOURCE = Control("source")
SAVED = "Saved"

_Stations = tuple[tuple[str, Station], ...]


@dataclass(frozen=True, eq=False)
class Comparison:
    profile: MtProfile
    azimuth_deg: float
    axes: dict[str, float]
    """Each station's x azimuth: its own strike if it is decomposed, else that one."""
    stations: dict[str, Station]
    """Of the profile, in those axes, with every correction but the shift."""
    stack: Stack
    methods: dict[str, dict[str, Factors]]
    """By name, then by station."""
    levelling: Levelling | str
    """Or why there is none."""
    spatial_band: Band

    def source(self, visit: Visit) -> str:
        """The chosen method; by default the first that has any factor and is not known to be rough."""
        rough = "" if isinstance(self.levelling, str) or self.levelling.uses_m else "Faraday"
        ranked = sorted(
            self.methods,
            key=lambda name: (not any(each.shift.is_set for each in self.methods[name].values()), name == rough),
        )
        return visit.query.choice(SOURCE.key, ranked)

    def levelled(self, visit: Visit) -> Stack:
        """With the chosen method's factors removed, or with the saved ones whatever their axes."""
        source = self.source(visit)
        factors = self.methods[source]
        shifts = {key: visit.survey.shift(key) if source == SAVED else factors[key].shift for key in self.stations}
        levelled = stack_of([remove_shift(station, shifts[key]) for key, station in self.stations.items()])
        return replace(levelled, azimuth_deg=self.stack.azimuth_deg)


def compared(visit: Visit, models: Models) -> Comparison:
    survey, profile = visit.survey, chosen_profile(visit)
    strikes = {key: each.strike_deg for key in profile.keys if (each := survey.mt.distortion(key))}
    own = shared_azimuth(map(survey.unshifted, profile.keys))
    azimuth = median_low(strikes.values()) if strikes else visit.query.number(AXES.key, own, -360, 360)
    axes = {key: strikes.get(key, azimuth) for key in profile.keys}
    stations = {key: _turned(survey.unshifted(key), axes[key]) for key in profile.keys}
    # TE is compared with TE, even where each station was decomposed with a strike of its own.
    aligned = tuple((key, _labelled(each, azimuth)) for key, each in stations.items())
    stack, reference = stack_of([each for _, each in aligned]), visit.query.text(REFERENCE.key)
    faraday_band, use_m = asked_band(visit, stack.span, FARADAY_BAND), visit.query.text(MAGNETIC.key) != "tipper"
    levelling = _levelled(aligned, azimuth, reference if reference in stations else "", faraday_band, use_m)
    band = asked_band(visit, stack.span, SPATIAL_BAND) or shallow_band(stack)
    methods = {
        "TEM": {key: each.factors for key, each in estimates_of(survey, models, survey.bands, stations).items()},
        "Faraday": {key: Factors(_unset(azimuth)) for key in stations}
        if isinstance(levelling, str)
        else levelling.factors,
        "Spatial": _spatial(aligned, azimuth, band),
        **freed_factors(visit, profile.keys, azimuth),
        SAVED: {key: _saved(visit, key, axes[key]) for key in stations},
    }
    methods = {
        name: {key: replace(each, shift=replace(each.shift, azimuth_deg=axes[key])) for key, each in factors.items()}
        for name, factors in methods.items()
    }
    return Comparison(profile, azimuth, axes, stations, stack, methods, levelling, band)


def tem_along(visit: Visit, models: Models, profile: MtProfile) -> Section | None:
    """The models of the soundings that the profile's stations draw on, at their own distances along it."""
    survey = visit.survey
    sources = sources_of({key: survey.fixed[key] for key in profile.keys}, survey.soundings, survey.pairs)
    keys = list(dict.fromkeys(pair.sounding for pairs in sources.values() for pair in pairs))
    if not (keys and models):
        return None
    sites = np.array([survey.layout.points.site_of(survey.soundings[key].position) for key in keys])
    first = survey.layout.sites[survey.layout.keys.index(profile.keys[0])]
    distance = ((sites - first) * np.exp(-1j * np.angle(profile.ends_m[1] - profile.ends_m[0]))).real
    order = np.argsort(distance, kind="stable")
    return tem_section(visit, models, [keys[at] for at in order], distance[order])


def _unset(azimuth_deg: float) -> Shift:
    return Shift(azimuth_deg=azimuth_deg)


def _saved(visit: Visit, key: str, azimuth_deg: float) -> Factors:
    """Factors of other axes are other numbers, and are not shown beside these."""
    shift = visit.survey.shift(key)
    if shift.is_set and not shift.shares_axes(azimuth_deg):
        return Factors(_unset(azimuth_deg), warning=f"Its saved factors are for x at {shift.azimuth_deg:.4g}°.")
    return Factors(shift)


_turned = lru_cache(maxsize=4096)(rotate)


@lru_cache(maxsize=4096)
def _labelled(station: Station, azimuth_deg: float) -> Station:
    return as_set_up(station, Setup(azimuth_deg=azimuth_deg))


@lru_cache(maxsize=8)
def _levelled(
    stations: _Stations, strike_deg: float, reference: str, band: Band | None, use_m: bool
) -> Levelling | str:
    try:
        return faraday_levelling(dict(stations), strike_deg, reference, band, use_m)
    except SondageError as error:
        return str(error)


@lru_cache(maxsize=8)
def _spatial(stations: _Stations, azimuth_deg: float, band: Band) -> dict[str, Factors]:
    return spatial_factors(dict(stations), azimuth_deg, band)
