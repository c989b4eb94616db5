"""The survey's proposals, remembered because every redraw lists them all."""

import threading
from collections.abc import Mapping

from cachetools import LRUCache

from core.mt.pairing import pair_stations
from core.mt.responses import Band
from core.mt.shift_estimates import Estimate, estimate_shift
from core.survey.view import Survey
from dashboard.components.tem_models import Models

# Keyed by the very objects that went in, so it cannot go stale.
_recent: LRUCache[tuple[object, ...], Estimate] = LRUCache(4096)
_recent_lock = threading.Lock()


def estimates_of(survey: Survey, models: Models, bands: Mapping[str, Band]) -> dict[str, Estimate]:
    stations = {key: survey.unshifted(key) for key in survey.inventory.stations}
    estimates = {}
    for key, pair in pair_stations(stations, survey.soundings, survey.pairs).items():
        inputs = stations[key], pair, models.get(pair.sounding) if pair else None, bands.get(key)
        identity = inputs[0], repr(pair), *inputs[2:]
        with _recent_lock:
            estimate = _recent.get(identity)
        estimates[key] = estimate or estimate_shift(*inputs)
        with _recent_lock:
            _recent[identity] = estimates[key]
    return estimates
