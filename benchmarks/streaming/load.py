"""The load generator: a separate process, which reads a `Load` and writes each reply's timing."""

import asyncio
import gc
import subprocess
import sys
import tempfile
import time
from typing import Self

import msgspec
import uvloop

from benchmarks.kinect import CHANNELS, FRAMES_PER_BATCH, kinect_frames
from benchmarks.streaming.patients import (
    BATCH_S,
    DeviceCoachedPatient,
    Outcome,
    PairedPatient,
    Patient,
    Ticket,
)
from devices.protocol import StreamLayout, encode_batch
from motion.recording import BODY


class Load(msgspec.Struct):
    """Patients begin evenly over `ramp_s`. Whatever is unfinished after `limit_s` is given up."""

    tickets: list[Ticket]
    ports: list[int]
    repetitions: int
    limit_s: float
    ramp_s: float = 0
    speed: float = 1
    batch_s: float = BATCH_S


class Generator:
    def __init__(self, load: Load) -> None:
        self._load = load

    def __enter__(self) -> Self:
        self._said = tempfile.TemporaryFile()
        with tempfile.TemporaryFile() as asked:
            asked.write(msgspec.json.encode(self._load))
            asked.seek(0)
            words = [sys.executable, "-m", __name__]
            self._process = subprocess.Popen(words, stdin=asked, stdout=self._said)
        return self

    def __exit__(self, *exception: object) -> None:
        self._process.kill()
        self._process.wait()
        self._said.close()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def is_busy(self) -> bool:
        return self._process.poll() is None

    def outcomes(self) -> list[Outcome]:
        """Waits for the end. Raises `TimeoutError` unless every patient finished."""
        if self._process.wait():
            raise TimeoutError("The patients did not all finish.")
        self._said.seek(0)
        return msgspec.json.decode(self._said.read(), type=list[Outcome])


async def _run(load: Load) -> list[Outcome]:
    frames, layout = kinect_frames(load.repetitions), StreamLayout(BODY, list(CHANNELS))
    size = round(FRAMES_PER_BATCH * load.batch_s / BATCH_S)
    starts = range(0, len(frames), size)
    batches = [encode_batch(n, frames[k : k + size]) for n, k in enumerate(starts, 1)]
    gc.freeze()
    began_at = time.monotonic()

    async def exercise(k: int, ticket: Ticket) -> Outcome:
        # The golden ratio spreads the patients' batches evenly over each period.
        periods = load.ramp_s * k / len(load.tickets) // load.batch_s + k * 0.618 % 1
        starts_at = began_at + periods * load.batch_s
        await asyncio.sleep(starts_at - time.monotonic())
        first = k % len(load.ports)
        ports = load.ports[first:] + load.ports[:first]
        at_webcam = DeviceCoachedPatient if load.batch_s > BATCH_S else Patient
        patient = (PairedPatient if ticket.token else at_webcam)(ticket, ports, layout, batches)
        return await patient.exercise(load.batch_s / load.speed)

    async with asyncio.timeout(load.limit_s):
        return await asyncio.gather(*(exercise(*one) for one in enumerate(load.tickets)))


if __name__ == "__main__":
    try:
        heard = uvloop.run(_run(msgspec.json.decode(sys.stdin.read(), type=Load)))
    except TimeoutError:
        raise SystemExit(1) from None
    sys.stdout.buffer.write(msgspec.json.encode(heard))
