"""Arguments of the MT commands."""

from pathlib import Path

from dashboard.commands.arguments.shared import Commands, finite, reading


def add_commands(commands: Commands) -> None:
    responses = reading(commands.add_parser("responses", help="impedance, tipper, apparent resistivity and phase"))
    responses.add_argument("--rotate", metavar="DEG", type=finite, help="turn x to this azimuth")

    shift = reading(commands.add_parser("static-shift", help="static-shift factors, measured over true"))
    shift.add_argument("--method", choices=["tem"], required=True)
    shift.add_argument("--strike", metavar="DEG", type=finite, help="turn x to this azimuth first, so that xy is TE")
    shift.add_argument("--edi", metavar="DIR", type=Path, help="also write corrected EDI files here")
