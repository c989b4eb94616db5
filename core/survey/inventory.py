"""Everything that a set of files holds, each thing under a key that edits and links can name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from core.formats.contents import Contents
from core.geography import distances_m
from core.hem.lines import LineData
from core.hem.system import CoilPair
from core.mt.interstation import is_interstation_only, with_interstation
from core.mt.station import Station
from core.potential.fields import Field, Well
from core.tem.details import Details, completed
from core.tem.sounding import Sounding

Item = TypeVar("Item", Station, Sounding, Field, Well, LineData)

_SAME_SITE_M = 200.0


@dataclass(frozen=True)
class Origin:
    """The file that something came from."""

    name: str
    sha256: str
    delivery: int


@dataclass
class Inventory:
    """A key is the thing's name, with " (2)" and so on added to later things of the same name."""

    stations: dict[str, Station] = field(default_factory=dict)
    soundings: dict[str, Sounding] = field(default_factory=dict)
    fields: dict[str, Field] = field(default_factory=dict)
    wells: dict[str, Well] = field(default_factory=dict)
    lines: dict[str, LineData] = field(default_factory=dict)
    coil_pairs: tuple[CoilPair, ...] = ()
    site_details: dict[str, Details] = field(default_factory=dict)
    """From tables of TEM sites, by sounding name in lower case."""
    origins: dict[tuple[str, str], Origin] = field(default_factory=dict)
    """By kind, such as "station", and key."""
    interstations: dict[str, Station] = field(default_factory=dict)
    """Those that came without an impedance or a tipper, by name."""
    deliveries: dict[str, list[int]] = field(default_factory=dict)
    """All that brought a version of an MT station, by its key."""

    def add(self, contents: Contents, origin: Origin) -> list[str]:
        """Take in a file, and say what it replaced or duplicated.

        A namesake from an earlier delivery is replaced unless it lies elsewhere. Within a delivery both stay.
        """
        self.coil_pairs = contents.coil_pairs or self.coil_pairs
        for name, details in contents.details:
            self.site_details[name.casefold()] = details.over(self.site_details.get(name.casefold(), Details()))
        return [
            *self._add("flight", self.lines, contents.lines, origin),
            *self._add_stations(contents.stations, origin),
            *self._add("sounding", self.soundings, contents.soundings, origin),
            *self._add("field", self.fields, contents.fields, origin),
            *self._add("well", self.wells, contents.wells, origin),
        ]

    def completed_soundings(self, typed: Mapping[str, Details]) -> dict[str, Sounding]:
        """With positions and ramps that their files lack: those typed for a key, else those from a table."""
        return {
            key: completed(each, typed.get(key, Details()).over(self.site_details.get(each.name.casefold(), Details())))
            for key, each in self.soundings.items()
        }

    def _add_stations(self, stations: Iterable[Station], origin: Origin) -> list[str]:
        """An inter-station tensor in a file of its own joins the MT station of its name, whichever came first."""
        notes = []
        for station in stations:
            held = self.stations.get(station.name)
            if is_interstation_only(station):
                self.interstations[station.name] = station
                if held and not is_interstation_only(held):
                    self.stations[station.name] = with_interstation(held, station)
                    notes.append("Its inter-station tensors join the MT stations of their names.")
                    continue
            elif station.name in self.interstations and not station.interstation.has_data:
                station = with_interstation(station, self.interstations[station.name])
                if held and is_interstation_only(held):
                    del self.stations[station.name], self.deliveries[station.name]
            notes += self._add("station", self.stations, [station], origin)
        return list(dict.fromkeys(notes))

    def _add(self, kind: str, held: dict[str, Item], items: Iterable[Item], origin: Origin) -> list[str]:
        notes = []
        for item in items:
            key, copy, earlier = item.name, 1, []
            while key in held:
                if self.origins[kind, key].delivery < origin.delivery and _same_site(held, key, item):
                    earlier.append(key)
                copy += 1
                key = f"{item.name} ({copy})"
            if earlier:
                key = min(earlier, key=lambda each: self.origins[kind, each].name != origin.name)
                notes.append(f"Replaces {kind} {key} from {self.origins[kind, key].name}.")
            elif copy > 1:
                notes.append(f"Another {kind} is called {item.name}; this one is shown as {key}.")
            held[key], self.origins[kind, key] = item, origin
            if kind == "station":
                self.deliveries.setdefault(key, []).append(origin.delivery)
        return notes


def _same_site(held: Mapping[str, Item], key: str, item: Item) -> bool:
    old = held[key]
    if isinstance(old, Station | Sounding | Well) and isinstance(item, Station | Sounding | Well):
        return old.name == item.name and not distances_m(old.position, [item.position])[0] > _SAME_SITE_M
    return old.name == item.name
