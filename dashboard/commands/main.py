"""The `sondage` command: its arguments. Each subcommand's module is imported only when it runs."""

import argparse
import importlib
import io
import math
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from core.errors import SondageError


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser, commands = _parser()
    if not words or words[0] not in (*commands, "-h", "--help", "--version"):
        words.insert(0, "serve")
    arguments = parser.parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    try:
        return int(importlib.import_module(f"dashboard.commands.{arguments.command.replace('-', '_')}").run(arguments))
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; Python would complain again when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except SondageError as error:
        print(f"sondage: {error}", file=sys.stderr)
    except OSError as error:
        print(f"sondage: {error.filename or 'system error'}: {error.strerror}", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    parser = argparse.ArgumentParser(
        prog="sondage",
        description="Check and interpret geophysical surveys. Without a command, the app starts.",
        epilog="A PATH is a file, a folder or a zip. Tables go to standard output as CSV.",
    )
    parser.add_argument("--version", action="version", version=f"sondage {version('sondage')}")
    commands = parser.add_subparsers(dest="command", required=True)

    serve = commands.add_parser("serve", help="start the app")
    serve.add_argument("paths", metavar="PATH", nargs="*", type=Path, help="load these as a survey")
    serve.add_argument("--host", default="127.0.0.1", help="any but loopback needs a login (default: %(default)s)")
    serve.add_argument("--port", type=int, help="default: 8050, or a free port if that is taken")
    serve.add_argument("--data", metavar="DIR", type=Path, help="where surveys are kept")
    serve.add_argument("--no-browser", action="store_true", help="do not open a browser")

    example = commands.add_parser("example", help="write the synthetic example survey as ordinary files")
    example.add_argument("folder", metavar="DIR", type=Path)

    responses = _reading(commands.add_parser("responses", help="impedance, tipper, apparent resistivity and phase"))
    responses.add_argument("--rotate", metavar="DEG", type=_finite, help="turn x to this azimuth")

    shift = _reading(commands.add_parser("static-shift", help="static-shift factors, measured over true"))
    shift.add_argument("--method", choices=["tem"], required=True)
    shift.add_argument("--strike", metavar="DEG", type=_finite, help="turn x to this azimuth first, so that xy is TE")
    shift.add_argument("--edi", metavar="DIR", type=Path, help="also write corrected EDI files here")

    nfg = _reading(commands.add_parser("nfg", help="normalized full gradient of a profile or grid"), one_file=True)
    nfg.add_argument(
        "--harmonics", metavar="N", type=int, help="on a grid, along its longer side (default: 34 at most)"
    )
    nfg.add_argument("--smoothing", metavar="MU", type=_finite, default=2.0, help="default: %(default)s")
    nfg.add_argument("--max-depth", metavar="M", type=_finite, help="default: a sixth of the length")
    nfg.add_argument("--depth-step", metavar="M", type=_finite, help="default: 200 steps, or 50 under a grid")
    _reading(commands.add_parser("grid", help="the nodes of a grid, or of gridded points"), one_file=True)
    return parser, list(commands.choices)


def _reading(command: argparse.ArgumentParser, one_file: bool = False) -> argparse.ArgumentParser:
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


def _finite(text: str) -> float:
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
