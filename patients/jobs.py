import logging
from typing import Any

from django.db import transaction
from kombu.exceptions import OperationalError

logger = logging.getLogger(__name__)


def enqueue(task: Any, row_id: int | str) -> None:
    """Queue a job once its row is committed. If the queue is down, a sweep does it later."""

    def send() -> None:
        try:
            task.delay(row_id)
        except OperationalError:
            logger.warning("The queue is unreachable. A sweep will queue %s later.", row_id)

    transaction.on_commit(send)
