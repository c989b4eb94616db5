"""`sondage static-shift`"""

from argparse import Namespace

from core.formats.exports import edi_files
from core.formats.result_tables import estimate_table
from core.mt.corrections import Corrections
from core.mt.pairing import pair_stations
from core.mt.rotation import rotate
from core.mt.shift_estimates import estimate_shift
from core.tem.invert import TemSettings, invert_soundings
from dashboard.commands.loading import load, print_table, say
from dashboard.commands.writing import write_files


def run(arguments: Namespace) -> int:
    loaded = load(arguments)
    stations, soundings = loaded.inventory.stations, loaded.inventory.completed_soundings({})
    if not stations:
        return loaded.lacking("MT stations")
    if not soundings:
        say(loaded.where, "holds no TEM soundings, so there are no estimates")
    if arguments.strike is not None:
        stations = {key: rotate(each, arguments.strike) for key, each in stations.items()}

    pairs = pair_stations(stations, soundings, {})
    needed = sorted({pair.sounding for pair in pairs.values() if pair})
    for key in needed:
        if not soundings[key].gates.ramp_s.any():
            say(key, "no ramp time: an instant turn-off is modelled")
    models = dict(zip(needed, invert_soundings([soundings[key] for key in needed], TemSettings()), strict=True))
    estimates = [
        estimate_shift(stations[key], pair, models[pair.sounding] if pair else None) for key, pair in pairs.items()
    ]
    for key, estimate in zip(stations, estimates, strict=True):
        if estimate.doubts:
            say(key, " ".join(estimate.doubts))
    if soundings and not needed:
        say(loaded.where, "no TEM sounding shares a name or a place with an MT station")

    if arguments.edi:
        chosen = [Corrections(shift=each.confident_shift, shift_method="TEM") for each in estimates]
        done = zip(stations.values(), chosen, strict=True)
        files = edi_files((each.corrected(station), each.described(station)) for station, each in done)
        inputs = [origin.name for origin in loaded.inventory.origins.values()]
        write_files(arguments.edi, files, protected=inputs)
    print_table(estimate_table([each.name for each in stations.values()], estimates))
    return loaded.status
