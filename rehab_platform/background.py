"""The Celery worker that runs inside the server when there is no Redis."""

import threading
import time

from celery.app.trace import setup_worker_optimizations
from django.conf import settings
from kombu.exceptions import OperationalError

from rehab_platform.celery import app

_threads: list[threading.Thread] = []


def start_embedded_worker() -> None:
    def sweep_regularly() -> None:
        while True:
            for name in settings.SWEEPS:
                app.tasks[name].delay()
            time.sleep(settings.SWEEP_EVERY_S)

    # Without these two calls, a worker in a thread takes tasks and never runs them.
    app.finalize()
    setup_worker_optimizations(app)
    worker = app.WorkController(
        pool_cls="solo",
        concurrency=1,
        prefetch_multiplier=0,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    for target in (worker.start, sweep_regularly):
        _threads.append(threading.Thread(target=target, daemon=True))
        _threads[-1].start()


def can_score() -> bool:
    if not settings.REDIS_URL:
        return all(thread.is_alive() for thread in _threads)
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0, timeout=2)
    except OperationalError:
        return False
    return True
