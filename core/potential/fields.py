"""Potential-field data as delivered: profiles, grids, scattered readings and wells."""

import math
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.geography import Position

Line = tuple[float, float, float, float]
"""Easting and northing (m) of the start, then of the end."""

MGAL_IN_UNIT = {"mGal": 1.0, "µGal": 1e3, "µm/s²": 10.0}
MAGNETIC_UNIT = "nT"


@dataclass(frozen=True, eq=False)
class Profile:
    """Readings along a line, by ascending distance. NaN where blank."""

    name: str
    distance_m: FloatArray
    value: FloatArray
    unit: str = ""
    """Of the value; empty where the file does not say."""
    notes: tuple[str, ...] = ()
    system: str = ""
    line: Line | None = None
    """On the map, from distance zero; None where only distances are known."""
    relief_m: float = math.nan
    """From the lowest reading to the highest."""
    reading_spacing_m: float = math.nan
    """The usual distance between readings, or lines of them, where the values were interpolated."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Values at evenly spaced nodes, as northing × easting, both ascending. NaN where blank."""

    name: str
    easting_m: FloatArray
    northing_m: FloatArray
    value: FloatArray
    unit: str = ""
    notes: tuple[str, ...] = ()
    system: str = ""
    """The coordinate system, in any form that PROJ takes; empty for local or unstated coordinates."""
    relief_m: float = math.nan
    """From the lowest reading to the highest."""
    reading_spacing_m: float = math.nan
    """The usual distance between readings, or lines of them, where the values were interpolated."""


@dataclass(frozen=True, eq=False)
class Points:
    """Readings at any positions."""

    name: str
    easting_m: FloatArray
    northing_m: FloatArray
    value: FloatArray
    unit: str = ""
    notes: tuple[str, ...] = ()
    system: str = ""
    """The coordinate system, in any form that PROJ takes; empty for local or unstated coordinates."""
    elevation_m: FloatArray | None = None


Field = Profile | Grid | Points
Sampled = TypeVar("Sampled", bound=Profile | Grid)


@dataclass(frozen=True)
class Well:
    name: str
    position: Position
    depth_m: float
    outcome: str
    """"producing", "dry", or empty where not known."""


def axes_of(field: Profile | Grid) -> tuple[FloatArray, ...]:
    """Coordinates (m) along each axis of the values."""
    return (field.distance_m,) if isinstance(field, Profile) else (field.northing_m, field.easting_m)


def steps_of(field: Profile | Grid) -> list[float]:
    """The spacing (m) along each axis of an evenly sampled field."""
    return [float(np.ptp(axis)) / max(len(axis) - 1, 1) for axis in axes_of(field)]


def places_of(axes: tuple[FloatArray, ...]) -> ComplexArray:
    """Every node as easting + i northing, or as its distance along a profile. One code then serves both."""
    return np.asarray(axes[0] + 0j if len(axes) == 1 else axes[1] + 1j * axes[0][:, None])


def coordinates_of(place: complex, dimensions: int) -> tuple[float, ...]:
    """A place in the order of the axes."""
    return (place.imag, place.real)[-dimensions:]


def thinned(field: Sampled, most_a_side: int) -> Sampled:
    """Every few samples, for what needs only the field's broad shape."""
    return part_of(field, tuple(slice(None, None, math.ceil(count / most_a_side)) for count in field.value.shape))


def relief_of(elevation_m: FloatArray | None) -> float:
    known = np.empty(0) if elevation_m is None else elevation_m[np.isfinite(elevation_m)]
    return float(np.ptp(known)) if len(known) else math.nan


def part_of(field: Sampled, spans: tuple[slice, ...]) -> Sampled:
    """The samples in a span of each axis."""
    names = ("distance_m",) if isinstance(field, Profile) else ("northing_m", "easting_m")
    axes: dict[str, Any] = {name: getattr(field, name)[span] for name, span in zip(names, spans, strict=True)}
    return replace(field, value=field.value[spans], **axes)
