"""Lines of stations: which stations lie on one, and how far along it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.geography import MapPoints, Position, flat_map
from core.mt.lines import find_lines, long_axis, nearest_sites

ALL_STATIONS = "All stations"
_FEWEST_STATIONS = 2


@dataclass(frozen=True)
class Course:
    """A profile as the user keeps it: a corridor, with exceptions. Stations delivered later join by position."""

    start: Position
    end: Position
    half_width_m: float
    added: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()
    is_deleted: bool = False
    """It is kept all the same, so that its stations are not found as a line again."""


@dataclass(frozen=True, eq=False)
class MtProfile:
    name: str
    keys: tuple[str, ...]
    """Its stations, in order."""
    distance_m: FloatArray
    """From the first station, along the line. NaN, and last, for a station without a position."""
    ends_m: tuple[complex, complex]
    """On the survey's map, as x + iy."""
    half_width_m: float
    azimuth_deg: float
    """From north, towards growing distance."""
    is_found: bool
    """From the layout, not from the user."""

    def placed(self) -> "MtProfile":
        """Without the stations that have no position, unless none has."""
        count = int(np.isfinite(self.distance_m).sum()) or len(self.keys)
        return replace(self, keys=self.keys[:count], distance_m=self.distance_m[:count])


@dataclass(frozen=True, eq=False)
class Layout:
    """A survey's stations on their map."""

    keys: tuple[str, ...]
    points: MapPoints

    @classmethod
    def of(cls, positions: Mapping[str, Position]) -> "Layout":
        return cls(tuple(positions), flat_map(list(positions.values())))

    @property
    def sites(self) -> ComplexArray:
        return self.points.sites

    def across(self, strike_deg: float) -> FloatArray:
        """How far each station lies towards the azimuth strike + 90° (m)."""
        north = self.points.north_deg[np.isfinite(self.sites)]
        heading = strike_deg + 90 + (north.mean() if len(north) else 0)
        return np.asarray((self.sites * np.exp(-1j * np.radians(90 - heading))).real)


def profiles_of(layout: Layout, courses: Mapping[str, Course]) -> dict[str, MtProfile]:
    """The user's profiles, then lines found among the other stations, then all stations along their long axis."""
    profiles = {name: _along(name, layout, course) for name, course in courses.items()}
    taken = {key for each in profiles.values() for key in each.keys}
    free = np.flatnonzero(np.isfinite(layout.sites) & np.array([key not in taken for key in layout.keys], dtype=bool))
    for line in find_lines(layout.sites[free]):
        name = unused_name(list(profiles))
        profiles[name] = _through(name, layout, free[line])
    profiles = {name: each for name, each in profiles.items() if not (name in courses and courses[name].is_deleted)}
    if layout.keys and not any(len(each.keys) == len(layout.keys) for each in profiles.values()):
        profiles[ALL_STATIONS] = _through(ALL_STATIONS, layout, np.arange(len(layout.keys)))
    return profiles


def course_of(profile: MtProfile, layout: Layout) -> Course:
    """A course that gives the same stations, so that a found profile can be corrected and kept."""
    start, end = (layout.points.position_at(each.real, each.imag) for each in profile.ends_m)
    inside = _along("", layout, Course(start, end, profile.half_width_m)).keys
    added = tuple(key for key in profile.keys if key not in inside)
    return Course(start, end, profile.half_width_m, added, tuple(key for key in inside if key not in profile.keys))


def usual_half_width_m(layout: Layout) -> float:
    """For a newly drawn profile: half the usual distance between stations."""
    sites = np.unique(layout.sites[np.isfinite(layout.sites)])
    return float(f"{np.median(nearest_sites(sites, 1)[0]) / 2:.2g}") if len(sites) > 1 else 100.0


def unused_name(names: Sequence[str]) -> str:
    return next(name for number in range(1, len(names) + 2) if (name := f"Line {number}") not in names)


def _along(name: str, layout: Layout, course: Course) -> MtProfile:
    start, end = (layout.points.site_of(each) for each in (course.start, course.end))
    length = abs(end - start)
    local = (layout.sites - start) * np.exp(-1j * np.angle(end - start))
    inside = np.abs(local - np.clip(local.real, 0, length)) <= course.half_width_m
    chosen = [
        at
        for at, key in enumerate(layout.keys)
        if (inside[at] and key not in course.dropped) or (key in course.added and np.isfinite(local[at]))
    ]
    return _profile(name, layout, np.array(chosen, dtype=int), (start, end), course.half_width_m, is_found=False)


def _through(name: str, layout: Layout, members: np.ndarray) -> MtProfile:
    sites = layout.sites[members]
    sites = sites[np.isfinite(sites)]
    if len(sites) < _FEWEST_STATIONS:
        return _profile(name, layout, members, (sites.sum(), sites.sum() + 1), 0.0, is_found=True)
    centre, direction = sites.mean(), long_axis(sites)
    local = (sites - centre) / direction
    ends = centre + direction * local.real.min(), centre + direction * local.real.max()
    half_width = max(1.1 * np.abs(local.imag).max(), 0.35 * np.ptp(local.real) / (len(sites) - 1))
    return _profile(name, layout, members, ends, float(f"{half_width:.2g}"), is_found=True)


def _profile(
    name: str, layout: Layout, members: np.ndarray, ends: tuple[complex, complex], half_width_m: float, is_found: bool
) -> MtProfile:
    heading = float(np.angle(ends[1] - ends[0]))
    along = (layout.sites[members] * np.exp(-1j * heading)).real
    order = np.argsort(along, kind="stable")
    north = layout.points.north_deg[members][np.isfinite(along)]
    azimuth = (90 - np.degrees(heading) - (north.mean() if len(north) else 0)) % 360
    keys = tuple(layout.keys[at] for at in members[order])
    return MtProfile(name, keys, along[order] - along[order][:1], ends, half_width_m, float(azimuth), is_found)
