"""The WebSocket consumer that ingests numbered batches, and acknowledges each once committed."""

import asyncio
import contextlib
import logging
from collections.abc import AsyncIterator, Awaitable, Sequence
from typing import Any

from channels.db import database_sync_to_async
from django.http import Http404

from devices import metrics
from devices.group_commit import Parcels, commit, next_tick
from devices.protocol import (
    Batch,
    Coaching,
    Finish,
    Hello,
    ProtocolError,
    Sequencer,
    StreamLayout,
    decode_batch,
    decode_control,
)
from patients.consent import ConsentWithdrawnError
from patients.sockets import REFUSED, GuardedConsumer, replaying

logger = logging.getLogger(__name__)

# All sockets commit on the same tick, and so share a transaction.
COMMIT_EVERY_S = 0.5
# A sender waits once it has 40 unacknowledged, which one that steers or catches up soon has.
COMMIT_EARLY_AT, MOST_UNCOMMITTED = 20, 100


class IngestConsumer(GuardedConsumer):
    """Subclasses say whose stream it is and what it means. Most of that runs in a thread."""

    works_in_english = True

    def begin(self, streams: Sequence[StreamLayout]) -> tuple[Sequencer, dict[str, Any]]:
        """Where the stream stands, and what else to tell a sender that has just connected."""
        raise NotImplementedError

    def prepared(self, batch: Batch) -> Batch:
        """Filters a batch before it is stored. It runs on the event loop."""
        return batch

    async def react(self, batch: Batch) -> dict[str, Any] | None:
        """The immediate reply to a batch. It runs on the event loop, so it must be quick."""
        raise NotImplementedError

    async def coaching_moved(self, on_device: bool) -> dict[str, Any] | None:
        """The reply to any batches that got none. A socket may ignore this, and answer them all."""
        return None

    @classmethod
    def write(cls, parcels: Parcels) -> None:
        """Store several sockets' batches, in a transaction that may be undone and made again."""
        raise NotImplementedError

    async def committed(self) -> dict[str, Any]:
        """Runs after each commit, and returns what to add to its acknowledgement."""
        return {}

    def finish(self, reason: str) -> None:
        raise NotImplementedError

    def left(self) -> None:
        """The sender is gone, and everything that it sent has been committed."""

    @property
    def commit_every_s(self) -> float:
        return COMMIT_EVERY_S

    @property
    def is_greeted(self) -> bool:
        return bool(self._streams)

    async def connect(self) -> None:
        self._streams: Sequence[StreamLayout] = ()
        self._uncommitted: list[Batch] = []
        self._committing = asyncio.Lock()
        self._timer: asyncio.Task[None] | None = None
        self._due: asyncio.Future[None] | None = None
        self._stored = 0
        await super().connect()

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if not self.is_open:
            return
        async with self.reporting_errors():
            message = bytes_data or b"" if text_data is None else decode_control(text_data)
            if isinstance(message, Hello) == bool(self._streams):
                raise ProtocolError("out_of_order", "A connection begins with exactly one hello.")
            if isinstance(message, Hello):
                await self._hello(message)
            elif isinstance(message, Coaching):
                await self._answer(self.coaching_moved(message.on_device))
            elif isinstance(message, Finish):
                await self._finish(message)
            else:
                await self._batch(decode_batch(message, self._streams))

    async def disconnect(self, code: int) -> None:
        await super().disconnect(code)
        if self._streams:
            metrics.STREAMS.dec()
            async with self.reporting_errors():
                await self._flush()
                await database_sync_to_async(self.left)()

    async def _hello(self, hello: Hello) -> None:
        self.hello = hello
        self._sequencer, greeting = await replaying(self.begin)(hello.streams)
        metrics.STREAMS.inc()
        self._streams, self._stored = hello.streams, self._sequencer.last_batch
        await self.say({"type": "ready", "stored": self._stored, **greeting})

    async def _batch(self, batch: Batch) -> None:
        if not self._sequencer.admit(batch):
            await self.say({"type": "stored", "batch": self._stored})
            return
        self._uncommitted.append(batch := self.prepared(batch))
        if len(self._uncommitted) >= MOST_UNCOMMITTED:
            await self._flush()
        elif not self._due:
            self._due = next_tick(self.commit_every_s)
            self._timer = asyncio.create_task(self._flush_when(self._due))
        if len(self._uncommitted) >= COMMIT_EARLY_AT and self._due and not self._due.done():
            self._due.set_result(None)
        await self._answer(self.react(batch))

    async def _answer(self, coaching: Awaitable[dict[str, Any] | None]) -> None:
        try:
            with metrics.COACHING_SECONDS.time():
                reply = await coaching
        except Exception:
            # A fault in coaching must never cost the samples.
            logger.exception("Coaching failed")
            reply = {"type": "error", "code": "coaching_failed", "message": "Coaching has failed."}
        if reply:
            await self.say(reply)

    async def _finish(self, finish: Finish) -> None:
        await self._flush()
        if finish.last_batch > self._stored:
            raise ProtocolError("out_of_order", f"Batch {self._stored + 1} has not arrived yet.")
        await database_sync_to_async(self.finish)(finish.reason)
        await self.say({"type": "finished"})

    async def _flush_when(self, due: asyncio.Future[None]) -> None:
        await due
        self._due = None
        async with self.reporting_errors():
            await self._flush()

    async def _flush(self) -> None:
        async with self._committing:
            batches, self._uncommitted = self._uncommitted, []
            if not batches:
                return
            try:
                await commit(self.write, self, batches)
            except (ProtocolError, Http404, ConsentWithdrawnError):
                raise
            except Exception as error:
                # Whatever the cause, only a new connection makes the sender send them again.
                metrics.FAILED_COMMITS.inc()
                await self.cannot_store(error)
                return
            metrics.FRAMES_STORED.inc(sum(len(batch.frames) for batch in batches))
            self._stored = batches[-1].number
            await self.say({"type": "stored", "batch": self._stored, **await self.committed()})

    @contextlib.asynccontextmanager
    async def reporting_errors(self) -> AsyncIterator[None]:
        async with super().reporting_errors():
            try:
                yield
            except ProtocolError as error:
                await self.say({"type": "error", "code": error.code, "message": str(error)})

    async def refuse(self, code: str, message: str, close_code: int = REFUSED) -> None:
        # The sender still has them, and sends them again if it is let back in.
        self._uncommitted = []
        await super().refuse(code, message, close_code)
