"""The page's consumer while a paired device records: commands go in, and coaching comes out."""

import asyncio
import time
from typing import Annotated, Any, Literal

import msgspec
from channels.db import database_sync_to_async
from django.db import transaction
from django.http import Http404
from msgspec import Meta

from assessment.live.coaching import ending_for
from assessment.live.device_frames import page_group
from assessment.live.relayed_counts import Basis, Told
from assessment.live.watching import sender_group
from assessment.tasks import finish_session, request_scoring
from devices.protocol import LONGEST_SESSION_S, ProtocolError, decode_message
from exercises.device_commands import renew_lease, steer
from exercises.device_sessions import has_other_sensors
from exercises.models import Ending, Feed, Origin, Session
from exercises.sessions import reason_to_stop
from patients.access import Scope
from patients.consent import lock_consent
from patients.models import User
from patients.sockets import GuardedConsumer, replaying

# The session is closed after this long, whether or not the device's last frames have come.
DRAINED_WITHIN_S = 4.0
# That the page is still open is written down only so often. It is well within the feed's lease.
NOTED_EVERY_S = 5.0
_Time = Annotated[float, Meta(ge=0, le=2 * LONGEST_SESSION_S)]


class Steer(msgspec.Struct, tag="steer"):
    commands: list[tuple[_Time, Literal[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]]]


class Leave(Steer, tag="finish"):
    at_s: _Time
    reason: str


class LeadConsumer(GuardedConsumer):
    def authorise(self, user: User, **route: Any) -> None:
        self._session = self.fetch(Scope.OWN, Session, route["pk"])
        if self._session.origin != Origin.DEVICE:
            raise Http404
        self.consent_needed = self._session.consent_needed
        self._is_coached, self._told = False, Told()
        self._noted_at = 0.0
        self._last_command_s: float | None = None

    async def connect(self) -> None:
        await super().connect()
        if not self.is_open:
            return
        async with self.reporting_errors():
            await self.join(page_group(self._session))
            _, engine = await replaying(self._session.kind.resume)(self._session)
            greeting = engine.greeting() | {"done_before": self._session.done_before}
            await self.say({"type": "ready", "clock_s": self._session.clock_s(), **greeting})

    async def coached(self, message: dict[str, Any]) -> None:
        self._is_coached = message["reply"]["type"] == "coach"
        if not message["basis"] or self._told.passes(Basis(*message["basis"])):
            await self.say(message["reply"])

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if not self.is_open:
            return
        async with self.reporting_errors():
            try:
                message = decode_message(text_data or bytes_data or "", Steer | Leave)
                if isinstance(message, Leave):
                    ending_for(message.reason, False)
                await self._steer(message)
                if isinstance(message, Leave):
                    await self._finish(message)
            except ProtocolError as error:
                await self.say({"type": "error", "code": error.code, "message": str(error)})

    async def _steer(self, message: Steer) -> None:
        # While frames are coached, their socket finds any reason to stop, and tells this one.
        is_routine, self._is_coached = self._is_coached and message == Steer([]), False
        if is_routine and await self._keeps_lease():
            await self._confirm()
            return
        feed, stop = await database_sync_to_async(self._note)(message)
        self._noted_at, self._last_command_s = time.monotonic(), feed.last_command_s
        self._told.stored_commands = feed.commands
        if message.commands:
            news = {"type": "steered", "commands": feed.commands}
            await self.channel_layer.group_send(sender_group(self._session), news)
        await self._confirm()
        if stop and not isinstance(message, Leave):
            await self.say({"type": "stop", "reason": stop})

    async def _confirm(self) -> None:
        clock_s = self._session.clock_s()
        await self.say({"type": "steered", "t_s": self._last_command_s, "clock_s": clock_s})

    async def _keeps_lease(self) -> bool:
        if self._last_command_s is None:
            return False
        if time.monotonic() < self._noted_at + NOTED_EVERY_S:
            return True
        self._noted_at = time.monotonic()
        return bool(await database_sync_to_async(renew_lease)(self._session))

    def _note(self, message: Steer) -> tuple[Feed, str | None]:
        session, told = self._session, self._told
        until_s = told.after(message.at_s) if isinstance(message, Leave) else None
        feed, was_revised = steer(session, told.dated(message.commands), until_s)
        session.refresh_from_db(fields=["ending"])
        if was_revised and session.ending:
            session.results.update(is_current=False)
            request_scoring(session)
        is_over = feed.until_s is not None or session.ending
        if is_over or not feed.device_id or has_other_sensors(feed):
            return feed, Ending.TECHNICAL
        return feed, reason_to_stop(self._session)

    async def _finish(self, leave: Leave) -> None:
        waiting = Feed.objects.filter(session=self._session, is_drained=False).exclude(device=None)
        for _ in range(int(DRAINED_WITHIN_S / 0.1)):
            if not await database_sync_to_async(waiting.exists)():
                break
            await asyncio.sleep(0.1)
        await replaying(self._close)(leave.reason)
        await self.say({"type": "finished"})

    def _close(self, reason: str) -> None:
        is_done = self._session.kind.resume(self._session)[1].is_done
        with transaction.atomic():
            lock_consent([self._session.consent_needed])
            finish_session(self._session, ending_for(reason, is_done))
