"""`sondage dimensionality`"""

from argparse import Namespace

import numpy as np

from core.formats.mt_tables import dimensionality_table, verdict_table
from core.mt.dimensionality.classes import ClassThresholds
from core.mt.dimensionality.verdict import decades_of, verdicts_of
from core.mt.stack import stack_of
from dashboard.commands.loading import load, print_table, say


def run(arguments: Namespace) -> int:
    limits = ClassThresholds().changed(dict(arguments.set))
    loaded = load(arguments)
    stations = list(loaded.inventory.stations.values())
    if not stations:
        return loaded.lacking("MT stations")
    for station in stations:
        if not np.isfinite(station.impedance.value).all(axis=(1, 2)).any():
            say(station.name, "left blank: the invariants need all four elements of Z")
    if arguments.verdicts:
        stack = stack_of(stations)
        print_table(verdict_table(verdicts_of(stack, decades_of(stack.span), limits)))
    else:
        print_table(dimensionality_table(stations, limits))
    return loaded.status
