"""The sockets behind the exercise page: a real session, and the example that stores nothing."""

import asyncio
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from django.db import transaction
from django.http import Http404

from assessment.activities.parts import Engine
from assessment.learning.coaching import choose_model
from assessment.live.engines import CoachEngine, body_channels, check_streams, engine_for
from assessment.live.watching import WATCHED_FOR_S, sender_group, show_watchers
from assessment.tasks import finish_session, mark_unscored, request_scoring, request_training
from devices import store
from devices.ingest import IngestConsumer
from devices.models import StoredRecording
from devices.protocol import Batch, ProtocolError, Sequencer, StreamLayout
from exercises.feeds import recording_ids
from exercises.models import Ending, Origin, Prescription, Session
from exercises.sessions import reason_to_stop
from exercises.steering import steer, steer_companion
from motion.engine.coach import Coach
from motion.engine.plan import PrecautionConflictError
from motion.pain.face import FACE
from motion.recording import BODY, Stream
from patients.access import Scope, clinical_scope, visible_patients
from patients.consent import FACE_PURPOSE, current_consent
from patients.models import User


class CoachingConsumer(IngestConsumer):
    engine: Engine

    async def react(self, batch: Batch) -> dict[str, Any] | None:
        if self.engine.is_heavy:
            reply = await asyncio.to_thread(self.engine.react, batch.stream, batch.frames)
        else:
            reply = self.engine.react(batch.stream, batch.frames)
        return reply and {"type": "coach", "batch": batch.number, **reply}


def _blanked(batch: Batch) -> Batch:
    """Refusing the batch would lose the movement that is numbered after it."""
    frames = replace(batch.frames, values=np.full_like(batch.frames.values, np.nan))
    return replace(batch, frames=frames)


def ending_for(reason: str, is_done: bool) -> Ending:
    if reason not in Ending.values or reason == Ending.TIMED_OUT:
        raise ProtocolError("malformed", f"{reason[:40]!r} is not a reason to finish.")
    # Only the count decides whether a session was completed.
    if reason in (Ending.COMPLETED, Ending.ABANDONED):
        return Ending.COMPLETED if is_done else Ending.ABANDONED
    # An activity goes on past its goal until the patient has had enough.
    return (
        Ending.COMPLETED if is_done and reason in (Ending.TIRED, Ending.OTHER) else Ending(reason)
    )


class SessionConsumer(CoachingConsumer):
    origins: tuple[Origin, ...] = (Origin.CAMERA, Origin.HEADSET)
    most_frames = 0
    urgent = (*IngestConsumer.urgent, "accompanied")

    def authorise(self, user: User, **route: Any) -> None:
        self.session = self.fetch(Scope.OWN, Session, route["pk"])
        if self.session.origin not in self.origins:
            raise Http404
        self._user = user
        self._arrived_late = False
        self._watched_until = 0.0
        self._has_companion = len(recording_ids(self.session)) > 1

    async def connect(self) -> None:
        await super().connect()
        if self.is_open:
            await self.join(sender_group(self.session))

    def begin(self, streams: Sequence[StreamLayout]) -> tuple[Sequencer, dict[str, Any]]:
        check_streams(self.session, streams)
        store.declare_streams(self.session.recording_id, streams)
        return self.resume(), self.engine.greeting()

    def resume(self) -> Sequencer:
        self._stop = reason_to_stop(self.session)
        choose_model(self.session)
        stored, self.engine = engine_for(self.session)
        return Sequencer(stored.last_batch, stored.frames, stored.last_t_s, self.most_frames)

    async def react(self, batch: Batch) -> dict[str, Any] | None:
        reply = await super().react(batch)
        # What is sent is still stored, but nothing leads the patient on.
        if self._stop:
            return {"type": "stop", "reason": self._stop.value}
        if reply and time.monotonic() < self._watched_until:
            pose = self.engine.picture()["pose"]
            await show_watchers(self.channel_layer, self.session, pose, reply)
            reply["watched"] = True
        return reply

    async def watching(self, message: object) -> None:
        self._watched_until = time.monotonic() + WATCHED_FOR_S

    async def accompanied(self, message: dict[str, Any]) -> None:
        if self.is_greeted:
            t_s, values = np.array(message["t_s"]), np.array(message["values"], dtype=float)
            self.engine.react(message["stream"], Stream(tuple(message["channels"]), t_s, values))

    @transaction.atomic
    def commit(self, batches: Sequence[Batch]) -> None:
        # Asked afresh each time, so that deactivating somebody also ends their open socket.
        still_theirs = visible_patients(self._user, Scope.OWN).filter(user__is_active=True)
        sessions = Session.objects.select_for_update().filter(patient__in=still_theirs)
        ending = sessions.filter(pk=self.session.pk).values_list("ending", flat=True).first()
        if ending is None:
            raise Http404
        self._stop = reason_to_stop(self.session)
        if any(batch.stream == FACE for batch in batches) and not current_consent(
            self._user, FACE_PURPOSE
        ):
            batches = [_blanked(batch) if batch.stream == FACE else batch for batch in batches]
        if store.append(self.session.recording_id, batches) and ending:
            self.check_takes_frames(ending)
            self._arrived_late = True
            mark_unscored(self.session)
        if self._has_companion:
            steer_companion(self.session, [one.frames for one in batches if one.stream == BODY])
        if self.engine.keep():
            request_training(self.session)

    def check_takes_frames(self, ending: str) -> None:
        if ending != Ending.TIMED_OUT:
            raise ProtocolError("ended", "This session has ended, so it takes no new frames.")

    def finish(self, reason: str) -> None:
        ending = ending_for(reason, self.engine.is_done)
        if self._has_companion:
            last_s = StoredRecording.objects.get(pk=self.session.recording_id).last_t_s
            steer(self.session, [], last_s.get(BODY, 0.0))
        finish_session(self.session, ending)
        self._arrived_late = False

    def left(self) -> None:
        if self._arrived_late:
            request_scoring(self.session)


class ExampleConsumer(CoachingConsumer):
    """Coaches simulated movement under a real prescription. It has no way to store anything."""

    def authorise(self, user: User, **route: Any) -> None:
        try:
            self._plan = self.fetch(clinical_scope(user), Prescription, route["pk"]).plan()
        except PrecautionConflictError:
            raise Http404 from None

    def begin(self, streams: Sequence[StreamLayout]) -> tuple[Sequencer, dict[str, Any]]:
        self.engine = CoachEngine(Coach(self._plan, body_channels(streams)))
        return Sequencer(0, 0, {}), self.engine.greeting()

    def commit(self, batches: Sequence[Batch]) -> None:
        """Nothing is kept."""

    def finish(self, reason: str) -> None:
        """Nothing is kept."""
