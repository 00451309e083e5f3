"""The sweeps, and the Celery workers that run inside the server when there is no Redis."""

import logging
import threading
import time

from celery import Celery
from celery.app.trace import build_tracer, setup_worker_optimizations
from celery.worker import WorkController
from django.conf import settings
from kombu.exceptions import OperationalError

from rehab_platform.celery import app

logger = logging.getLogger(__name__)

_threads: list[threading.Thread] = []


def queue_sweeps() -> bool:
    try:
        for name in settings.SWEEPS:
            app.send_task(name, ignore_result=True)
    except OperationalError:
        logger.warning("The queue is unreachable, so nothing is swept.")
        return False
    return True


def start_embedded_worker() -> None:
    def sweep_regularly() -> None:
        while True:
            queue_sweeps()
            time.sleep(settings.SWEEP_EVERY_S)

    workers = [_worker_for(queue).start for queue in settings.CELERY_TASK_QUEUES]
    # A worker in a thread finds its tasks through globals, which only Celery's command sets up.
    setup_worker_optimizations(app)
    for name, task in app.tasks.items():
        task.__trace__ = build_tracer(name, task, app=app)
    for target in (*workers, sweep_regularly):
        _threads.append(threading.Thread(target=target, daemon=True))
        _threads[-1].start()


def _worker_for(queue: str) -> WorkController:
    """Celery keeps the choice of queues in the app, so each worker needs an app of its own."""
    app.loader.import_default_modules()
    own = Celery(queue, set_as_current=False)
    own.config_from_object("django.conf:settings", namespace="CELERY")
    own.finalize()
    setup_worker_optimizations(own)
    return own.WorkController(
        queues=[queue],
        pool_cls="solo",
        concurrency=1,
        prefetch_multiplier=0,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )


def can_score() -> bool:
    if not settings.REDIS_URL:
        return all(thread.is_alive() for thread in _threads)
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0, timeout=2)
    except OperationalError:
        return False
    return True
