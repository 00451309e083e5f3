"""The socket of a device that adds one stream, such as a phone on a stick, to a page's session."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from channels.db import database_sync_to_async
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404

from assessment.live.feeding import FeedConsumer
from assessment.live.watching import broadcast, sender_group
from assessment.tasks import mark_unscored, request_scoring
from devices import store
from devices.ingest import IngestConsumer
from devices.protocol import MOST_DEVICE_FRAMES, Batch, ProtocolError, Sequencer, StreamLayout
from devices.sockets import DeviceSocket
from exercises.models import Feed, Session
from exercises.steering import obeying
from patients.access import Scope
from patients.models import User


class CompanionConsumer(DeviceSocket, IngestConsumer):
    def authorise(self, user: User, **route: Any) -> None:
        self._session = self.fetch(Scope.OWN, Session, route["pk"])
        self._arrived_late = False
        self._feed(Feed.objects.all())

    def begin(self, streams: Sequence[StreamLayout]) -> tuple[Sequencer, dict[str, Any]]:
        stored = self._feed(Feed.objects.all()).filled
        if list(streams) != stored.stream_layouts:
            raise ProtocolError("other_channels", "This session was begun with other channels.")
        return Sequencer(stored.last_batch, stored.frames, stored.last_t_s, MOST_DEVICE_FRAMES), {}

    async def react(self, batch: Batch) -> None:
        frames = batch.frames
        news = {"type": "accompanied", "stream": batch.stream, "channels": frames.channels}
        news |= {"t_s": frames.t_s.tolist(), "values": frames.values.tolist()}
        await broadcast(self.channel_layer, sender_group(self._session), news)

    @transaction.atomic
    def commit(self, batches: Sequence[Batch]) -> None:
        # Under this lock, a pause is either known here, or finds these frames stored.
        feed = self._feed(Feed.objects.select_for_update())
        kept = [replace(one, frames=obeying(feed, one.frames)) for one in batches]
        if store.append(feed.filled.pk, kept) and feed.session.ending:
            self._arrived_late = True
            mark_unscored(self._session)

    def finish(self, reason: str) -> None:
        Feed.objects.filter(session=self._session).exclude(until_s=None).update(is_drained=True)

    def left(self) -> None:
        if self._arrived_late:
            request_scoring(self._session)

    def _feed(self, feeds: QuerySet[Feed]) -> Feed:
        if not (feed := feeds.filter(session=self._session, device=self.device).first()):
            raise Http404
        return feed


_LEADING, _ACCOMPANYING = FeedConsumer.as_asgi(), CompanionConsumer.as_asgi()


async def device_frames(scope: dict[str, Any], receive: Any, send: Any) -> None:
    """A device need not know whether the session is led by its frames, or by the page's."""
    companions = Feed.objects.exclude(recording=None).filter(**scope["url_route"]["kwargs"])
    is_companion = await database_sync_to_async(companions.exists)()
    await (_ACCOMPANYING if is_companion else _LEADING)(scope, receive, send)
