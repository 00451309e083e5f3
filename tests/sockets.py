"""A client of the socket protocol, talking to the real ASGI application in this process."""

import json

from asgiref.testing import ApplicationCommunicator
from channels.db import database_sync_to_async
from django.conf import settings
from django.test import Client

from devices.protocol import encode_batch
from rehab_platform.asgi import application

in_thread = database_sync_to_async


def _cookie(user):
    client = Client()
    client.force_login(user)
    return client.cookies[settings.SESSION_COOKIE_NAME].output(attrs=[], header="").strip()


class Socket:
    @classmethod
    async def open(cls, path, user, origin="http://localhost", token=None):
        headers = [(b"host", b"localhost"), (b"origin", origin.encode())]
        if user:
            headers.append((b"cookie", (await in_thread(_cookie)(user)).encode()))
        if token:
            headers.append((b"authorization", f"Bearer {token}".encode()))
        self = cls()
        self.heard = []
        scope = {"type": "websocket", "path": path, "headers": headers, "query_string": b""}
        self._peer = ApplicationCommunicator(application, scope)
        await self._peer.send_input({"type": "websocket.connect"})
        assert (await self._peer.receive_output(10))["type"] == "websocket.accept"
        return self

    async def send(self, message):
        if isinstance(message, dict):
            message = json.dumps(message)
        kind = "bytes" if isinstance(message, bytes) else "text"
        await self._peer.send_input({"type": "websocket.receive", kind: message})

    async def next(self):
        event = await self._peer.receive_output(60)
        closed = event["type"] == "websocket.close"
        self.heard.append({**event, "type": "closed"} if closed else json.loads(event["text"]))
        return self.heard[-1]

    async def until(self, kind, **fields):
        while True:
            message = await self.next()
            if message["type"] == kind and fields.items() <= message.items():
                return message
            assert message["type"] not in ("error", "closed"), message

    async def hello(self, channels, **more):
        streams = [{"name": "body", "channels": list(channels)}]
        await self.send({"type": "hello", "protocol": 1, "streams": streams, **more})
        return await self.next()

    async def stream(self, parts, first=1):
        for number, part in enumerate(parts, first):
            await self.send(encode_batch(number, part))
        await self.until("stored", batch=number)

    async def finish(self, last_batch, reason="completed"):
        await self.send({"type": "finish", "last_batch": last_batch, "reason": reason})
        await self.until("finished")
        await self.close()

    async def close(self):
        await self._peer.send_input({"type": "websocket.disconnect", "code": 1001})
        await self._peer.wait(10)

    @property
    def events(self):
        return [event for message in self.heard for event in message.get("events", [])]
