"""Which TEM sounding belongs to which MT station."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Literal

import numpy as np

from core.geography import distances_m
from core.mt.station import Station
from core.tem.sounding import Sounding

_NEAR_M = 200.0
_FARTHEST_BRACKET_M = 5000.0
_LONGEST_DETOUR = 1.15
_METHOD_LABEL = re.compile(r"^(?:a?mt|td?em)|(?:a?mt|td?em)$")


@dataclass(frozen=True)
class Pair:
    sounding: str
    """The sounding's key."""
    distance_m: float
    """NaN where the two have no positions in one system."""
    how: Literal["name", "distance", "choice"]
    is_far: bool
    """Too far apart to count as the same ground."""


def pair_stations(
    stations: Mapping[str, Station], soundings: Mapping[str, Sounding], chosen: Mapping[str, str | None]
) -> dict[str, Pair | None]:
    """Each station's sounding: the one chosen, none if that was the choice, else by name or distance."""
    pairs: dict[str, Pair | None] = {}
    for key, station in stations.items():
        choice = chosen.get(key, "")
        if choice is None:
            pairs[key] = None
        elif choice in soundings:
            distance = float(distances_m(station.position, [soundings[choice].position])[0])
            pairs[key] = Pair(choice, distance, "choice", distance > _reach_m(soundings[choice]))
        else:
            pairs[key] = _pair_automatically(station, soundings)
    return pairs


def bracket(station: Station, soundings: Mapping[str, Sounding]) -> tuple[Pair, Pair] | None:
    """The nearest two soundings that the station lies between, each within 5 km."""
    keys, positions = list(soundings), [each.position for each in soundings.values()]
    distances = distances_m(station.position, positions)
    near = [at for at in np.argsort(distances)[:6].tolist() if distances[at] <= _FARTHEST_BRACKET_M]
    for both in sorted(combinations(near, 2), key=lambda each: distances[list(each)].sum()):
        if distances[list(both)].sum() <= _LONGEST_DETOUR * distances_m(positions[both[0]], [positions[both[1]]])[0]:
            first, second = (Pair(keys[at], float(distances[at]), "distance", False) for at in both)
            return first, second
    return None


def _pair_automatically(station: Station, soundings: Mapping[str, Sounding]) -> Pair | None:
    """A namesake that is not known to be far, else the nearest within reach, else a distant namesake.

    Reach is 200 m or one loop side. Names match but for case, punctuation, leading zeros and an MT or TEM
    label: MT-07 is the namesake of tem7.
    """
    distances = distances_m(station.position, [each.position for each in soundings.values()])
    name = _bare_name(station.name)
    ranked: list[tuple[int, bool, float, Pair]] = []
    for (key, sounding), distance in zip(soundings.items(), distances.tolist(), strict=True):
        is_far = distance > _reach_m(sounding)
        if name and _bare_name(sounding.name) == name:
            pair = Pair(key, distance, "name", is_far)
            ranked.append(
                (2 if is_far else 0, sounding.name != station.name, 0 if math.isnan(distance) else distance, pair)
            )
        elif not (is_far or math.isnan(distance)):
            ranked.append((1, False, distance, Pair(key, distance, "distance", False)))
    return min(ranked, key=lambda each: each[:3])[3] if ranked else None


def _reach_m(sounding: Sounding) -> float:
    return max(_NEAR_M, sounding.loop.side_x_m, sounding.loop.side_y_m)


@lru_cache(maxsize=8192)
def _bare_name(name: str) -> tuple[str, ...]:
    parts = re.findall(r"\d+|[^\W\d_]+", _METHOD_LABEL.sub("", name.casefold()))
    return tuple(part.lstrip("0") or "0" for part in parts)
