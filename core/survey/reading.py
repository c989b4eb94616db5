"""Reading paths without a store, for commands and scripts."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from core.errors import FormatError, SondageError
from core.formats.companions import match_companions
from core.formats.detect import read_file
from core.formats.options import QuestionError, ReadOptions
from core.formats.sources import Source, sources_at
from core.survey.inventory import Inventory, Origin
from core.survey.view import FileReport

Tell = Callable[[str, str], None]
"""Takes a file's name, and what its user should know of it."""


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


def read_paths(
    paths: Sequence[Path], options: ReadOptions, remark: Tell, fail: Tell, sources: Sequence[Source] | None = None
) -> Loaded:
    """`fail` hears of files that were named outright and cannot be read; `remark` of everything else.

    `sources` are the paths' own, from a caller that has them already, since a pipe can be read only once.
    """
    inventory, status, seen, files = Inventory(), 0, dict[str, str](), list[FileReport]()
    sources = list(sources_at(paths)) if sources is None else sources
    data = {source.name: source.data for source in sources}
    companions = match_companions(data)
    described = {name for each in companions.values() for name in each.values()}
    for source in (each for each in sources if each.name not in described):
        sha256 = hashlib.sha256(source.data).hexdigest()
        beside = {ending: data[name] for ending, name in companions.get(source.name, {}).items()}
        if sha256 in seen:
            remark(source.name, f"skipped: it is the same as {seen[sha256]}")
            continue
        origin = Origin(source.name, sha256, 0)
        notes, problem = _take(inventory, source, origin, options, beside)
        files.append(FileReport(str(len(files)), origin, options, {}, notes=notes, problem=problem))
        if not problem:
            seen[sha256] = source.name
        if problem and source.named_outright:
            fail(source.name, problem)
            status = 1
        elif problem or notes:
            remark(source.name, f"skipped: {problem}" if problem else " ".join(notes))
    return Loaded(inventory, status, ", ".join(map(str, paths)), files)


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
    return (*inventory.add(contents, origin), *contents.all_notes), None
