"""The entry for Celery workers: `celery --app dashboard.worker worker`."""

import os
import sys

from core.jobs.celery_worker import worker_app

__all__ = ["app"]

app = worker_app(os.environ.get("REDIS_URL") or sys.exit("sondage: set REDIS_URL; a worker gets its jobs from Redis."))
