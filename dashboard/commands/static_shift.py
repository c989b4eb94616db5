"""`sondage static-shift`"""

import math
from argparse import Namespace
from collections.abc import Mapping
from dataclasses import replace

from core.errors import FormatError, SondageError
from core.formats.result_tables import estimate_table, factor_table
from core.formats.shift_table import read_shifts
from core.mt.corrections import Corrections
from core.mt.responses import Band
from core.mt.rotation import rotate
from core.mt.shift_estimates import Estimate, estimate_from, sources_of
from core.mt.shift_methods.factors import Factors, shared_azimuth
from core.mt.shift_methods.faraday import faraday_levelling
from core.mt.shift_methods.spatial import spatial_factors
from core.mt.static_shift import Shift
from core.mt.station import Station
from core.survey.reading import Loaded
from core.tem.invert import TemSettings, invert_soundings
from dashboard.commands.loading import load, print_table, say
from dashboard.commands.writing import write_corrected

_NAMES = {"tem": "TEM", "faraday": "Faraday", "spatial": "spatial median", "table": "table"}


def run(arguments: Namespace) -> int:
    band = arguments.periods and tuple(arguments.periods)
    if band and not 0 < band[0] < band[1]:
        raise SondageError("--periods must run from a shorter to a longer period, both above zero")
    loaded = load(arguments)
    stations = loaded.inventory.stations
    if not stations:
        return loaded.lacking("MT stations")
    if arguments.strike is not None:
        stations = {key: rotate(each, arguments.strike) for key, each in stations.items()}
    names, azimuth = [each.name for each in stations.values()], shared_azimuth(stations.values())

    if arguments.method == "tem":
        estimates = _from_tem(loaded, stations, band)
        factors, table = [each.factors for each in estimates], estimate_table(names, estimates)
    else:
        if arguments.method == "faraday":
            factors = _from_faraday(arguments, loaded, stations, azimuth, band)
        elif arguments.method == "spatial":
            factors = list(spatial_factors(stations, azimuth, band).values())
        else:
            factors = _from_table(arguments, stations)
        table = factor_table(names, factors)
    for key, each in zip(stations, factors, strict=True):
        if each.warning:
            say(key, each.warning)
    if arguments.edi:
        chosen = (Corrections(shift=each.shift, shift_method=_NAMES[arguments.method]) for each in factors)
        write_corrected(arguments.edi, loaded, zip(stations.values(), chosen, strict=True))
    print_table(table)
    return loaded.status


def _from_tem(loaded: Loaded, stations: Mapping[str, Station], band: Band | None) -> list[Estimate]:
    soundings = loaded.inventory.completed_soundings({})
    sources = sources_of(stations, soundings, {})
    needed = sorted({pair.sounding for pairs in sources.values() for pair in pairs})
    if not soundings:
        say(loaded.where, "holds no TEM soundings, so there are no estimates")
    elif not needed:
        say(loaded.where, "no TEM sounding shares a name or a place with an MT station")
    for key in needed:
        if not soundings[key].gates.ramp_s.any():
            say(key, "no ramp time: an instant turn-off is modelled")
    models = dict(zip(needed, invert_soundings([soundings[key] for key in needed], TemSettings()), strict=True))
    return [
        estimate_from(stations[key], pairs, [models[each.sounding] for each in pairs], band)
        for key, pairs in sources.items()
    ]


def _from_faraday(
    arguments: Namespace, loaded: Loaded, stations: Mapping[str, Station], azimuth_deg: float, band: Band | None
) -> list[Factors]:
    if arguments.strike is None:
        say(loaded.where, f"no --strike is given, so x at {azimuth_deg:g}° is taken for it")
    levelling = faraday_levelling(stations, azimuth_deg, arguments.reference, band, not arguments.tipper_only)
    say(loaded.where, levelling.caveat)
    return list(levelling.factors.values())


def _from_table(arguments: Namespace, stations: Mapping[str, Station]) -> list[Factors]:
    if arguments.factors is None:
        raise SondageError("--method table needs --factors FILE")
    try:
        shifts = read_shifts(arguments.factors.read_bytes())
    except FormatError as error:
        raise SondageError(f"{arguments.factors}: {error}") from None
    if strangers := [name for name in shifts if name not in stations]:
        say(str(arguments.factors), f"{len(strangers)} of its stations are not among the data, such as {strangers[0]}")
    factors = []
    for key, station in stations.items():
        shift = shifts.get(key, Shift(azimuth_deg=math.nan))
        factors.append(
            Factors(replace(shift, azimuth_deg=shared_azimuth([station])) if math.isnan(shift.azimuth_deg) else shift)
        )
    return factors
