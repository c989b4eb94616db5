"""`sondage report`"""

import tempfile
import time
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from core.formats.sources import sources_at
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
    # A store and a cache of its own, so that the report depends on these files alone and leaves nothing behind.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        settings = ServerSettings(Path(folder, "data"), Path(folder, "cache"))
        store, runner = Store(settings.data), Runner(Cache(settings.cache))
        if any(is_manifest(each.name) for each in sources_at(arguments.paths)):
            survey, status, inputs = _imported(store, arguments.paths), 0, []
        else:
            loaded = load(arguments)
            held = loaded.inventory
            if not (held.stations or held.soundings or held.fields or held.lines or held.wells):
                return loaded.lacking("survey data")
            survey, status = _survey(loaded, arguments.paths), loaded.status
            inputs = [each.origin.name for each in loaded.files if not each.problem]
        visit = Visit(survey, Address.parse(""), Right.VIEW, True, survey.revision, store, runner, settings)
        report = report_html(visit)
    write_files(arguments.output.parent, {arguments.output.name: report}, [*map(str, arguments.paths), *inputs])
    return status


def _imported(store: Store, paths: list[Path]) -> Survey:
    survey_id = store.create("Bundle")
    say(str(paths[0]), deliver(store, survey_id, stage(store, survey_id, sources_at(paths))))
    return open_survey(store, survey_id)


def _survey(loaded: Loaded, paths: list[Path]) -> Survey:
    """As the app would have it after one drop. The sender's folders are none of the reader's business."""
    first, now = paths[0].resolve(), time.time()
    name = (first.name if len(paths) == 1 else first.parent.name) or "Survey"
    files = [replace(each, origin=replace(each.origin, name=Path(each.origin.name).name)) for each in loaded.files]
    log = [Edit(Kind.FILES, "Files read by sondage report, as they were delivered", {}, 1, now)]
    return Survey(Listing("", name, "", 1, now, None), log, loaded.inventory, files)
