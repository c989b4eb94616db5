"""Where things are: positions, distances between them, and one flat map for a survey."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from pyproj import CRS, Geod, Proj, Transformer
from pyproj.exceptions import ProjError

from core.arrays import ComplexArray, FloatArray
from core.errors import FormatError

METRES_PER_FOOT = 0.3048
_WGS84 = Geod(ellps="WGS84")


@dataclass(frozen=True)
class Position:
    """WGS84 degrees, or metres in an unnamed system, or both. NaN where unknown."""

    lat: float = math.nan
    lon: float = math.nan
    easting_m: float = math.nan
    northing_m: float = math.nan
    elevation_m: float = math.nan

    @property
    def is_geographic(self) -> bool:
        return math.isfinite(self.lat + self.lon)

    @property
    def is_metric(self) -> bool:
        return math.isfinite(self.easting_m + self.northing_m)

    @property
    def is_known(self) -> bool:
        return self.is_geographic or self.is_metric

    def as_json(self) -> dict[str, float]:
        """The coordinates that are known."""
        return {key: float(value) for key, value in vars(self).items() if math.isfinite(value)}


def geographic_position(lat: float, lon: float, elevation_m: float = math.nan) -> Position:
    """A position with its longitude in ±180°. Writers use 0, 0 for "unknown", and so does this."""
    if not (abs(lat) <= 90 and abs(lon) <= 360) or lat == lon == 0:
        return Position(elevation_m=elevation_m)
    return Position(lat, lon if abs(lon) <= 180 else (lon + 180) % 360 - 180, elevation_m=elevation_m)


def projected_position(easting: float, northing: float, elevation_m: float, system: str) -> Position:
    """A position in a system such as "EPSG:32614", or in none if that is empty. Metres, even if the system has feet."""
    if not system:
        return Position(easting_m=easting, northing_m=northing, elevation_m=elevation_m)
    lon, lat = _to_degrees(system).transform(easting / metres_per_unit(system), northing / metres_per_unit(system))
    position = geographic_position(lat, lon, elevation_m)
    if coordinate_system(system).is_geographic:
        return position
    return replace(position, easting_m=easting, northing_m=northing)


def metres_per_unit(system: str) -> float:
    is_projected = bool(system) and coordinate_system(system).is_projected
    return float(coordinate_system(system).axis_info[0].unit_conversion_factor) if is_projected else 1.0


@lru_cache(maxsize=32)
def coordinate_system(system: str) -> CRS:
    if re.search(r"(?:grids|init|file)\s*=\s*\S*[/\\]", system):
        raise FormatError("a coordinate system may not name a file")
    try:
        parsed = CRS.from_user_input(system)
    except (ProjError, ValueError):
        raise FormatError(f"the coordinate system {system[:60]!r} is not known") from None
    if not (parsed.is_geographic or parsed.is_projected):
        raise FormatError(f"the coordinate system {parsed.name!r} does not place things on the earth")
    return parsed


def metric_system_for(lat: FloatArray, lon: FloatArray) -> str:
    """The UTM zone of points that one zone can hold, else a stereographic projection about their centre."""
    centre = _mean_position(lat, lon)
    if np.abs((lon - centre.lon + 180) % 360 - 180).max() < 3 and abs(centre.lat) < 80:
        return f"EPSG:{(32600 if centre.lat >= 0 else 32700) + int((centre.lon + 180) // 6) % 60 + 1}"
    return f"+proj=stere +lat_0={centre.lat:.2f} +lon_0={centre.lon:.2f} +datum=WGS84 +units=m"


def project(lat: FloatArray, lon: FloatArray, system: str) -> tuple[FloatArray, FloatArray]:
    """Easting and northing (m) of WGS84 degrees."""
    easting, northing = _to_degrees(system).transform(lon.tolist(), lat.tolist(), direction="INVERSE")
    return np.array(easting) * metres_per_unit(system), np.array(northing) * metres_per_unit(system)


def unproject(easting_m: FloatArray, northing_m: FloatArray, system: str) -> tuple[FloatArray, FloatArray]:
    """WGS84 latitude and longitude."""
    lon, lat = _to_degrees(system).transform(*(np.array([easting_m, northing_m]) / metres_per_unit(system)).tolist())
    return np.array(lat), np.array(lon)


@lru_cache(maxsize=32)
def _to_degrees(system: str) -> Transformer:
    try:
        return Transformer.from_crs(coordinate_system(system), "EPSG:4326", always_xy=True)
    except ProjError:
        raise FormatError(f"the coordinate system {system[:60]!r} cannot be turned into degrees") from None


def distances_m(origin: Position, others: Sequence[Position]) -> FloatArray:
    """Horizontal distance (m) to each of the others; NaN where two share no coordinate system."""
    lat, lon, easting, northing = _coordinates(others)
    flat: FloatArray = np.hypot(easting - origin.easting_m, northing - origin.northing_m)
    if not (origin.is_geographic and others):
        return flat
    starts = [origin.lon] * len(others), [origin.lat] * len(others)
    curved = np.array(_WGS84.inv(*starts, lon.tolist(), lat.tolist())[2])
    return np.where(np.isfinite(curved), curved, flat)


@dataclass(frozen=True)
class MapPoints:
    """Positions on a flat map (m); NaN for those that cannot be placed on it."""

    x_m: FloatArray
    y_m: FloatArray
    north_deg: FloatArray
    """Direction of true north at each point, clockwise from the map's up."""
    centre: Position | None
    """What x = y = 0 stands for, or None where x and y are the files' own eastings and northings."""

    @property
    def sites(self) -> ComplexArray:
        """x + iy."""
        return np.asarray(self.x_m + 1j * self.y_m)

    def position_at(self, x_m: float, y_m: float) -> Position:
        if self.centre is None:
            return Position(easting_m=x_m, northing_m=y_m)
        lon, lat = _projection_about(self.centre)(float(x_m), float(y_m), inverse=True)
        return Position(lat, lon)

    def site_of(self, position: Position) -> complex:
        """x + iy of another position on this map; NaN if it has no place there."""
        if self.centre is None:
            return complex(position.easting_m, position.northing_m)
        if not position.is_geographic:
            return complex(math.nan, math.nan)
        return complex(*_projection_about(self.centre)(position.lon, position.lat))


def flat_map(positions: Sequence[Position]) -> MapPoints:
    """Place positions on one map, in whichever of degrees and metres more of them have.

    Degrees are projected stereographically about their centre. That keeps angles, and holds at the
    poles and across the date line.
    """
    lat, lon, easting, northing = _coordinates(positions)
    placed = np.isfinite(lat + lon)
    metric = np.isfinite(easting + northing)
    if not placed.any() or (
        placed.sum() < metric.sum()
        and _share_one_system([each for each in positions if each.is_geographic and each.is_metric])
    ):
        return MapPoints(easting, northing, np.zeros(len(positions)), None)
    centre = _mean_position(lat[placed], lon[placed])
    x, y, north = np.full((3, len(positions)), np.nan)
    x[placed], y[placed] = _project_about(centre, lat[placed], lon[placed])
    ahead_x, ahead_y = _project_about(centre, np.minimum(lat[placed] + 1e-4, 90), lon[placed])
    north[placed] = np.degrees(np.arctan2(ahead_x - x[placed], ahead_y - y[placed]))
    return MapPoints(x, y, north, centre)


def _share_one_system(positions: Sequence[Position]) -> bool:
    """Whether positions that have both degrees and metres are as far apart in the one as in the other."""
    if not positions:
        return True
    _, _, easting, northing = _coordinates(positions)
    flat = np.hypot(easting - easting[0], northing - northing[0])
    return bool(np.allclose(flat, distances_m(positions[0], positions), rtol=0.02, atol=500))


def _mean_position(lat: FloatArray, lon: FloatArray) -> Position:
    """The centre of points on the sphere."""
    equatorial = np.mean(np.cos(np.radians(lat)) * np.exp(1j * np.radians(lon)))
    polar = np.mean(np.sin(np.radians(lat)))
    return Position(math.degrees(math.atan2(polar, abs(equatorial))), math.degrees(np.angle(equatorial)))


def _project_about(centre: Position, lat: FloatArray, lon: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Metres east and north of a centre, in the stereographic projection."""
    x, y = _projection_about(centre)(lon.tolist(), lat.tolist())
    return np.array(x), np.array(y)


@lru_cache(maxsize=32)
def _projection_about(centre: Position) -> Proj:
    return Proj(proj="stere", lat_0=centre.lat, lon_0=centre.lon, ellps="WGS84")


def _coordinates(positions: Sequence[Position]) -> FloatArray:
    rows = [(each.lat, each.lon, each.easting_m, each.northing_m) for each in positions]
    return np.array(rows, dtype=float).reshape(-1, 4).T
