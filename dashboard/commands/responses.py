"""`sondage responses`"""

from argparse import Namespace

from core.formats.result_tables import mt_table
from core.mt.rotation import rotate
from dashboard.commands.loading import load, print_table, say


def run(arguments: Namespace) -> int:
    loaded = load(arguments)
    stations = list(loaded.inventory.stations.values())
    if not stations:
        return loaded.lacking("MT stations")
    if arguments.rotate is not None:
        measured, stations = stations, [rotate(each, arguments.rotate) for each in stations]
        for before, after in zip(measured, stations, strict=True):
            if before.impedance.has_data and not after.impedance.has_data:
                say(before.name, "left blank: rotating needs all four elements of Z")
    print_table(mt_table(stations))
    return loaded.status
