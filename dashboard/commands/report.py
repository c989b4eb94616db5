"""`sondage report`"""

import tempfile
import time
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from core.formats.sources import Source, sources_at
from core.jobs.cache import Cache
from core.jobs.runner import Runner
from core.survey.bundle import is_manifest
from core.survey.delivery import deliver, stage
from core.survey.edits import Edit, Kind
from core.survey.reading import Loaded
from core.survey.store import Listing, Store
from core.survey.view import Survey, open_survey
from dashboard.address import Address
from dashboard.commands.loading import load, say
from dashboard.commands.writing import write_files
from dashboard.gate import Right, Visit
from dashboard.pages.report import report_html
from dashboard.settings import ServerSettings


def run(arguments: Namespace) -> int:
    sources = list(sources_at(arguments.paths))
    # A store and a cache of its own, so that the report depends on these files alone and leaves nothing behind.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        settings = ServerSettings(Path(folder, "data"), Path(folder, "cache"))
        store, runner = Store(settings.data), Runner(Cache(settings.cache))
        if any(is_manifest(each.name) for each in sources):
            survey, unread = _imported(store, sources)
        else:
            loaded = load(arguments, sources)
            held = loaded.inventory
            if not (held.stations or held.soundings or held.fields or held.lines or held.wells):
                return loaded.lacking("survey data")
            survey, unread = _survey(loaded, arguments.paths), bool(loaded.status)
        visit = Visit(survey, Address.parse(""), Right.VIEW, True, survey.revision, store, runner, settings)
        report = report_html(visit)
    # An earlier report in the same folder may be replaced, and nothing else.
    inputs = [each.name for each in sources if not each.data.startswith(b"<!DOCTYPE html>")]
    write_files(arguments.output.parent, {arguments.output.name: report}, [*map(str, arguments.paths), *inputs])
    return int(unread)


def _imported(store: Store, sources: list[Source]) -> tuple[Survey, bool]:
    """Also whether a file that was named outright, beside the bundle, could not be read."""
    survey_id = store.create("Bundle")
    deliver(store, survey_id, stage(store, survey_id, sources))
    survey, given = open_survey(store, survey_id), {each.name: each for each in sources}
    unread = [each for each in survey.files if each.problem and each.origin.name in given]
    for each in unread:
        say(each.origin.name, str(each.problem))
    return survey, any(given[each.origin.name].named_outright for each in unread)


def _survey(loaded: Loaded, paths: list[Path]) -> Survey:
    """As the app would have it after one drop. The sender's folders are none of the reader's business."""
    first, now = paths[0].resolve(), time.time()
    name = (first.name if len(paths) == 1 else first.parent.name) or "Survey"
    files = [replace(each, origin=replace(each.origin, name=Path(each.origin.name).name)) for each in loaded.files]
    log = [Edit(Kind.FILES, "Files read by sondage report, as they were delivered", {}, 1, now)]
    return Survey(Listing("", name, "", 1, now, None), log, loaded.inventory, files)
