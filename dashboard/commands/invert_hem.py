"""`sondage invert-hem`"""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from core.errors import FormatError, SondageError
from core.formats.companions import match_companions
from core.formats.detect import read_file, table_in
from core.formats.model_tables import hem_table
from core.formats.options import Context, ReadOptions
from core.formats.sources import sources_at
from core.formats.tables.columns import Columns
from core.formats.tables.lines import line_data
from core.hem.describe import HEADER, guess_description
from core.hem.flight import checked_flight
from core.hem.invert import LIMITS, REASONS, HemModels, HemSettings, invert_readings
from core.hem.lines import LineData
from core.hem.readings import Readings
from core.hem.system import CoilPair
from core.inversion.layers import Layers
from dashboard.commands.loading import print_table, say

_SYSTEM_COLUMNS = "the columns frequency_hz, orientation, separation_m, inphase and quadrature"
_FLAGS = {"depth_m": "--depth", "target_rms": "--target", "smoothing_m": "--smoothing"}


def run(arguments: Namespace) -> int:
    settings, (path,) = _settings(arguments), arguments.paths
    table = _system_table(arguments.system) if arguments.system else ()
    try:
        lines = _line_data(path, ReadOptions(tuple(arguments.columns), arguments.crs))
        readings = _readings(lines, table, arguments)
    except SondageError as error:
        raise SondageError(f"{path}: {error}") from None
    models = invert_readings(readings, settings, progress=_show_progress)
    _summarise(str(path), models, settings)
    print_table(hem_table(lines, np.arange(len(lines.line)), readings.height_m, models))
    return 0


def _settings(arguments: Namespace) -> HemSettings:
    given: dict[str, Any] = {name: value for name in LIMITS if (value := getattr(arguments, name)) is not None}
    for name, value in given.items():
        if not LIMITS[name][0] <= value <= LIMITS[name][1]:
            raise SondageError("{} must lie between {} and {}".format(_FLAGS.get(name, f"--{name}"), *LIMITS[name]))
    given |= {name: Layers.from_text(text) for name in ("start", "prior") if (text := getattr(arguments, name))}
    return HemSettings(**given)


def _one_file(path: Path) -> tuple[str, bytes, dict[str, bytes]]:
    """Its name, its content and its companions."""
    sources = {source.name: source for source in sources_at([path])}
    companions = match_companions(sources)
    described = {name for each in companions.values() for name in each.values()}
    source, *others = (each for name, each in sources.items() if name not in described)
    if source.problem or others:
        raise FormatError(source.problem or f"it holds {len(others) + 1} files; name one")
    return source.name, source.data, {end: sources[name].data for end, name in companions.get(source.name, {}).items()}


def _system_table(path: Path) -> tuple[CoilPair, ...]:
    try:
        name, data, _ = _one_file(path)
        pairs = read_file(name, data).coil_pairs
    except FormatError as error:
        raise SondageError(f"{path}: {error}; as a system table it needs {_SYSTEM_COLUMNS}") from None
    if not pairs:
        raise SondageError(f"{path}: it is no system table, which has {_SYSTEM_COLUMNS}")
    return pairs


def _line_data(path: Path, options: ReadOptions) -> LineData:
    """Any table counts as line data here, whatever its columns are called."""
    name, data, companions = _one_file(path)
    table = table_in(data, companions)
    if table is None:
        raise FormatError(f"it is no table of line data, but {read_file(name, data, options, companions).summary}")
    with np.errstate(all="ignore"):
        contents = line_data(Columns(table, Context(path.stem, options, companions)))
    for note in (*table.notes, *contents.notes):
        say(str(path), note)
    return contents.lines[0]


def _readings(lines: LineData, table: tuple[CoilPair, ...], arguments: Namespace) -> Readings:
    where, guess = str(arguments.paths[0]), guess_description(lines)
    if not (table or guess.source):
        raise SondageError(f"it does not say which system flew it; give --system, a table with {_SYSTEM_COLUMNS}")
    height = arguments.height or guess.description.height_column
    if not height:
        raise SondageError(f"name the column of the bird's height with --height: one of {', '.join(lines.channels)}")
    errors = {"error_percent": arguments.error_percent, "error_ppm": arguments.error_ppm}
    description = replace(guess.description, pairs=table or guess.description.pairs, height_column=height, **errors)
    flight = checked_flight(lines, description, is_inferred=not table)
    if not table:
        coils = ", ".join(f"{pair.label} at {pair.separation_m:g} m" for pair in description.pairs)
        origin = "the file's header" if guess.source == HEADER else f"the preset {guess.source}, by the column names"
        say(where, f"the system is taken from {origin}: {coils}")
    if not arguments.height:
        say(where, f"the height is taken from {height}")
    if not np.isfinite(lines.easting_m).any():
        say(where, "it has no positions; name their columns with --columns easting_m=COLUMN northing_m=COLUMN")
        if arguments.smoothing_m:
            raise SondageError("--smoothing needs positions")
    for warning in flight.warnings:
        say(where, f"warning: {warning}")
    for finding, flagged in flight.flags.items():
        if flagged.any():
            say(where, f"{finding}: {_count(flagged)}")
    return flight.readings


def _summarise(where: str, models: HemModels, settings: HemSettings) -> None:
    for code in np.unique(models.reason[models.reason > 0]):
        say(where, f"not inverted, {REASONS[code]}: {_count(models.reason == code)}")
    fitting = np.count_nonzero(settings.is_met_by(models.rms))
    say(where, f"{fitting:,} of {len(models.rms):,} soundings reach RMS {settings.target_rms:g}")


def _count(which: np.ndarray) -> str:
    return f"{which.sum():,} of {len(which):,} soundings, the first in row {which.argmax() + 1}"


def _show_progress(share: float) -> None:
    if sys.stderr.isatty():
        print(f"{share:4.0%}\r" if share < 1 else "    \r", end="", file=sys.stderr, flush=True)
