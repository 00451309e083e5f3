"""The base WebSocket consumer: authorises on connecting, and again while the socket is open."""

import asyncio
import contextlib
import logging
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from typing import Any
from urllib.parse import urlsplit

import msgspec
from asgiref.sync import async_to_sync
from channels.consumer import get_handler_name
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer
from django import db
from django.contrib.auth import get_user
from django.db import transaction
from django.http import Http404, HttpRequest
from django.utils import translation

from patients.access import Record, Scope, get_record, unfinished_step, visible_patients
from patients.consent import ConsentWithdrawnError, consent_stands, current_consent
from patients.languages import ENGLISH, browser_language, language_of
from patients.models import Role, User
from patients.standing_sign_ins import Admission, account_of, is_unchanged

logger = logging.getLogger(__name__)

REFUSED, TRY_AGAIN = 4404, 1013
# The channel layer may lose a request to check again, and an idle session expires unannounced.
RECHECK_EVERY_S = 15.0
# When everybody reconnects at once, more threads would only starve the event loop.
_replays = ThreadPoolExecutor(2, "replays")


def replaying(work: Callable[..., Any]) -> Callable[..., Awaitable[Any]]:
    """A thread for replaying a stored session, so that it delays no other socket's queries."""
    in_thread: Callable[..., Awaitable[Any]] = database_sync_to_async(
        work, thread_sensitive=False, executor=_replays
    )
    return in_thread


def recheck_sockets(users: Iterable[User]) -> None:
    """Once this transaction commits, close whichever of their sockets they may no longer use."""
    groups = [f"user.{user.pk}" for user in users]

    def tell() -> None:
        for group in groups:
            async_to_sync(get_channel_layer().group_send)(group, {"type": "recheck"})

    transaction.on_commit(tell, robust=True)


class GuardedConsumer(AsyncWebsocketConsumer):  # type: ignore[misc]
    language = ENGLISH
    # What is also passed to other people's sockets is worded in English. `say` translates its cues.
    works_in_english = False
    # The patient whose data it carries, and since when their consent must have stood.
    consent_needed: tuple[int, datetime | None] | None = None

    async def dispatch(self, message: dict[str, Any]) -> None:
        # Channels would first visit the database's thread, and queue every message behind its work.
        await getattr(self, get_handler_name(message))(message)

    def authorise(self, user: User, **route: Any) -> None:
        """Call `fetch`, which raises `Http404` unless the user may be here. Runs in a thread."""
        raise NotImplementedError

    def fetch(self, scope: Scope, model: type[Record], pk: object) -> Record:
        record = get_record(self.scope["user"], scope, model, pk)
        self._granted = (scope, record.patient_id)  # type: ignore[attr-defined]
        return record

    async def connect(self) -> None:
        self.is_open = True
        self.groups: list[str] = []
        self._guard: asyncio.Task[None] | None = None
        await self.accept()
        user = self.scope["user"]
        if not user.is_authenticated:
            await self.turn_away()
            return
        self.language = language_of(user, self._browser_language())
        # Each socket is a task of its own, so this reaches no other.
        translation.activate(ENGLISH if self.works_in_english else self.language)
        async with self.reporting_errors():
            await database_sync_to_async(self._admit)(user)
            self._guard = asyncio.create_task(self._keep_checking())
            await self.join(f"user.{user.pk}")

    async def disconnect(self, code: int) -> None:
        self.is_open = False
        if self._guard:
            self._guard.cancel()

    async def join(self, group: str) -> None:
        self.groups.append(group)
        await self.channel_layer.group_add(group, self.channel_name)

    async def recheck(self, message: object = None) -> None:
        async with self.reporting_errors():
            if not await database_sync_to_async(self._may_stay)():
                await self.turn_away()

    async def relay(self, message: dict[str, Any]) -> None:
        """Pass on what came from another socket, which may not know yet of a withdrawal."""
        if self.is_open:
            async with self.reporting_errors():
                await database_sync_to_async(self.check_consent)()
                await self.say(message)

    def check_consent(self) -> None:
        if self.consent_needed:
            stands = consent_stands(*self.consent_needed)
        else:
            user = self.scope["user"]
            stands = user.role != Role.PATIENT or bool(current_consent(user))
        if not stands:
            raise ConsentWithdrawnError

    async def say(self, message: dict[str, Any]) -> None:
        if self.language != ENGLISH and message.get("events"):
            message = message | {"events": self._translated(message["events"])}
        # The peer can vanish at any moment; what it missed, it learns on reconnecting.
        if self.is_open:
            with contextlib.suppress(OSError, RuntimeError):
                await self.send(text_data=msgspec.json.encode(message).decode())

    async def refuse(self, code: str, message: str, close_code: int = REFUSED) -> None:
        await self.say({"type": "error", "code": code, "message": message})
        if self.is_open:
            self.is_open = False
            await self.close(close_code)

    @contextlib.asynccontextmanager
    async def reporting_errors(self) -> AsyncIterator[None]:
        try:
            yield
        except Http404:
            await self.refuse("not_found", "There is no such session for you.")
        except ConsentWithdrawnError:
            await self.refuse("consent_withdrawn", "The patient has withdrawn their consent.")
        except db.Error as error:
            await self.cannot_store(error)

    async def cannot_store(self, error: Exception) -> None:
        # An outage comes to every socket, and its traceback says nothing.
        trace = None if isinstance(error, db.OperationalError | db.InterfaceError) else error
        cause = error.__cause__ or error
        logger.error("A socket could not use the database: %s", cause, exc_info=trace)
        await self.refuse("not_stored", "The server cannot store this now.", TRY_AGAIN)

    def _admit(self, user: User) -> None:
        if not self._same_origin() or user.role == Role.CARER:
            raise Http404
        if user.is_staff and unfinished_step(user):
            raise Http404
        self.authorise(user, **self.scope["url_route"]["kwargs"])
        self.check_consent()

    def _may_stay(self) -> bool:
        if is_admitted := self.is_still_admitted():
            self.check_consent()
        return is_admitted

    def is_still_admitted(self) -> bool:
        request, session = HttpRequest(), self.scope["session"]
        request.session = session.__class__(session.session_key)
        if not isinstance(user := get_user(request), User):
            return False
        scope, patient_id = self._granted
        if not visible_patients(user, scope).filter(pk=patient_id).exists():
            raise Http404
        return True

    async def _keep_checking(self) -> None:
        admission = self._own_admission()
        while self.is_open:
            # On a shared tick, those who can be checked together are.
            early_s = time.monotonic() % RECHECK_EVERY_S if admission else 0
            await asyncio.sleep(RECHECK_EVERY_S - early_s)
            if not (admission and await is_unchanged(admission)):
                await self.recheck()

    def _own_admission(self) -> Admission | None:
        user, needed = self.scope["user"], self.consent_needed
        if not needed or self._granted != (Scope.OWN, needed[0]):
            return None
        return Admission(self.scope["session"].session_key, account_of(user), needed)

    async def turn_away(self) -> None:
        await self.refuse("signed_out", "You are signed out. Sign in again.")

    def _browser_language(self) -> str:
        request, accepted = HttpRequest(), dict(self.scope["headers"]).get(b"accept-language", b"")
        request.COOKIES = self.scope.get("cookies", {})
        request.META["HTTP_ACCEPT_LANGUAGE"] = accepted.decode("latin-1")
        return browser_language(request)

    def _translated(self, events: Iterable[Any]) -> list[Any]:
        with translation.override(self.language):
            return [
                event | {"text": translation.gettext(event["text"])}
                if isinstance(event, dict) and event.get("text")
                else event
                for event in events
            ]

    def _same_origin(self) -> bool:
        """Another site must not ride on the user's cookie. Only browsers send an origin."""
        headers = dict(self.scope["headers"])
        origin = headers.get(b"origin")
        return origin is None or urlsplit(origin).netloc == headers.get(b"host")
