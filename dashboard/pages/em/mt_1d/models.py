"""The models that the address asks for."""

from dataclasses import dataclass
from functools import lru_cache

from core.errors import SondageError
from core.inversion.layers import Layers
from core.inversion.section import Section, stitched
from core.jobs.job import Job
from core.mt.layered_models.data import DEFAULT_ERROR_FLOOR, RESPONSES, MtData, data_of, data_or_reason
from core.mt.layered_models.few import as_model, simplest_layers
from core.mt.layered_models.joint import JointModel, joint_model
from core.mt.layered_models.smooth import MtModel, bostick_model, occam_model, occam_models
from core.mt.pairing import Pair, pair_stations
from core.mt.station import Station
from core.survey.edits import Kind
from dashboard.address import Query
from dashboard.components.job_panel import finished_result
from dashboard.components.picker import chosen_profile
from dashboard.components.tem_models import tem_model
from dashboard.gate import Visit
from dashboard.page import Control

RESPONSE = Control("mt1d_response")
FLOOR = Control("mt1d_floor", typed=True)
OPTIONS = Control("mt1d_with")
OPTION_NAMES = {"dplus": "D+ smoothing", "tem": "Joint with TEM"}

_MOST_QUICK_STATIONS = 24

# Keyed by the very objects that went in, so they cannot go stale.
_data_of = lru_cache(maxsize=64)(data_of)
_occam_model = lru_cache(maxsize=64)(occam_model)
_simplest_layers = lru_cache(maxsize=64)(simplest_layers)
_without_shift = lru_cache(maxsize=64)(MtData.without_shift)


@dataclass(frozen=True)
class Settings:
    response: str
    error_floor: float
    options: list[str]

    @classmethod
    def of(cls, query: Query) -> "Settings":
        asked = query.number(FLOOR.key, -1)
        floor = asked / 100 if 0 <= asked <= 100 else DEFAULT_ERROR_FLOOR
        return cls(query.choice(RESPONSE.key, RESPONSES), floor, query.choices(OPTIONS.key, OPTION_NAMES, ()))

    @property
    def smooth_first(self) -> bool:
        return "dplus" in self.options


@dataclass(frozen=True, eq=False)
class StationModels:
    data: MtData
    """With the joint inversion's shift removed, if there is one."""
    smooth: MtModel
    bostick: MtModel | None
    layers: Layers
    are_layers_saved: bool
    pair: Pair | None
    joint: JointModel | str | None
    """A reason, where it was asked for but cannot be had."""

    @property
    def by_name(self) -> dict[str, MtModel]:
        smooth = {"Joint" if isinstance(self.joint, JointModel) else "Occam": self.smooth}
        return (
            smooth | ({"Bostick": self.bostick} if self.bostick else {}) | {"Layers": as_model(self.data, self.layers)}
        )


def station_models(visit: Visit, key: str) -> StationModels:
    survey, settings = visit.survey, Settings.of(visit.query)
    station = survey.corrected(key)
    pair = pair_stations({key: station}, survey.soundings, survey.pairs)[key]
    try:
        data = _data_of(station, settings.response, settings.error_floor)
        joint = _joint(visit, survey.unshifted(key), pair, settings) if "tem" in settings.options else None
        if isinstance(joint, JointModel):
            shifted = _data_of(survey.unshifted(key), settings.response, settings.error_floor)
            data, smooth = _without_shift(shifted, joint.shift), joint.model
        else:
            smooth = _occam_model(data, settings.smooth_first)
    except SondageError as error:
        raise SondageError(f"{key} cannot be inverted: {error}.") from None
    saved = survey.entries(Kind.LAYERS).get(key)
    layers = (
        Layers(tuple(saved["resistivity"]), tuple(saved["thickness_m"])) if saved else _simplest_layers(data, smooth)
    )
    return StationModels(data, smooth, bostick_model(data, settings.smooth_first), layers, bool(saved), pair, joint)


def section_job(visit: Visit) -> Job[list[MtModel | str]]:
    settings, active = Settings.of(visit.query), visit.survey.active
    data = [data_or_reason(active[key], settings.response, settings.error_floor) for key in chosen_profile(visit).keys]
    return Job(occam_models, (data, settings.smooth_first), is_quick=len(data) <= _MOST_QUICK_STATIONS)


def section_of(visit: Visit, models: list[MtModel | str]) -> Section:
    profile = chosen_profile(visit)
    elevation = [visit.survey.active[key].position.elevation_m for key in profile.keys]
    return stitched(profile.keys, profile.distance_m, elevation, models)


def _joint(visit: Visit, unshifted: Station, pair: Pair | None, settings: Settings) -> JointModel | str:
    if pair is None:
        return "no TEM sounding is paired with this station; pair one on the Static shift page"
    sounding = visit.survey.soundings[pair.sounding]
    alone = tem_model(visit, sounding)
    if isinstance(alone, str):
        return f"TEM sounding {pair.sounding} cannot be inverted: {alone}"
    data = _data_of(unshifted, settings.response, settings.error_floor)
    return finished_result(visit, Job(joint_model, (data, sounding, alone), is_quick=True))
