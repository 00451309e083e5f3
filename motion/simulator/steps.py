"""Simulates the step sequence, correct and with the five faults of Rybarczyk et al. 2019."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from motion.definitions import definition_of
from motion.definitions.schema import Pose, Side
from motion.recording import Stream
from motion.simulator.movement import positions_at
from motion.simulator.performance import as_stream, jittered

SLUG = "step-sequence"
WAYS = (
    *("correct", "too short", "weight not shifted", "too long"),
    *("knee bent", "knee and trunk bent"),
)
PAUSE_S = 1.5


class Stepped(NamedTuple):
    """`spans_s` has each repetition's start and end. Each step takes a third of it."""

    stream: Stream
    spans_s: list[tuple[float, float]]


def stepped(
    repetitions: Sequence[Sequence[str]],
    person: int,
    side: Side = "right",
    rate_hz: float = 15,
    lead_s: float = 1,
) -> Stepped:
    """Each repetition names the way of each of its three steps."""
    definition, random = definition_of(SLUG), np.random.default_rng(person)
    stride, pace, height = random.uniform((0.9, 0.8, 0.9), (1.1, 1.3, 1.08))
    start = {"knee": random.uniform(0, 8), "trunk_forward": random.uniform(-3, 5)}
    start |= {"arm_out": random.uniform(5, 15), "elbow": random.uniform(5, 25)}
    parts, spans_s, frames = [], [], 0
    for k, ways in enumerate(repetitions):
        through = list(definition.movement.through)
        for step, way in enumerate(ways):
            size, amount = stride * random.normal(1, 0.05), random.uniform(0.8, 1.2)
            through[2 * step] = _step(through[2 * step], way, size, amount)
        own = replace(
            definition, movement=replace(definition.movement, start=start, through=through)
        )
        seconds = definition.movement.seconds * random.uniform(0.9, 1.1) / pace
        wait_s = 0 if k else lead_s
        phase = (np.arange(-wait_s, seconds + PAUSE_S, 1 / rate_hz) / seconds).clip(0, 1)
        spans_s.append((frames / rate_hz + wait_s, frames / rate_hz + wait_s + seconds))
        parts.append(height * positions_at(own, phase, 1.0, side))
        frames += len(phase)
    positions = jittered(np.concatenate(parts), 0.004, random)
    return Stepped(as_stream(np.arange(frames) / rate_hz, positions), spans_s)


def _step(pose: Pose, way: str, size: float, amount: float) -> Pose:
    size *= {"too short": 0.55, "too long": 1.5}.get(way, 1)
    pose = {name: size * angle for name, angle in pose.items()}
    if way == "weight not shifted":
        return {name: angle for name, angle in pose.items() if not name.startswith("other_")}
    if way.startswith("knee"):
        lifted = pose.get("thigh_forward", 0) + 16 * amount
        pose |= {"knee": 35 * amount, "thigh_forward": lifted}
    return pose | {"trunk_forward": 20 * amount} if "trunk" in way else pose
