"""Potential-field data as delivered: profiles, grids, scattered readings and wells."""

from dataclasses import dataclass

from core.arrays import FloatArray
from core.geography import Position


@dataclass(frozen=True, eq=False)
class Profile:
    """Readings along a line, by ascending distance. NaN where blank."""

    name: str
    distance_m: FloatArray
    value: FloatArray
    unit: str = ""
    """Of the value; empty where the file does not say."""
    notes: tuple[str, ...] = ()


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


Field = Profile | Grid | Points


@dataclass(frozen=True)
class Well:
    name: str
    position: Position
    depth_m: float
    outcome: str
    """"producing", "dry", or empty where not known."""
