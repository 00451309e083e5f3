"""Lossless compression of frames, for storage."""

import struct
import zlib

import numpy as np

from motion.errors import InputError
from motion.recording import Stream

FORMAT = 1
# Clients round positions to 0.1 mm. As whole steps, a frame differs little from the one before.
STEPS_PER_UNIT = 10_000
_HEADER = struct.Struct("<B?I")
_MISSING = np.iinfo(np.int32).min


def pack(frames: Stream) -> bytes:
    # It runs for every live patient at every commit, so it works in place where it can.
    values = frames.values.astype("<f4", copy=False)
    missing, steps = np.isnan(values), np.multiply(values, STEPS_PER_UNIT, dtype=float)
    np.rint(steps, out=steps)
    steps[missing] = 0
    is_exact = ((steps / STEPS_PER_UNIT).astype("<f4") == values) | missing
    in_steps = bool(is_exact.all() and np.abs(steps).max(initial=0) < -_MISSING)
    steps[missing] = _MISSING
    words = steps.astype("<i4") if in_steps else values.view("<i4")
    body = _planes(frames.t_s.astype("<f8").view("<i8")[:, None]) + _planes(words)
    return _HEADER.pack(FORMAT, in_steps, len(frames)) + zlib.compress(body, 4)


def unpack(data: bytes, channels: tuple[str, ...]) -> Stream:
    version, in_steps, count = _HEADER.unpack_from(data)
    if version != FORMAT:
        raise InputError(f"Samples stored in format {version} need a newer release.")
    body = zlib.decompress(data[_HEADER.size :])
    t_s = _from_planes(body[: 8 * count], "<i8", count).view("<f8")[:, 0]
    words = _from_planes(body[8 * count :], "<i4", count)
    return Stream(channels, t_s, _from_steps(words) if in_steps else words.view("<f4"))


def widened(values: np.ndarray) -> np.ndarray:
    """As float64, in which a value that was sent as 0.1 is 0.1 again, and no other is rounded."""
    exact = values.astype(float)
    rounded = np.rint(exact * STEPS_PER_UNIT) / STEPS_PER_UNIT
    return np.where(rounded.astype("<f4") == values, rounded, exact)


def _from_steps(whole: np.ndarray) -> np.ndarray:
    return np.where(whole == _MISSING, np.nan, whole / STEPS_PER_UNIT).astype("<f4")


def _planes(words: np.ndarray) -> bytes:
    """Changes over time, zigzag coded, a byte position at a time: mostly runs of zeros."""
    change = words.T.copy()
    change[:, 1:] -= words[:-1].T
    zigzag = (change << 1) ^ (change >> (8 * words.itemsize - 1))
    return bytes(zigzag.view(np.uint8).reshape(-1, words.itemsize).T.tobytes())


def _from_planes(data: bytes, dtype: str, count: int) -> np.ndarray:
    size = np.dtype(dtype).itemsize
    zigzag = np.frombuffer(data, np.uint8).reshape(size, -1).T.copy().view(f"<u{size}")
    change = (zigzag >> 1).view(dtype) ^ -(zigzag & 1).view(dtype)
    return np.ascontiguousarray(change.reshape(-1, count).cumsum(axis=1, dtype=dtype).T)
