"""Passes groups' messages between processes over Redis pub/sub, for as long as Redis is there."""

import asyncio
import contextlib
import contextvars
import logging
import os
from collections import deque
from collections.abc import Callable, Set
from typing import Any

from redis import RedisError
from redis.asyncio import Redis
from redis.asyncio.client import PubSub
from redis.asyncio.connection import parse_url

from rehab_platform.services import REDIS_OPTIONS

logger = logging.getLogger(__name__)

MOST_UNSENT = 2000
# What comes this soon after a message leaves together, which takes a fraction of the work.
GATHER_S = 0.01
RETRY_EVERY_S, PING_EVERY_S = 0.5, 3.0


def _is_wanted() -> bool:
    """On Python 3.11, the client loses a cancellation that comes just as a write ends."""
    task = asyncio.current_task()
    return not (task and task.cancelling())


class Relay:
    """`groups` is a live view of those that have a member in this process."""

    def __init__(self, url: str, groups: Set[str], deliver: Callable[[str, bytes], None]) -> None:
        self._url, self._groups, self._deliver = url, groups, deliver
        # Pub/sub ignores the database's number, which may be all that keeps two clinics apart.
        self._prefix = f"rehab.{parse_url(url).get('db', 0)}."
        self._sender = os.urandom(8)
        self._unsent: deque[tuple[str, bytes]] = deque(maxlen=MOST_UNSENT)
        self._task: asyncio.Task[None] | None = None
        self._is_down = False

    def start(self) -> None:
        if not self._runs_here():
            self._has_work = asyncio.Event()
            self._task = asyncio.create_task(self._keep_running(), context=contextvars.Context())

    def wake(self) -> None:
        self._has_work.set()

    async def publish(self, group: str, data: bytes) -> None:
        message = (self._prefix + group, self._sender + data)
        if self._runs_here():
            self._unsent.append(message)
            self.wake()
        else:
            # A worker or a command, which may end as soon as this returns.
            with contextlib.suppress(RedisError, OSError):
                async with self._client() as client:
                    await client.publish(*message)

    def _runs_here(self) -> bool:
        task = self._task
        return bool(task and not task.done() and task.get_loop() is asyncio.get_running_loop())

    def _client(self) -> Redis:
        client: Redis = Redis.from_url(self._url, **REDIS_OPTIONS)
        return client

    async def _keep_running(self) -> None:
        while True:
            # In a task of its own, so that the client cannot swallow this one's cancellation.
            connection = asyncio.create_task(self._stay_connected())
            try:
                await asyncio.shield(connection)
            finally:
                connection.cancel()
            await asyncio.sleep(RETRY_EVERY_S)
            # A cue that comes late is worse than none.
            self._unsent.clear()

    async def _stay_connected(self) -> None:
        try:
            async with self._client() as client, client.pubsub() as heard:
                # It cannot listen with no subscription at all.
                await heard.subscribe(self._prefix)
                self._is_down = False
                if _is_wanted():
                    async with asyncio.TaskGroup() as both:
                        both.create_task(self._listen(heard))
                        both.create_task(self._speak(client, heard))
        except* (RedisError, OSError):
            if not self._is_down:
                logger.warning("Redis is unreachable. Live views may stall until it is back.")
            self._is_down = True

    async def _listen(self, heard: PubSub) -> None:
        while _is_wanted():
            message: Any = await heard.get_message(timeout=3 * PING_EVERY_S)
            if not message:
                raise TimeoutError
            if message["type"] == "message" and not message["data"].startswith(self._sender):
                group = message["channel"].decode().removeprefix(self._prefix)
                self._deliver(group, message["data"][len(self._sender) :])

    async def _speak(self, client: Redis, heard: PubSub) -> None:
        subscribed: set[str] = set()
        loop, pinged_at = asyncio.get_running_loop(), 0.0
        while _is_wanted():
            self._has_work.clear()
            if joined := self._groups - subscribed:
                await heard.subscribe(*(self._prefix + group for group in joined))
                subscribed |= joined
            if self._unsent:
                together = client.pipeline(transaction=False)
                while self._unsent:
                    together.publish(*self._unsent.popleft())
                await together.execute()
                await asyncio.sleep(GATHER_S)
            if loop.time() - pinged_at >= PING_EVERY_S:
                pinged_at = loop.time()
                await heard.ping()
                if left := subscribed - self._groups:
                    await heard.unsubscribe(*(self._prefix + group for group in left))
                    subscribed -= left
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout_at(pinged_at + PING_EVERY_S):
                    await self._has_work.wait()
