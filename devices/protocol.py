"""The socket protocol: JSON text for control, and numbered binary batches of frames."""

import re
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import msgspec
import numpy as np
from msgspec import Meta

from motion.errors import InputError
from motion.recording import Stream

LARGEST_MESSAGE = 256 * 1024
LONGEST_SESSION_S, LONGEST_CLIP_S = 4 * 3600, 120
# Four hours at 60 Hz, with room to spare.
MOST_FRAMES = 1_000_000
# An hour of muscle signals at 2 kHz, with other sensors beside them.
MOST_DEVICE_FRAMES = 8_000_000
MOST_STREAMS, MOST_CHANNELS = 32, 512

# The batch's number, its stream's place in the hello, and how many frames follow.
_HEADER = struct.Struct("<IHH")
_NAME = r"[a-z0-9_.:]{1,64}"
_Name = Annotated[str, Meta(pattern=rf"^{_NAME}\Z")]
_Channels = Annotated[list[_Name], Meta(min_length=1, max_length=MOST_CHANNELS)]


class ProtocolError(InputError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class StreamLayout(msgspec.Struct, frozen=True):
    name: _Name
    channels: _Channels


class Hello(msgspec.Struct, tag="hello", omit_defaults=True):
    """`engine` is the version that the sender can run. `model` is the one that it coaches with."""

    protocol: Literal[1]
    streams: Annotated[list[StreamLayout], Meta(min_length=1, max_length=MOST_STREAMS)]
    engine: Annotated[str, Meta(max_length=64)] | None = None
    model: Annotated[int, Meta(ge=1, le=2**53)] | msgspec.UnsetType | None = msgspec.UNSET

    def __post_init__(self) -> None:
        check_layout(self.streams)


def is_name(text: str) -> bool:
    return bool(re.fullmatch(_NAME, text))


def check_layout(streams: Sequence[StreamLayout]) -> None:
    """Raises `ValueError`, which a decoder reports with its place in the message."""
    if len(streams) > MOST_STREAMS:
        raise ValueError(f"there are more than {MOST_STREAMS} streams")
    for names in ([s.name for s in streams], *(s.channels for s in streams)):
        if len(set(names)) < len(names):
            raise ValueError("a stream or channel is named twice")


class Finish(msgspec.Struct, tag="finish"):
    last_batch: Annotated[int, Meta(ge=0)]
    reason: str


class Coaching(msgspec.Struct, tag="coaching"):
    """While `on_device`, the sender waits for no coaching."""

    on_device: bool


@dataclass(frozen=True)
class Batch:
    number: int
    stream: str
    frames: Stream


def decode_message(text: str | bytes, kinds: Any) -> Any:
    _check_size(len(text))
    try:
        return msgspec.json.decode(text, type=kinds)
    except (msgspec.DecodeError, RecursionError) as error:
        raise ProtocolError("malformed", f"The message cannot be read: {error}") from error


def decode_control(text: str) -> Hello | Coaching | Finish:
    message: Hello | Coaching | Finish = decode_message(text, Hello | Coaching | Finish)
    return message


class _Clip(StreamLayout, frozen=True):
    t_s: Annotated[list[Annotated[float, Meta(ge=0, le=LONGEST_CLIP_S)]], Meta(min_length=2)]
    values: list[list[Annotated[float, Meta(ge=-1e6, le=1e6)] | None]]


def decode_clip(data: bytes) -> Stream:
    """A short recording that comes whole, as JSON, and is not part of any session."""
    try:
        clip = msgspec.json.decode(data, type=_Clip)
    except (msgspec.DecodeError, RecursionError) as error:
        raise ProtocolError("malformed", f"The recording cannot be read: {error}") from error
    if [len(row) for row in clip.values] != [len(clip.channels)] * len(clip.t_s):
        raise ProtocolError("malformed", "The recording needs a value per time and channel.")
    if (np.diff(clip.t_s) < 0).any():
        raise ProtocolError("bad_time", "Time runs backwards in the recording.")
    return Stream(tuple(clip.channels), np.array(clip.t_s), np.array(clip.values, dtype=float))


def frames_per_batch(channels: int) -> int:
    return (LARGEST_MESSAGE - _HEADER.size) // (8 + 4 * channels)


def encode_batch(number: int, frames: Stream, stream_index: int = 0) -> bytes:
    header = _HEADER.pack(number, stream_index, len(frames))
    return header + frames.t_s.astype("<f8").tobytes() + frames.values.astype("<f4").tobytes()


def decode_batch(data: bytes, streams: Sequence[StreamLayout]) -> Batch:
    _check_size(len(data))
    if len(data) < _HEADER.size:
        raise ProtocolError(
            "malformed", f"A batch of {len(data)} bytes is shorter than its header."
        )
    number, index, count = _HEADER.unpack_from(data)
    if index >= len(streams) or not count or not number:
        raise ProtocolError(
            "malformed", f"Batch {number} of {count} frames in stream {index} is not possible."
        )
    channels = tuple(streams[index].channels)
    expected = _HEADER.size + count * (8 + 4 * len(channels))
    if len(data) != expected:
        raise ProtocolError(
            "malformed",
            f"Batch {number} has {len(data)} bytes, but {count} frames of {len(channels)} "
            f"channels take {expected}.",
        )
    t_s = np.frombuffer(data, "<f8", count, _HEADER.size)
    values = np.frombuffer(data, "<f4", offset=_HEADER.size + 8 * count).reshape(count, -1)
    if not ((t_s >= 0) & (t_s <= LONGEST_SESSION_S)).all():
        raise ProtocolError(
            "bad_time", f"Batch {number} has a time that is NaN or outside 0-{LONGEST_SESSION_S} s."
        )
    if np.isinf(values).any():
        raise ProtocolError("malformed", f"Batch {number} holds an infinite value.")
    return Batch(number, streams[index].name, Stream(channels, t_s, values))


class Sequencer:
    """Admits each batch once, in order, with time running forwards."""

    def __init__(
        self, last_batch: int, frames: int, last_t_s: Mapping[str, float], most_frames: int = 0
    ) -> None:
        self.last_batch, self._frames, self._last_t_s = last_batch, frames, dict(last_t_s)
        self._most = most_frames or MOST_FRAMES

    def admit(self, batch: Batch) -> bool:
        """False for a batch that was sent before."""
        if batch.number <= self.last_batch:
            return False
        if batch.number != self.last_batch + 1:
            raise ProtocolError(
                "out_of_order", f"Batch {batch.number} came before batch {self.last_batch + 1}."
            )
        t_s = batch.frames.t_s
        if t_s[0] < self._last_t_s.get(batch.stream, 0) or (t_s[1:] < t_s[:-1]).any():
            raise ProtocolError("bad_time", f"Time runs backwards in batch {batch.number}.")
        if self._frames + len(t_s) > self._most:
            raise ProtocolError("too_large", f"A session holds at most {self._most} frames.")
        self.last_batch, self._frames = batch.number, self._frames + len(t_s)
        self._last_t_s[batch.stream] = float(t_s[-1])
        return True


def _check_size(size: int) -> None:
    if size > LARGEST_MESSAGE:
        raise ProtocolError(
            "too_large", f"A message of {size} bytes is over the limit of {LARGEST_MESSAGE}."
        )
