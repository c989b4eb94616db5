from core.jobs.job import Job
from tests.core.jobs import work
from tests.services import eventually


def waiting_job(folder, name="a"):
    return Job(work.wait_for, (str(folder), name))


def until(runner, job, condition=lambda status: not status.is_active):
    return eventually(lambda: condition(status := runner.ensure(job)) and status)


def half_done(status):
    return status.progress == 0.5
