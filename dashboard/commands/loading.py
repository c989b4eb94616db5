"""Reading a command's paths, with one line on standard error for each file that needs it."""

import sys
from argparse import Namespace
from collections.abc import Sequence

from core.formats.csv_writer import Columns, csv_chunks
from core.formats.options import ReadOptions
from core.formats.sources import Source
from core.survey.reading import Loaded, read_paths


def load(arguments: Namespace, sources: Sequence[Source] | None = None) -> Loaded:
    options = ReadOptions(
        tuple(arguments.columns), arguments.crs, arguments.grid_unit, interstation=arguments.interstation
    )
    return read_paths(arguments.paths, options, remark=say, fail=say, sources=sources)


def say(about: str, message: str) -> None:
    line = f"sondage: {about}: {message}"
    print("".join(each if each.isprintable() else " " for each in line), file=sys.stderr)


def print_table(columns: Columns) -> None:
    sys.stdout.writelines(csv_chunks(columns))
    sys.stdout.flush()
