"""The consumer for an exercise page, which may run the coach itself.

While it does, and nobody watches, frames are checked and stored, and the engine does not see them.
It is given them from the store if it is needed again. Otherwise only the scoring replays them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db import transaction
from django.utils import translation

from assessment.live.coaching import SessionConsumer, claimed_ending
from assessment.models import ScoringJob
from devices import store
from devices.ingest import COMMIT_EVERY_S
from devices.protocol import Batch, Sequencer, StreamLayout
from exercises.models import Ending
from patients.sockets import replaying


@dataclass
class _Skipped:
    from_s: float
    frames: int = 0
    last_batch: int = 0


class PageConsumer(SessionConsumer):
    def begin(self, streams: Sequence[StreamLayout]) -> tuple[Sequencer, dict[str, Any]]:
        sequencer, greeting = super().begin(streams)
        with translation.override(self.language):
            offer = self.session.kind.device_engine(self.session, self.hello.engine)
        self._is_offered, self._is_on_device, self._was_watched = bool(offer), False, False
        self._skipped: _Skipped | None = None
        self._coached_s = math.inf
        return sequencer, greeting | offer

    @property
    def commit_every_s(self) -> float:
        """It sends once a second, so more commits would find a hold no sooner."""
        return 2 * COMMIT_EVERY_S if self._skipped else COMMIT_EVERY_S

    async def coaching_moved(self, on_device: bool) -> dict[str, Any] | None:
        self._is_on_device = on_device and self._is_offered
        return None if self._is_on_device else await self._catch_up()

    async def react(self, batch: Batch) -> dict[str, Any] | None:
        if batch.stream != self.engine.judged:
            return await super().react(batch)
        # The page learns from a reply that the watcher has gone.
        is_needed = not self._is_on_device or self.is_watched or self._was_watched
        self._was_watched = self.is_watched
        first_s = float(batch.frames.t_s[0])
        # Skipped frames are found again by their time, so they must not share one with the coached.
        if not self._skipped and (is_needed or first_s <= self._coached_s):
            self._coached_s = float(batch.frames.t_s[-1])
            return await super().react(batch)
        self._skipped = self._skipped or _Skipped(first_s)
        self._skipped.frames += len(batch.frames)
        self._skipped.last_batch = batch.number
        return await self._catch_up() if is_needed else None

    def ending(self, reason: str) -> Ending:
        return claimed_ending(reason) if self._skipped else super().ending(reason)

    @transaction.atomic
    def finish(self, reason: str) -> None:
        super().finish(reason)
        if self._skipped:
            ScoringJob.all_objects.filter(session=self.session).update(settles_ending=True)

    async def _catch_up(self) -> dict[str, Any] | None:
        """One reply, with all the events in the skipped frames."""
        if not (skipped := self._skipped):
            return None
        async with self.reporting_errors():
            await self._flush()
            if self._stored >= skipped.last_batch:
                reply = await replaying(self._replay)(skipped)
                return await self.passed_on({"type": "coach", "batch": skipped.last_batch, **reply})
        return None

    def _replay(self, skipped: _Skipped) -> dict[str, Any]:
        judged = self.engine.judged
        stored = store.load(self.session.samples_id, judged)[1].streams[judged]
        first = int(np.searchsorted(stored.t_s, skipped.from_s))
        frames = stored[first : first + skipped.frames]
        self._skipped, self._coached_s = None, float(frames.t_s[-1])
        return self.engine.react(judged, frames) or {}
