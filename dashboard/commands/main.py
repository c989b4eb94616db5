"""The `sondage` command: its arguments. Each subcommand's module is imported only when it runs."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from core.errors import SondageError
from dashboard.commands.arguments import em, mt, potential
from dashboard.commands.arguments.shared import reading
from dashboard.threads import use_one_blas_thread


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser, commands = _parser()
    if not words or words[0] not in (*commands, "-h", "--help", "--version"):
        words.insert(0, "serve")
    arguments = parser.parse_args(words)
    if arguments.command == "serve":
        use_one_blas_thread()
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

    for method in (mt, em, potential):
        method.add_commands(commands)

    report = reading(commands.add_parser("report", help="the QC report, as one HTML file"))
    report.add_argument("-o", "--output", metavar="FILE.html", type=Path, required=True, help="where to write it")
    return parser, list(commands.choices)
