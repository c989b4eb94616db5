"""`sondage report`"""

import tempfile
import time
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from core.jobs.cache import Cache
from core.jobs.runner import Runner
from core.survey.edits import Edit, Kind
from core.survey.store import Listing, Store
from core.survey.view import Survey
from dashboard.address import Address
from dashboard.commands.loading import Loaded, load
from dashboard.commands.writing import write_files
from dashboard.gate import Right, Visit
from dashboard.pages.report import report_html
from dashboard.settings import ServerSettings


def run(arguments: Namespace) -> int:
    loaded = load(arguments)
    held = loaded.inventory
    if not (held.stations or held.soundings or held.fields or held.lines or held.wells):
        return loaded.lacking("survey data")
    # A store and a cache of its own, so that the report depends on these files alone and leaves nothing behind.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        settings = ServerSettings(Path(folder, "data"), Path(folder, "cache"))
        store, runner = Store(settings.data), Runner(Cache(settings.cache))
        survey = _survey(loaded, arguments.paths)
        report = report_html(Visit(survey, Address.parse(""), Right.VIEW, True, 1, store, runner, settings))
    inputs = [*map(str, arguments.paths), *(each.origin.name for each in loaded.files if not each.problem)]
    write_files(arguments.output.parent, {arguments.output.name: report}, protected=inputs)
    return loaded.status


def _survey(loaded: Loaded, paths: list[Path]) -> Survey:
    """As the app would have it after one drop. The sender's folders are none of the reader's business."""
    first, now = paths[0].resolve(), time.time()
    name = (first.name if len(paths) == 1 else first.parent.name) or "Survey"
    files = [replace(each, origin=replace(each.origin, name=Path(each.origin.name).name)) for each in loaded.files]
    log = [Edit(Kind.FILES, "Files read by sondage report, as they were delivered", {}, 1, now)]
    return Survey(Listing("", name, "", 1, now, False), log, loaded.inventory, files)
