"""Reading a command's paths, with one line on standard error for each file that needs it."""

import hashlib
import sys
from argparse import Namespace
from dataclasses import dataclass

from core.errors import FormatError, SondageError
from core.formats.companions import match_companions
from core.formats.csv_writer import Columns, csv_chunks
from core.formats.detect import read_file
from core.formats.options import QuestionError, ReadOptions
from core.formats.sources import Source, sources_at
from core.survey.inventory import Inventory, Origin
from core.survey.view import FileReport


@dataclass(frozen=True)
class Loaded:
    inventory: Inventory
    status: int
    """1 if a file that was named outright could not be read."""
    where: str
    files: list[FileReport]

    def lacking(self, what: str) -> int:
        """Finish for want of data. Where a file failed, its own line has already said why."""
        if not self.status:
            raise SondageError(f"{self.where}: holds no {what}")
        return self.status


def load(arguments: Namespace) -> Loaded:
    inventory, status, seen, files = Inventory(), 0, dict[str, str](), list[FileReport]()
    options = ReadOptions(
        tuple(arguments.columns), arguments.crs, arguments.grid_unit, interstation=arguments.interstation
    )
    sources = list(sources_at(arguments.paths))
    data = {source.name: source.data for source in sources}
    companions = match_companions(data)
    described = {name for each in companions.values() for name in each.values()}
    for source in (each for each in sources if each.name not in described):
        sha256 = hashlib.sha256(source.data).hexdigest()
        beside = {ending: data[name] for ending, name in companions.get(source.name, {}).items()}
        if sha256 in seen:
            say(source.name, f"skipped: it is the same as {seen[sha256]}")
            continue
        origin = Origin(source.name, sha256, 0)
        notes, problem = _take(inventory, source, origin, options, beside)
        files.append(FileReport(str(len(files)), origin, options, {}, notes=notes, problem=problem))
        if problem:
            say(source.name, problem if source.named_outright else f"skipped: {problem}")
            status |= source.named_outright
        else:
            seen[sha256] = source.name
    return Loaded(inventory, status, ", ".join(map(str, arguments.paths)), files)


def say(about: str, message: str) -> None:
    line = f"sondage: {about}: {message}"
    print("".join(each if each.isprintable() else " " for each in line), file=sys.stderr)


def print_table(columns: Columns) -> None:
    sys.stdout.writelines(csv_chunks(columns))
    sys.stdout.flush()


def _take(
    inventory: Inventory, source: Source, origin: Origin, options: ReadOptions, companions: dict[str, bytes]
) -> tuple[tuple[str, ...], str | None]:
    """Add a file and give its notes, or give the reason why not."""
    if source.problem:
        return (), source.problem
    try:
        contents = read_file(source.name, source.data, options, companions)
    except QuestionError as error:
        columns = " ".join(map("=".join, error.guess.columns))
        guess = f"--columns {columns}" if columns else f"--grid-unit {error.guess.grid_unit}"
        return (), f"{error}. The best guess is {guess}"
    except FormatError as error:
        return (), str(error)
    if notes := (*inventory.add(contents, origin), *contents.all_notes):
        say(source.name, " ".join(notes))
    return notes, None
