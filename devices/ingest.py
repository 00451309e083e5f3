"""The socket that takes numbered batches, and acknowledges each only once it is committed."""

import asyncio
import contextlib
import logging
from collections.abc import AsyncIterator, Sequence
from typing import Any
from urllib.parse import urlsplit

import msgspec
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.db import DatabaseError
from django.http import Http404

from devices.protocol import (
    Batch,
    Finish,
    Hello,
    ProtocolError,
    Sequencer,
    StreamLayout,
    decode_batch,
    decode_control,
)
from patients.models import User

logger = logging.getLogger(__name__)

# Batches that arrive within this time share one commit.
COMMIT_EVERY_S = 0.25
MOST_UNCOMMITTED = 100
REFUSED, TRY_AGAIN = 4404, 1013


class IngestConsumer(AsyncWebsocketConsumer):  # type: ignore[misc]
    """Subclasses say whose stream it is and what it means. All but `react` run in a thread."""

    def authorise(self, user: User, **route: Any) -> None:
        """Raise `Http404` unless the user may stream here."""
        raise NotImplementedError

    def begin(self, streams: Sequence[StreamLayout]) -> tuple[Sequencer, dict[str, Any]]:
        """Where the stream stands, and what else to tell a sender that has just connected."""
        raise NotImplementedError

    def react(self, batch: Batch) -> dict[str, Any] | None:
        """The immediate reply to a batch. It runs on the event loop, so it must be quick."""
        raise NotImplementedError

    def commit(self, batches: Sequence[Batch]) -> None:
        raise NotImplementedError

    def finish(self, reason: str) -> None:
        raise NotImplementedError

    def left(self) -> None:
        """The sender is gone, and everything that it sent has been committed."""

    async def connect(self) -> None:
        self._streams: Sequence[StreamLayout] = ()
        self._uncommitted: list[Batch] = []
        self._committing = asyncio.Lock()
        self._timer: asyncio.Task[None] | None = None
        self._stored, self._open = 0, True
        await self.accept()
        user = self.scope["user"]
        if not user.is_authenticated:
            await self._refuse("signed_out", "You are signed out. Sign in again.", REFUSED)
            return
        async with self._reporting_errors():
            if not self._same_origin():
                raise Http404
            await database_sync_to_async(self.authorise)(user, **self.scope["url_route"]["kwargs"])

    async def dispatch(self, message: dict[str, Any]) -> None:
        # Channels visits the database thread for each message, which would queue it behind commits.
        if message["type"] == "websocket.receive":
            await self.websocket_receive(message)
        else:
            await super().dispatch(message)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if not self._open:
            return
        async with self._reporting_errors():
            message = bytes_data or b"" if text_data is None else decode_control(text_data)
            if isinstance(message, Hello) == bool(self._streams):
                raise ProtocolError("out_of_order", "A connection begins with exactly one hello.")
            if isinstance(message, Hello):
                await self._hello(message)
            elif isinstance(message, Finish):
                await self._finish(message)
            else:
                await self._batch(decode_batch(message, self._streams))

    async def disconnect(self, code: int) -> None:
        self._open = False
        if self._streams:
            async with self._reporting_errors():
                await self._flush()
                await database_sync_to_async(self.left)()

    async def _hello(self, hello: Hello) -> None:
        # Replaying a long session must not hold up the thread that commits everyone's frames.
        begin = database_sync_to_async(self.begin, thread_sensitive=False)
        self._sequencer, greeting = await begin(hello.streams)
        self._streams, self._stored = hello.streams, self._sequencer.last_batch
        await self._say({"type": "ready", "stored": self._stored, **greeting})

    async def _batch(self, batch: Batch) -> None:
        if not self._sequencer.admit(batch):
            await self._say({"type": "stored", "batch": self._stored})
            return
        self._uncommitted.append(batch)
        if len(self._uncommitted) >= MOST_UNCOMMITTED:
            await self._flush()
        elif not self._timer:
            self._timer = asyncio.create_task(self._flush_soon())
        try:
            reply = self.react(batch)
        except Exception:
            # A fault in coaching must never cost the samples.
            logger.exception("Coaching failed")
            reply = {"type": "error", "code": "coaching_failed", "message": "Coaching has failed."}
        if reply:
            await self._say(reply)

    async def _finish(self, finish: Finish) -> None:
        await self._flush()
        if finish.last_batch > self._stored:
            raise ProtocolError("out_of_order", f"Batch {self._stored + 1} has not arrived yet.")
        await database_sync_to_async(self.finish)(finish.reason)
        await self._say({"type": "finished"})

    async def _flush_soon(self) -> None:
        await asyncio.sleep(COMMIT_EVERY_S)
        self._timer = None
        async with self._reporting_errors():
            await self._flush()

    async def _flush(self) -> None:
        async with self._committing:
            batches, self._uncommitted = self._uncommitted, []
            if batches:
                await database_sync_to_async(self.commit)(batches)
                self._stored = batches[-1].number
                await self._say({"type": "stored", "batch": self._stored})

    @contextlib.asynccontextmanager
    async def _reporting_errors(self) -> AsyncIterator[None]:
        try:
            yield
        except ProtocolError as error:
            await self._say({"type": "error", "code": error.code, "message": str(error)})
        except Http404:
            await self._refuse("not_found", "There is no such session for you.", REFUSED)
        except DatabaseError:
            logger.exception("Frames could not be stored")
            await self._refuse("not_stored", "The server cannot store this now.", TRY_AGAIN)

    async def _refuse(self, code: str, message: str, close_code: int) -> None:
        await self._say({"type": "error", "code": code, "message": message})
        self._uncommitted = []
        if self._open:
            self._open = False
            await self.close(close_code)

    async def _say(self, message: dict[str, Any]) -> None:
        # The peer can vanish at any moment; what it missed, it learns on reconnecting.
        if self._open:
            with contextlib.suppress(OSError, RuntimeError):
                await self.send(text_data=msgspec.json.encode(message).decode())

    def _same_origin(self) -> bool:
        """Another site must not ride on the patient's cookie. Only browsers send an origin."""
        headers = dict(self.scope["headers"])
        return b"origin" not in headers or urlsplit(headers[b"origin"]).netloc == headers.get(
            b"host"
        )
