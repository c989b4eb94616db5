"""`sondage decompose`"""

from argparse import Namespace

import numpy as np

from core.formats.mt_tables import decomposition_table
from core.mt.corrections import Corrections
from core.mt.distortion.decompose import DEFAULT_FLOOR_PERCENT, DecompositionSettings
from core.mt.distortion.study import distortions_of, study
from core.mt.stack import stack_of
from dashboard.commands.loading import load, print_table, say
from dashboard.commands.writing import write_corrected


def run(arguments: Namespace) -> int:
    floor = DEFAULT_FLOOR_PERCENT if arguments.error_floor is None else arguments.error_floor
    band = arguments.periods and tuple(arguments.periods)
    held = arguments.strike, arguments.twist, arguments.shear
    settings = DecompositionSettings(arguments.method, band, arguments.per_site, *held, floor_percent=floor)
    loaded = load(arguments)
    stations = list(loaded.inventory.stations.values())
    if not stations:
        return loaded.lacking("MT stations")
    found = study(stack_of(stations), settings)
    result = found.result
    for station, periods, is_undetermined in zip(stations, result.periods, result.is_undetermined, strict=True):
        if not periods:
            say(station.name, "left blank: it has all four elements of Z at no period of the band")
        elif is_undetermined and settings.per_site:
            say(station.name, "left blank: its strike is undetermined, as over 1D ground")
    if result.is_undetermined.any() and not settings.per_site:
        say(
            loaded.where,
            "strike is undetermined, as over 1D ground: all fit about equally. Give --strike for twist and shear",
        )
    if np.isfinite(found.strike.mean_deg):
        say(loaded.where, found.comparison)
    if arguments.edi:
        chosen = zip(stations, distortions_of(result, settings), strict=True)
        write_corrected(
            arguments.edi, loaded, [(station, Corrections(distortion=each)) for station, each in chosen if each]
        )
    table = decomposition_table([each.name for each in stations], result)
    print_table({**table, "arrow_strike_deg": np.full(len(stations), found.arrow_strike_deg)})
    return loaded.status
