"""What the flight path can be coloured by."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from core.hem.flight import Flight
from core.hem.slices import Inverted
from dashboard.address import Query
from dashboard.page import Control

COLOUR = Control("hem_map")


@dataclass(frozen=True, eq=False)
class Colouring:
    key: str
    title: str
    values: FloatArray

    @property
    def is_resistivity(self) -> bool:
        return self.key.startswith("rho")


def colour_titles(flight: Flight) -> dict[str, str]:
    labels = list(enumerate((pair.label for pair in flight.description.pairs), 1))
    return {
        **{f"rho{number}": f"App. resistivity (Ω·m), {label}" for number, label in labels},
        **{f"depth{number}": f"App. depth (m), {label}" for number, label in labels},
        "height": "Bird height (m)",
        **({"ground": "Ground elevation (m)"} if flight.description.elevation_column else {}),
        "rms": "Misfit (RMS)",
        "doi": "Depth of investigation (m)",
    }


def colouring_of(query: Query, flight: Flight, inverted: Inverted | None) -> Colouring:
    """By default, the apparent resistivity of a pair in the middle of the system."""
    titles = colour_titles(flight)
    key = query.choice(COLOUR.key, [f"rho{len(flight.description.pairs) // 2 + 1}", *titles])
    if key[-1].isdecimal():
        values = flight.apparent(int(key.removeprefix("rho").removeprefix("depth")) - 1)[key.startswith("depth")]
    elif key in ("height", "ground"):
        values = flight.readings.height_m if key == "height" else flight.elevation_m
    elif inverted:
        values = inverted.spread(inverted.models.rms if key == "rms" else inverted.models.doi_m)
    else:
        values = np.full(len(flight.lines.line), np.nan)
    return Colouring(key, titles[key], values)
