"""Seeing a 2D run through, from its job to the result that the survey keeps, whether or not anyone is looking."""

import logging
import threading
import time
from dataclasses import dataclass, replace
from functools import lru_cache

from core.errors import SondageError
from core.jobs.job import Job, State, Status
from core.jobs.records import ACTIVE_LIFETIME_S
from core.jobs.runner import Runner
from core.mt.two_d.invert import invert_profile
from core.mt.two_d.problem import problem_of
from core.mt.two_d.result import Inversion
from core.survey.edits import Kind
from core.survey.runs import Run, is_kept, keep_result, kept_result, runs_of, stations_to_invert
from core.survey.store import Store
from core.survey.view import Survey, open_survey

_WATCH_EVERY_S = 0.5
_log = logging.getLogger("sondage")


@dataclass(frozen=True)
class RunJobs:
    """Of one survey. Only `start` ever starts one."""

    store: Store
    runner: Runner
    survey_id: str

    def job(self, run: Run) -> Job[Inversion]:
        return _job(self.store, self.survey_id, run)

    def start(self, run: Run) -> None:
        self.runner.retry(self.job(run))
        if (status := self.runner.ensure(self.job(run))).state == State.FAILED:
            raise SondageError(f"{run.name} could not start. {status.message}")
        self.watch(run)

    def settle(self, run: Run) -> Status[Inversion]:
        """DONE with the kept result, which is kept first if the job has just ended. Otherwise the best model so far."""
        if kept := kept_result(self.store, self.survey_id, run):
            return Status(State.DONE, result=kept)
        status = self.runner.status(self.job(run))
        status = status or Status(State.FAILED, message="It was interrupted, and left no model.")
        result = status.result or self.runner.so_far(self.job(run))
        if result and status.state in (State.DONE, State.CANCELLED):
            result = status.result or replace(result, ending="It was stopped; this is the best model so far.")
            keep_result(self.store, self.survey_id, run, result)
            return Status(State.DONE, result=result)
        return replace(status, result=result)

    def unkept(self, survey: Survey) -> list[Run]:
        return [run for run in runs_of(survey).values() if not is_kept(self.store, self.survey_id, run)]

    def watch(self, run: Run) -> None:
        threading.Thread(target=self._see_through, args=(run,), daemon=True).start()

    def _see_through(self, run: Run) -> None:
        """A run that is removed or undone is stopped, unless another with the same job still waits for it."""
        try:
            while (status := self.runner.status(self.job(run))) and status.is_active:
                survey = open_survey(self.store, self.survey_id)
                if survey.listing.deleted or all(
                    self.job(each).key != self.job(run).key for each in self.unkept(survey)
                ):
                    self.runner.cancel(self.job(run))
                    return
                time.sleep(_WATCH_EVERY_S)
            self.settle(run)
        except SondageError as error:
            _log.warning("A 2D run could not be kept yet: %s", error)


def resume_watching(store: Store, runner: Runner) -> None:
    """Runs on Celery workers outlive the server, and Redis holds their results only for a time."""
    for survey_id in store.edited_since(Kind.RUNS, time.time() - ACTIVE_LIFETIME_S):
        jobs = RunJobs(store, runner, survey_id)
        try:
            for run in jobs.unkept(open_survey(store, survey_id)):
                jobs.watch(run)
        except SondageError as error:
            _log.warning("The 2D runs of survey %s cannot be followed: %s", survey_id, error)


@lru_cache(maxsize=16)
def _job(store: Store, survey_id: str, run: Run) -> Job[Inversion]:
    stations = stations_to_invert(open_survey(store, survey_id, run.revision), run.keys, run.settings)
    return Job(invert_profile, (problem_of(stations, run.settings), run.settings))
