"""What the browser's worker calls: JSON and bytes in, and JSON out."""

from typing import Protocol

import msgspec
import numpy as np

from motion.device.bundle import Bundle
from motion.engine.replies import worded
from motion.recording import Stream


class TypedArray(Protocol):
    """JavaScript's, as Pyodide presents it."""

    def to_bytes(self) -> bytes: ...


class Session:
    def begin(self, bundle: str, channels: str) -> None:
        given = msgspec.json.decode(bundle, type=Bundle)
        self._channels = msgspec.json.decode(channels, type=tuple[str, ...])
        self._coach, self._phrases = given.coach(self._channels), given.phrases
        self._verdicts: list[bool | None] = []

    def feed(self, t_s: TypedArray, values: TypedArray) -> str:
        """The frames have the precision in which the server gets them."""
        times = np.frombuffer(t_s.to_bytes(), "<f8")
        rows = np.frombuffer(values.to_bytes(), "<f4").reshape(len(times), len(self._channels))
        found = self._coach.feed(Stream(self._channels, times, rows))
        events = [worded(event, self._phrases, self._verdicts) for event in found]
        reply = {"status": self._coach.status, "events": events, "verdicts": self._verdicts}
        return msgspec.json.encode(reply).decode()
