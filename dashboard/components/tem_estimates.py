"""Static shifts proposed from TEM, remembered because every redraw lists them all."""

import threading
from collections.abc import Mapping

from cachetools import LRUCache

from core.mt.responses import Band
from core.mt.shift_estimates import Estimate, estimate_from, sources_of
from core.mt.station import Station
from core.survey.view import Survey
from dashboard.components.tem_models import Models

# Keyed by the very objects that went in, so it cannot go stale.
_recent: LRUCache[tuple[object, ...], Estimate] = LRUCache(4096)
_recent_lock = threading.Lock()


def estimates_of(
    survey: Survey, models: Models, bands: Mapping[str, Band], stations: Mapping[str, Station] | None = None
) -> dict[str, Estimate]:
    """Of the given stations, or of all of the survey's in their own axes."""
    stations = stations or {key: survey.unshifted(key) for key in survey.inventory.stations}
    estimates = {}
    for key, pairs in sources_of(stations, survey.soundings, survey.pairs).items():
        own = tuple(models.get(each.sounding) for each in pairs)
        identity = stations[key], repr(pairs), own, bands.get(key)
        with _recent_lock:
            estimate = _recent.get(identity)
        estimates[key] = estimate or estimate_from(stations[key], pairs, own, bands.get(key))
        with _recent_lock:
            _recent[identity] = estimates[key]
    return estimates
