"""Faults of names and positions."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping

import numpy as np

from core.geography import distances_m
from core.mt.fixes import POSITION_FIXES, with_fixes
from core.mt.lines import nearest_sites
from core.mt.profiles import Layout
from core.mt.quality.findings import Finding, QualityThresholds, Severity, listed
from core.mt.station import Station

_FEWEST_TO_COMPARE = 4
_SLIPS = {
    "lat_sign": "its latitude has the wrong sign",
    "lon_sign": "its longitude has the wrong sign",
    "swap_lat_lon": "its latitude and longitude are swapped",
}

Found = Iterator[tuple[str, Finding]]


def site_findings(stations: Mapping[str, Station], layout: Layout, limits: QualityThresholds) -> Found:
    """Pairs of a station's key and a finding."""
    for key, others in _alike(stations, lambda each: each.name.strip().casefold()):
        yield (
            key,
            Finding("duplicate_name", "warning", f"Its name is also that of {others}: a repeat, or a typing slip."),
        )
    for key, others in _alike(stations, lambda each: each.impedance.has_data and each.impedance.value.tobytes()):
        yield (
            key,
            Finding("duplicate_data", "warning", f"Its impedance is identical to that of {others}: a copied file."),
        )
    placed = np.isfinite(layout.sites)
    for key in np.array(layout.keys, dtype=object)[~placed]:
        message = (
            "Its position is missing, so it stays off maps and profiles: the GPS had no fix, or the header is empty."
        )
        if stations[key].position.is_known:
            message = "Its position is in another coordinate system than the rest, so it stays off maps and profiles."
        yield key, Finding("position_missing", "warning", message)
    if placed.sum() > 1:
        keys = [key for key, is_placed in zip(layout.keys, placed, strict=True) if is_placed]
        yield from _misplaced({key: stations[key] for key in keys}, layout.sites[placed], limits)


def _alike(stations: Mapping[str, Station], mark: Callable[[Station], Hashable]) -> Iterator[tuple[str, str]]:
    groups = defaultdict(list)
    for key, station in stations.items():
        groups[mark(station) or object()].append(key)
    for keys in groups.values():
        for key in keys if len(keys) > 1 else ():
            yield key, _some([each for each in keys[:4] if each != key], len(keys) - 1)


def _some(names: list[str], count: int) -> str:
    return listed(names[:2] + ["others"] * (count > 2))


def _misplaced(stations: Mapping[str, Station], sites: np.ndarray, limits: QualityThresholds) -> Found:
    keys = list(stations)
    distance, index = nearest_sites(sites, 3)
    for at in np.flatnonzero(distance[:, 0] <= limits.same_place_m):
        twins = [keys[each] for each in index[at][distance[at] <= limits.same_place_m]]
        message = f"Its position duplicates that of {_some(twins, len(twins))}: a repeat, or a header that was copied."
        yield keys[at], Finding("position_duplicate", "warning", message)

    distinct, where = np.unique(sites, return_inverse=True)
    if len(distinct) < _FEWEST_TO_COMPARE:
        return
    # Two or three stations with the same slip must not vouch for each other.
    reach = nearest_sites(distinct, int(np.clip(len(distinct) // 6, 1, 3)))[0][:, -1]
    usual = np.percentile(reach, 85 if len(distinct) > 12 else 50, method="lower")
    spacing = np.percentile(nearest_sites(distinct, 1)[0], 85 if len(distinct) > 12 else 50, method="lower")
    limit = usual + (limits.far_spacings - 1) * spacing
    is_far = (reach > limit)[where]
    rest = [each.position for each, far in zip(stations.values(), is_far, strict=True) if not far]
    for at in np.flatnonzero(is_far):
        station = stations[keys[at]]
        away = np.nanmin(distances_m(station.position, rest))
        slips = [
            fix for fix in POSITION_FIXES if (distances_m(with_fixes(station, [fix]).position, rest) < limit).any()
        ] * bool(away > limit)
        cause = _SLIPS[slips[0]] if slips else "a typing slip, or a remote reference"
        message = f"Its position is far from the others, {away / 1e3:,.1f} km from the nearest: {cause}."
        fixes = tuple((fix,) for fix in slips[:1])
        severity: Severity = "error" if slips else "warning"
        yield keys[at], Finding("position_far", severity, message, fixes=fixes)
