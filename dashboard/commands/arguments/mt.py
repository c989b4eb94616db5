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

    decompose = reading(commands.add_parser("decompose", help="strike, twist and shear of galvanic distortion"))
    decompose.add_argument("--method", choices=["groom-bailey", "smith"], default="groom-bailey")
    decompose.add_argument("--periods", metavar=("MIN", "MAX"), nargs=2, type=finite, help="in seconds; default: all")
    decompose.add_argument("--per-site", action="store_true", help="a strike for each station, not one for all")
    for angle in ("strike", "twist", "shear"):
        decompose.add_argument(f"--{angle}", metavar="DEG", type=finite, help=f"hold the {angle}")
    decompose.add_argument("--error-floor", metavar="PERCENT", type=finite, help="of |Z|; default: 1")
    decompose.add_argument("--edi", metavar="DIR", type=Path, help="also write the regional impedances here")

    shift = reading(commands.add_parser("static-shift", help="static-shift factors, measured over true"))
    shift.add_argument("--method", choices=["tem", "faraday", "spatial", "table"], required=True)
    shift.add_argument("--reference", metavar="STATION", default="", help="for faraday; default: the middle station")
    shift.add_argument("--periods", metavar=("MIN", "MAX"), nargs=2, type=finite, help="in seconds")
    shift.add_argument("--tipper-only", action="store_true", help="for faraday: ignore the inter-station tensor")
    shift.add_argument("--factors", metavar="FILE", type=Path, help="for table: station, shift_xy, shift_yx")
    shift.add_argument("--strike", metavar="DEG", type=finite, help="turn x to this azimuth first, so that xy is TE")
    shift.add_argument("--edi", metavar="DIR", type=Path, help="also write corrected EDI files here")

    section = reading(commands.add_parser("invert-2d", help="a smooth 2D resistivity section of a profile"))
    section.add_argument("--strike", metavar="DEG", type=finite, required=True, help="from north")
    section.add_argument("--modes", default="te,tm", help="any of te, tm and tipper (default: %(default)s)")
    section.add_argument("--error-floor", metavar="PERCENT", type=finite, help="of |Z|, for both modes")
    section.add_argument("--free-shifts", action="store_true", help="solve for static shifts too")
    section.add_argument("--periods", metavar=("MIN", "MAX"), nargs=2, type=finite, help="in seconds; default: all")
    section.add_argument("--mesh", choices=["coarse", "medium", "fine"], default="medium")
    section.add_argument("--out", metavar="DIR", type=Path, help="also write the fit, the shifts, VTK and netCDF here")
    _with_thresholds(section)


def _with_thresholds(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        type=_threshold,
        default=[],
        help="change a threshold or setting",
    )


def _threshold(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    return name, finite(value)
