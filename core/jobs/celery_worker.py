"""What a Celery worker does: it runs each job in a process of its own, and needs nothing but Redis."""

import logging
import ssl
import threading
import time
from contextlib import suppress
from typing import Any

from celery import Celery
from celery.signals import worker_ready

from core.errors import SondageError
from core.jobs.job import State, Status, code_version
from core.jobs.process import Order, run_order
from core.jobs.records import Record
from core.jobs.redis_board import TIMEOUTS, RedisBoard

TASK = "sondage.run"
ANY_WORKER = "pulse:worker"
_PULSE_LIFETIME_S = 10.0


def celery_app(url: str) -> Any:
    app = Celery("sondage", broker=url, set_as_current=False)
    app.conf.update(
        task_default_queue="sondage",
        accept_content=["json"],
        task_ignore_result=True,
        # A worker reserves only what it runs, so that parts spread over all workers and none dies holding a spare one.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_pool="threads",
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={**TIMEOUTS, "max_retries": 1},
    )
    if url.startswith("rediss://") and "ssl_cert_reqs" not in url:
        # Left alone, Celery would not check the certificate.
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED}
    return app


def worker_app(url: str) -> Any:
    app, board = celery_app(url), RedisBoard(url)
    version = code_version()

    def run(function_name: str, key: str, asked_version: str, limit_s: float | None) -> None:
        try:
            _run(board, Order(function_name, key, url, limit_s), asked_version == version)
        except SondageError as error:
            logging.getLogger("sondage").error("job %.8s was given up: %s", key, error)

    def announce(**_: object) -> None:
        threading.Thread(target=_keep_announcing, args=(board,), daemon=True).start()

    app.task(run, name=TASK)
    worker_ready.connect(announce, weak=False)
    return app


def _run(board: RedisBoard, order: Order, is_same_code: bool) -> None:
    # They are gone if the job was cancelled, or if Redis has handed out this task a second time.
    arguments = board.take(f"arguments:{order.key}")
    if arguments is None:
        return
    record = Record(board, order.key)
    if not is_same_code:
        message = "A Celery worker runs another version of Sondage than the server. Upgrade and restart both."
        record.report(Status(State.FAILED, message=message))
        return

    def pulse() -> bool:
        board.set(f"pulse:{order.key}", b"1", _PULSE_LIFETIME_S)
        return True

    pulse()
    record.report(Status(State.RUNNING))
    run_order(order, arguments, record, pulse)


def _keep_announcing(board: RedisBoard) -> None:
    while True:
        with suppress(SondageError):
            board.set(ANY_WORKER, b"1", _PULSE_LIFETIME_S)
        time.sleep(1)
