"""Choosing a station or a sounding. The choice is in the URL, so it follows from page to page."""

from collections.abc import Collection
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from core.errors import SondageError
from core.mt.profiles import MtProfile
from core.mt.stack import Stack, stack_of
from core.mt.station import Station
from dashboard.components import controls
from dashboard.gate import Visit
from dashboard.page import Control, Drawing, Payload


@dataclass(frozen=True)
class Picker:
    control: Control
    label: str
    when_empty: str

    def layout(self) -> Component:
        steps = [
            controls.command(sign, "step", way, title=f"{way.capitalize()} {self.label} (arrow keys)")
            for sign, way in (("‹", "previous"), ("›", "next"))
        ]
        return html.Div([controls.select(self.control, self.label), *steps], className="picker")

    def chosen(self, visit: Visit, keys: Collection[str]) -> str:
        if not keys:
            raise SondageError(self.when_empty)
        return visit.query.choice(self.control.key, keys)

    def acted_on(self, payload: Payload, keys: Collection[str]) -> str:
        """The one that was on screen when the user acted."""
        key = str(payload[self.control.key])
        if key not in keys:
            raise SondageError(f"{self.label} {key} is no longer in the survey.")
        return key

    def draw(self, visit: Visit, drawing: Drawing, keys: Collection[str], is_some: bool = False) -> str:
        """With `is_some`, the keys are one profile's, so it is no news that the one in the URL is not among them."""
        key = self.chosen(visit, keys)
        drawing.set(self.control, data=controls.options(keys), value=key)
        drawing.context[self.control.key] = key
        drawing.steps = self.control.key
        asked = visit.query.text(self.control.key)
        if asked and asked != key and not is_some:
            drawing.set("banner", children=f"There is no {self.label} {asked} at this revision; showing {key}.")
        return key


STATION = Picker(
    Control("station"), "MT station", "This survey has no MT stations. Add EDI files or an MT table on the Files page."
)
SOUNDING = Picker(
    Control("sounding"),
    "TEM sounding",
    "This survey has no TEM soundings. Add USF files or a TEM table on the Files page.",
)
PROFILE = Control("profile")


def station_acted_on(visit: Visit, payload: Payload) -> str:
    return STATION.acted_on(payload, visit.survey.inventory.stations)


def active_stations(visit: Visit) -> dict[str, Station]:
    """The corrected MT stations that are not excluded; there is at least one."""
    STATION.chosen(visit, visit.survey.inventory.stations)
    if not visit.survey.active:
        raise SondageError("Every MT station is excluded. Include some again on the Quality page.")
    return visit.survey.active


def profile_picker() -> Component:
    return html.Div(controls.select(PROFILE, "Profile"))


def chosen_profile(visit: Visit, allow_empty: bool = False) -> MtProfile:
    """The one in the URL, else the first that holds the chosen station."""
    active_stations(visit)
    profiles = {name: each for name, each in visit.survey.profiles.items() if each.keys or allow_empty}
    station = visit.query.text(STATION.control.key)
    default = next((each for each in profiles.values() if station in each.keys), next(iter(profiles.values())))
    return profiles.get(visit.query.text(PROFILE.key), default)


def profile_stack(visit: Visit) -> Stack:
    """The chosen profile before decomposition, which would make any ground look 2D."""
    return stack_of([visit.survey.masked(key) for key in chosen_profile(visit).keys])


def draw_profile(visit: Visit, drawing: Drawing, allow_empty: bool = False) -> MtProfile:
    profile, asked = chosen_profile(visit, allow_empty), visit.query.text(PROFILE.key)
    choices = [{"value": name, "label": f"{name} ({len(each.keys)})"} for name, each in visit.survey.profiles.items()]
    drawing.set(PROFILE, data=choices, value=profile.name)
    drawing.context[PROFILE.key] = profile.name
    if asked and asked != profile.name:
        drawing.set("banner", children=f"There is no profile {asked} with stations now; showing {profile.name}.")
    return profile
