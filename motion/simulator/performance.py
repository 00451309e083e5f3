"""Simulates a skeleton recording of a person doing repetitions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motion.arrays import Floats
from motion.definitions.schema import Definition, Side
from motion.errors import InputError
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.recording import JOINTS, KINECT_JOINTS, Stream
from motion.simulator.figure import HEIGHT_M
from motion.simulator.movement import positions_at, reach_by_size, size_for

CHANNELS = tuple(f"{joint}.{axis}" for joint in JOINTS for axis in "xyz")
TREMOR_HZ = 5.0
# A simulated fault passes its limit by these degrees or this share, whichever is more.
FAULT_EXCESS_DEG, FAULT_EXCESS_SHARE = 8.0, 0.3


@dataclass(frozen=True)
class Attempt:
    """One repetition. `reach` is the first working measure's peak in ° or cm, or None for usual.

    `fault` is a compensation's key, `speed` a multiple of the usual pace, and `pause_s` the rest
    after it. `side` overrides the performer's.
    """

    reach: float | None = None
    fault: str | None = None
    speed: float = 1.0
    pause_s: float = 0.6
    side: Side | None = None


@dataclass(frozen=True)
class Performer:
    """`tremor_deg` is a 5 Hz amplitude, `noise_m` an SD, and `lead_s` the stillness at first."""

    side: Side = "right"
    rate_hz: float = 30.0
    tremor_deg: float = 0.0
    noise_m: float = 0.0
    height_m: float = HEIGHT_M
    lead_s: float = 1.0
    seed: int = 0


def perform(definition: Definition, attempts: Sequence[Attempt], performer: Performer) -> Stream:
    """A skeleton stream in metres, from 0 s, with one repetition for each attempt."""
    moving = np.array([definition.movement.seconds / attempt.speed for attempt in attempts])
    ends = performer.lead_s + np.cumsum(moving + [attempt.pause_s for attempt in attempts])
    starts = np.array([performer.lead_s, *ends[:-1]])
    t_s = np.arange(0, ends[-1] + 0.5, 1 / performer.rate_hz)
    which = (np.searchsorted(starts, t_s, side="right") - 1).clip(min=0)
    phase = ((t_s - starts[which]) / moving[which]).clip(0, 1)
    reaches = np.array([attempt.reach for attempt in attempts], dtype=float)
    sizes = np.nan_to_num(size_for(reach_by_size(definition), reaches), nan=1.0)[which]
    faults = {
        key: _fault_deg(definition, key, float(sizes.mean()))
        * np.array([attempt.fault == key for attempt in attempts])[which]
        * _fault_envelope(phase)
        for key in {attempt.fault for attempt in attempts if attempt.fault}
    }
    wobble = performer.tremor_deg * np.sin(2 * np.pi * TREMOR_HZ * t_s)
    positions = positions_at(definition, phase, sizes, performer.side, faults, wobble)
    other: Side = "left" if performer.side == "right" else "right"
    if (switched := np.array([attempt.side == other for attempt in attempts])[which]).any():
        positions[switched] = positions_at(definition, phase, sizes, other, faults, wobble)[
            switched
        ]
    positions *= performer.height_m / HEIGHT_M
    return as_stream(
        t_s, jittered(positions, performer.noise_m, np.random.default_rng(performer.seed))
    )


def jittered(positions: Floats, noise_m: float, random: np.random.Generator) -> Floats:
    """A Kinect's joints are drawn first, so that the others do not change what a seed gives."""
    parts = np.split(positions, [len(KINECT_JOINTS)], axis=1)
    return np.hstack([part + random.normal(0, noise_m, part.shape) for part in parts])


def as_kinect(stream: Stream) -> Stream:
    """Without the nose, ears and heels."""
    extra = JOINTS[len(KINECT_JOINTS) :]
    kept = [k for k, name in enumerate(stream.channels) if name.partition(".")[0] not in extra]
    return Stream(tuple(stream.channels[k] for k in kept), stream.t_s, stream.values[:, kept])


def as_stream(t_s: Floats, positions: Floats) -> Stream:
    return Stream(CHANNELS, t_s.round(4), positions.reshape(len(t_s), -1).round(4))


def _fault_envelope(phase: Floats) -> Floats:
    return np.asarray(np.minimum(1, 2 * np.sin(np.pi * phase) ** 2))


def _fault_deg(definition: Definition, key: str, size: float) -> float:
    """How much to add to a movement of this size for the compensation to be plainly too much."""
    items = {compensation.key: compensation for compensation in definition.compensations}
    if key not in items:
        raise InputError(
            f"{definition.slug} has no fault {key!r}. Choose from: {', '.join(items)}."
        )
    item = items[key]
    amounts, phase = np.linspace(0, 3 * item.limit, 16), np.linspace(0, 1, 13)
    fault = {key: np.outer(amounts, _fault_envelope(phase)).ravel()}
    body = Body(positions_at(definition, np.tile(phase, len(amounts)), size, "left", fault))
    measure = MEASURES[item.measure]
    curves = measure.compute(body)[:, int(item.other)].reshape(len(amounts), -1)
    curves = curves - curves[:, :1] if measure.relative else curves
    worst = (np.abs(curves) if item.both_ways else curves).max(axis=1)
    aim = item.limit + max(FAULT_EXCESS_DEG, FAULT_EXCESS_SHARE * item.limit)
    return float(amounts[np.argmax(worst >= min(aim, worst.max()))])
