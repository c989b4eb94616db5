"""Arguments of the MT commands."""

import argparse
from pathlib import Path

from dashboard.commands.arguments.shared import Commands, finite, reading


def add_commands(commands: Commands) -> None:
    responses = reading(commands.add_parser("responses", help="impedance, tipper, apparent resistivity and phase"))
    responses.add_argument("--rotate", metavar="DEG", type=finite, help="turn x to this azimuth")

    _with_thresholds(reading(commands.add_parser("qc", help="what is wrong with which MT station, and why")))
    dimensionality = reading(commands.add_parser("dimensionality", help="phase tensor, Bahr and WAL invariants"))
    dimensionality.add_argument("--verdicts", action="store_true", help="a row a decade, for all stations together")
    _with_thresholds(dimensionality)

    shift = reading(commands.add_parser("static-shift", help="static-shift factors, measured over true"))
    shift.add_argument("--method", choices=["tem"], required=True)
    shift.add_argument("--strike", metavar="DEG", type=finite, help="turn x to this azimuth first, so that xy is TE")
    shift.add_argument("--edi", metavar="DIR", type=Path, help="also write corrected EDI files here")


def _with_thresholds(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--set", metavar="NAME=VALUE", action="append", type=_threshold, default=[], help="change a threshold"
    )


def _threshold(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    return name, finite(value)
