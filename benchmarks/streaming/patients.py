"""Simulated patients who speak the socket protocol, and reconnect as the page and the bridge do."""

import asyncio
import contextlib
import itertools
import time
from collections.abc import Awaitable, Callable, Sequence
from typing import Any

import msgspec
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException

from devices.protocol import Coaching, Finish, Hello, StreamLayout
from devices.status_messages import USUAL_REPORT_S, Report, SensorReport, StreamReport

# A page that coaches on its own device sends less often.
BATCH_S, DEVICE_COACHED_BATCH_S = 0.1, 1.0
STEER_EVERY_S, MOST_IN_FLIGHT = 1.5, 40
RETRY_S, SILENCE_S = 0.5, 15


class Ticket(msgspec.Struct):
    """What it takes to stream into a session. With a `token`, a paired device sends the frames."""

    session: str
    cookie: str
    token: str = ""


class Outcome(msgspec.Struct):
    """`delays_s` run from when each batch was due, so a sender that is held up hides nothing.

    They end with its coaching. `stored_after_s` end with its acknowledgement, and have every batch
    from the first, which was due a batch after `began_at`.
    """

    began_at: float = 0
    due_at: list[float] = []
    delays_s: list[float] = []
    stored_after_s: list[float] = []
    counted: int = 0
    reconnections: int = 0


class RefusedError(Exception):
    pass


class Patient:
    """At a webcam: one socket takes the frames, and answers with the coaching."""

    is_device_coached = False

    def __init__(
        self, ticket: Ticket, ports: Sequence[int], layout: StreamLayout, batches: Sequence[bytes]
    ) -> None:
        self.ticket, self.outcome, self.stored = ticket, Outcome(), 0
        self._ports, self._layout, self._batches = ports, layout, batches
        self._progress = asyncio.Event()

    async def exercise(self, batch_s: float) -> Outcome:
        self.outcome.began_at, self._batch_s = time.monotonic(), batch_s
        await self._take_part()
        return self.outcome

    async def _take_part(self) -> None:
        await self._keep_open(f"sessions/{self.ticket.session}/", self._stream)

    async def _may_finish(self) -> None:
        """Nothing comes first."""

    async def _keep_open(
        self, path: str, talk: Callable[[ClientConnection], Awaitable[None]], skip: int = 0
    ) -> None:
        """Each try goes to the next server, as behind a load balancer."""
        headers = {"Cookie": self.ticket.cookie}
        if path.startswith("devices/"):
            headers = {"Authorization": f"Bearer {self.ticket.token}"}
        how: dict[str, Any] = {"proxy": None, "compression": None, "ping_interval": None}
        for port in itertools.islice(itertools.cycle(self._ports), skip, None):
            address = f"ws://127.0.0.1:{port}/ws/{path}"
            with contextlib.suppress(OSError, WebSocketException):
                async with connect(address, additional_headers=headers, **how) as socket:
                    await talk(socket)
                    return
            self.outcome.reconnections += 1
            await asyncio.sleep(RETRY_S)

    async def _stream(self, socket: ClientConnection) -> None:
        await _say(socket, Hello(1, [self._layout]))
        self._acknowledged((await self._until(socket, "ready"))["stored"])
        async with _alongside(self._send(socket)):
            await self._until(socket, "finished")

    async def _send(self, socket: ClientConnection) -> None:
        if self.is_device_coached:
            await _say(socket, Coaching(on_device=True))
        for number in range(self.stored + 1, len(self._batches) + 1):
            await asyncio.sleep(self._due_at(number) - time.monotonic())
            await self._stored_up_to(number - MOST_IN_FLIGHT)
            await socket.send(self._batches[number - 1])
        await self._may_finish()
        await _say(socket, Finish(len(self._batches), "completed"))

    async def _stored_up_to(self, number: int) -> None:
        while self.stored < number:
            self._progress.clear()
            await self._progress.wait()

    async def _until(self, socket: ClientConnection, kind: str) -> dict[str, Any]:
        while True:
            async with asyncio.timeout(SILENCE_S):
                heard: dict[str, Any] = msgspec.json.decode(await socket.recv(decode=False))
            if heard["type"] == kind:
                return heard
            if heard["type"] == "coach":
                self._coached(heard)
            elif heard["type"] == "stored":
                self._acknowledged(heard["batch"])
            elif heard["type"] in ("error", "stop") and heard.get("code") != "not_stored":
                raise RefusedError(heard)

    def _acknowledged(self, stored: int) -> None:
        delays, now = self.outcome.stored_after_s, time.monotonic()
        delays += [now - self._due_at(number) for number in range(len(delays) + 1, stored + 1)]
        self.stored = stored
        self._progress.set()

    def _coached(self, reply: dict[str, Any]) -> None:
        self.outcome.due_at.append(due_at := self._due_at(reply["batch"]))
        self.outcome.delays_s.append(time.monotonic() - due_at)
        self.outcome.counted = max(
            [self.outcome.counted, *(e.get("number", 0) for e in reply["events"])]
        )

    def _due_at(self, number: int) -> float:
        return self.outcome.began_at + number * self._batch_s


class DeviceCoachedPatient(Patient):
    """At a webcam, with the coach in the page."""

    is_device_coached = True


class PairedPatient(Patient):
    """At a Kinect: the bridge reports and sends frames, and the page hears from another server."""

    async def _take_part(self) -> None:
        self._is_sent, self._has_left = asyncio.Event(), asyncio.Event()
        session = self.ticket.session
        async with _alongside(self._keep_open("devices/", self._report)):
            await asyncio.gather(
                self._keep_open(f"sessions/{session}/lead/", self._lead, skip=1),
                self._keep_open(f"devices/sessions/{session}/", self._stream),
            )

    async def _may_finish(self) -> None:
        await self._stored_up_to(len(self._batches))
        self._is_sent.set()
        await self._has_left.wait()

    async def _report(self, socket: ClientConnection) -> None:
        streams = [StreamReport(self._layout.name, self._layout.channels)]
        report = Report(1, [SensorReport("Kinect", "ready", streams)], self.ticket.session)
        while True:
            await _say(socket, report)
            await self._until(socket, "order")
            await asyncio.sleep(USUAL_REPORT_S)

    async def _lead(self, socket: ClientConnection) -> None:
        async def steer() -> None:
            while not self._is_sent.is_set():
                await _say(socket, {"type": "steer", "commands": []})
                await asyncio.sleep(STEER_EVERY_S)
            at_s = len(self._batches) * BATCH_S
            leave = {"type": "finish", "commands": [], "at_s": at_s, "reason": "completed"}
            await _say(socket, leave)
            await asyncio.sleep(STEER_EVERY_S)
            self._has_left.set()

        await self._until(socket, "ready")
        async with _alongside(steer()):
            await self._until(socket, "finished")
        self._has_left.set()


async def _say(socket: ClientConnection, message: object) -> None:
    await socket.send(msgspec.json.encode(message), text=True)


@contextlib.asynccontextmanager
async def _alongside(work: Awaitable[None]) -> Any:
    task = asyncio.ensure_future(work)
    try:
        yield
    finally:
        task.cancel()
        with contextlib.suppress(asyncio.CancelledError, WebSocketException):
            await task
