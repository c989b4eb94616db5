"""Stations as GeoJSON."""

import json
import math
from collections.abc import Iterable

from core.geography import Position


def write_geojson(sites: Iterable[tuple[str, str, Position]]) -> bytes:
    """From (kind, name, position). GeoJSON knows only degrees, so a site without them has no geometry."""
    features = []
    for kind, name, position in sites:
        numbers = {key: value for key, value in vars(position).items() if math.isfinite(value) and key.endswith("_m")}
        point = {"type": "Point", "coordinates": [position.lon, position.lat]} if position.is_geographic else None
        features.append(
            {"type": "Feature", "geometry": point, "properties": {"station": name, "kind": kind, **numbers}}
        )
    return json.dumps({"type": "FeatureCollection", "features": features}, indent=1).encode()
