"""Arguments and checks that several commands share."""

import argparse
import math
from pathlib import Path
from typing import TypeAlias

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def reading(command: argparse.ArgumentParser, one_file: bool = False) -> argparse.ArgumentParser:
    """The arguments of every command that reads files."""
    command.add_argument("paths", metavar="FILE" if one_file else "PATH", nargs=1 if one_file else "+", type=Path)
    command.add_argument(
        "--columns",
        metavar="NAME=COLUMN",
        nargs="+",
        action="extend",
        type=_column_choice,
        default=[],
        help="which column of a table is which, by heading or number from 1: distance_km=1 value=2",
    )
    command.add_argument("--crs", default="", help="coordinate system of files that state none, such as EPSG:32611")
    command.add_argument("--grid-unit", choices=["m", "km", "ft", "deg"], default="", help="of a grid's coordinates")
    command.add_argument("--interstation", action="store_true", help="J files hold the inter-station tensor")
    return command


def finite(text: str) -> float:
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number")


def _column_choice(text: str) -> tuple[str, str]:
    name, _, column = text.partition("=")
    if not (name and column):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=COLUMN")
    return name, column
