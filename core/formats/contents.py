"""What a reader returns."""

from dataclasses import dataclass
from functools import cached_property

from core.hem.lines import LineData
from core.hem.system import CoilPair
from core.mt.station import Station
from core.potential.fields import Field, Well
from core.tem.details import Details
from core.tem.sounding import Sounding


@dataclass(frozen=True, eq=False)
class Contents:
    """Everything in one file."""

    format: str
    stations: tuple[Station, ...] = ()
    soundings: tuple[Sounding, ...] = ()
    fields: tuple[Field, ...] = ()
    wells: tuple[Well, ...] = ()
    coil_pairs: tuple[CoilPair, ...] = ()
    lines: tuple[LineData, ...] = ()
    details: tuple[tuple[str, Details], ...] = ()
    """Positions and ramps for TEM soundings of other files, by name."""
    notes: tuple[str, ...] = ()
    """Of the file as a whole: what was assumed or left out."""

    @cached_property
    def summary(self) -> str:
        """Such as "MT station gv100" or "12 TEM soundings"."""
        named = {
            "MT station": [each.name for each in self.stations],
            "TEM sounding": [each.name for each in self.soundings],
            "potential field": [each.name for each in self.fields],
            "well": [each.name for each in self.wells],
            "flight line": list(dict.fromkeys(label for each in self.lines for label in each.line)),
            "TEM site": [name for name, _ in self.details],
            "coil pair": [f"at {each.frequency_hz:g} Hz" for each in self.coil_pairs],
        }
        return ", ".join(
            f"{kind} {names[0]}" if len(names) == 1 else f"{len(names)} {kind}s"
            for kind, names in named.items()
            if names
        )

    @cached_property
    def all_notes(self) -> list[str]:
        """The file's notes and those of everything in it, each once."""
        items: list[Station | Sounding | Field] = [*self.stations, *self.soundings, *self.fields]
        return list(dict.fromkeys([*self.notes, *(note for item in items for note in item.notes)]))
