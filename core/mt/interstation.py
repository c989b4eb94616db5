"""Inter-station tensors that come in files of their own."""

from dataclasses import replace
from functools import lru_cache

from core.mt.stack import resampled
from core.mt.station import Station


def is_interstation_only(station: Station) -> bool:
    return not (station.impedance.has_data or station.tipper.has_data)


@lru_cache(maxsize=4096)
def with_interstation(station: Station, source: Station) -> Station:
    """The station with the source's tensor at its own periods. The same two always give the very same station."""
    return replace(station, interstation=resampled(source.interstation, source.period_s, station.period_s))
