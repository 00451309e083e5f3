"""Group commit: stores many sockets' batches in one transaction, to share its fixed cost."""

import asyncio
import contextvars
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

from channels.db import database_sync_to_async
from django.db import InterfaceError, OperationalError, connection, transaction

from devices import metrics
from devices.protocol import Batch

# A socket's batches, by socket.
Parcels: TypeAlias = dict[Any, Sequence[Batch]]
Writer: TypeAlias = Callable[[Parcels], None]

# PostgreSQL's codes for a deadlock, and for a lock that took too long.
_BLOCKED = ("40P01", "55P03")
# One locked row must not hold up the others, nor a frozen process keep its patients' rows.
_LIMITS = "SET LOCAL lock_timeout = {}; SET LOCAL idle_in_transaction_session_timeout = 10000"
_PATIENCE_ALONE_MS, _PATIENCE_TOGETHER_MS = 2000, 250


def _leave_the_pool() -> None:
    options = dict(connection.settings_dict["OPTIONS"])
    if options.pop("pool", None):
        connection.settings_dict = {
            **connection.settings_dict,
            "OPTIONS": options,
            "CONN_MAX_AGE": None,
        }


# A thread and a connection of its own, so that no page or replay can hold up an acknowledgement.
_thread = ThreadPoolExecutor(1, "commits", _leave_the_pool)


class _Waiting(NamedTuple):
    write: Writer
    batches: Sequence[Batch]
    outcome: asyncio.Future[Exception | None]


class _Queue:
    """What arrives during one commit goes into the next."""

    def __init__(self) -> None:
        self.waiting: dict[Any, _Waiting] = {}
        self.task: asyncio.Task[None] | None = None
        self.ticks: dict[float, list[asyncio.Future[None]]] = {}

    def tick(self, at_s: float) -> None:
        for due in self.ticks.pop(at_s):
            if not due.done():
                due.set_result(None)

    async def drain(self) -> None:
        while self.waiting:
            taken, self.waiting = self.waiting, {}
            kinds: dict[Writer, Parcels] = defaultdict(dict)
            for socket, one in taken.items():
                kinds[one.write][socket] = one.batches
            for write, parcels in kinds.items():
                try:
                    failures = await _in_thread(write, parcels)
                except Exception as error:
                    failures = dict.fromkeys(parcels, error)
                for socket in parcels:
                    if not taken[socket].outcome.done():
                        taken[socket].outcome.set_result(failures.get(socket))


_queues: WeakKeyDictionary[asyncio.AbstractEventLoop, _Queue] = WeakKeyDictionary()


def _queue_of(loop: asyncio.AbstractEventLoop) -> _Queue:
    return _queues.get(loop) or _queues.setdefault(loop, _Queue())


def next_tick(every_s: float) -> asyncio.Future[None]:
    """One timer wakes them all. With one each they would wake apart, and make several commits."""
    queue = _queue_of(loop := asyncio.get_running_loop())
    at_s = (math.floor(loop.time() / every_s) + 1) * every_s
    if at_s not in queue.ticks:
        queue.ticks[at_s] = []
        loop.call_at(at_s, queue.tick, at_s)
    queue.ticks[at_s].append(due := loop.create_future())
    return due


async def commit(write: Writer, socket: Any, batches: Sequence[Batch]) -> None:
    """Returns once they are committed. A socket has one call under way at a time."""
    queue = _queue_of(loop := asyncio.get_running_loop())
    queue.waiting[socket] = waiting = _Waiting(write, batches, loop.create_future())
    if not queue.task or queue.task.done():
        queue.task = asyncio.create_task(queue.drain(), context=contextvars.Context())
    if failure := await waiting.outcome:
        raise failure


def _committed(write: Writer, parcels: Parcels) -> dict[Any, Exception]:
    """The sockets that failed. A refused one is found by bisection, and does not fail the rest."""
    try:
        with metrics.COMMIT_SECONDS.time(), transaction.atomic():
            if connection.vendor == "postgresql":
                patience_ms = _PATIENCE_TOGETHER_MS if len(parcels) > 1 else _PATIENCE_ALONE_MS
                connection.cursor().execute(_LIMITS.format(patience_ms))
            write(parcels)
    except Exception as error:
        if len(parcels) == 1 or _is_outage(error):
            return dict.fromkeys(parcels, error)
        both = list(parcels.items())
        first, second = dict(both[: len(both) // 2]), dict(both[len(both) // 2 :])
        return _committed(write, first) | _committed(write, second)
    return {}


def _is_outage(error: Exception) -> bool:
    is_blocked = getattr(error.__cause__, "sqlstate", None) in _BLOCKED
    return isinstance(error, OperationalError | InterfaceError) and not is_blocked


_in_thread = database_sync_to_async(_committed, thread_sensitive=False, executor=_thread)
