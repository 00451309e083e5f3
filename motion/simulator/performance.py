"""Simulates a skeleton recording of a person doing repetitions or holds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motion.arrays import Floats, ramp
from motion.definitions.movement import ANGLES
from motion.definitions.schema import Definition, Side
from motion.recording import JOINTS, KINECT_JOINTS, Stream
from motion.simulator.faults import envelope, fault_amount, fault_top
from motion.simulator.figure import HEIGHT_M
from motion.simulator.frames import top_phase
from motion.simulator.movement import positions_at, reach_by_size, size_for
from motion.simulator.poses import COLUMN
from motion.simulator.segments import mirrored

CHANNELS = tuple(f"{joint}.{axis}" for joint in JOINTS for axis in "xyz")
TREMOR_HZ = 5.0
# Quiet standing sways at about these rates, forward and sideways.
SWAY_HZ = {"pitch": 0.31, "roll": 0.47}
# A dip goes down to this share of the movement, and takes this long each way.
DIP_SHARE, DIP_S = 0.4, 0.3
_SHAKING = [COLUMN[name] for name in ("arm_forward", "elbow", "thigh_forward")]
_DEG_PER_CM_AT_HIPS = 0.7


@dataclass(frozen=True)
class Attempt:
    """One repetition. `reach` is the first working measure's peak in ° or cm, or None for usual.

    `fault` is a compensation's key, `speed` a multiple of the usual pace, and `pause_s` the rest
    after it. `side` overrides the performer's. `size`, a share of the movement, overrides `reach`,
    and `lift_s` and `lower_s` override `speed`: a balance that ends in a stumble lowers in 0.4 s.

    The top is held for `hold_s`, by the end of which the share `sag` of the movement is lost.
    `dip_s` and `lost_s` are spans of the hold, in which the limb comes most of the way down, and
    in which nobody is tracked. `sway_cm` is how far the hips sway each way while it lasts.
    """

    reach: float | None = None
    fault: str | None = None
    speed: float = 1.0
    pause_s: float = 0.6
    side: Side | None = None
    size: float | None = None
    hold_s: float = 0.0
    lift_s: float | None = None
    lower_s: float | None = None
    sag: float = 0.0
    dip_s: tuple[float, float] | None = None
    lost_s: tuple[float, float] | None = None
    sway_cm: float = 0.0


@dataclass(frozen=True)
class Performer:
    """`tremor_deg` is a 5 Hz amplitude, `noise_m` an SD, and `lead_s` the stillness at first.

    With `kinect`, only the joints that a Kinect has are recorded.
    """

    side: Side = "right"
    rate_hz: float = 30.0
    tremor_deg: float = 0.0
    noise_m: float = 0.0
    height_m: float = HEIGHT_M
    lead_s: float = 1.0
    seed: int = 0
    kinect: bool = False


def perform(definition: Definition, attempts: Sequence[Attempt], performer: Performer) -> Stream:
    """A skeleton stream in metres, from 0 s, with one repetition for each attempt."""
    top = top_phase(definition)
    stages = np.array([_stages_s(definition, attempt, top) for attempt in attempts])
    ends = performer.lead_s + np.cumsum(stages.sum(axis=1))
    starts = np.array([performer.lead_s, *ends[:-1]])
    t_s = np.arange(0, ends[-1] + 0.5, 1 / performer.rate_hz)
    which = (np.searchsorted(starts, t_s, side="right") - 1).clip(min=0)
    (lift_s, hold_s, lower_s, _), since_s = stages[which].T, t_s - starts[which]
    held_s = since_s - lift_s
    phase = top * (since_s / lift_s).clip(0, 1)
    phase += (1 - top) * ((held_s - hold_s) / lower_s.clip(min=1e-9)).clip(0, 1)
    sizes = _sizes(definition, attempts)[which]
    faults = {
        key: fault_amount(definition, key, float(sizes.mean()))
        * np.array([attempt.fault == key for attempt in attempts])[which]
        * envelope(phase, fault_top(definition))
        for key in {attempt.fault for attempt in attempts if attempt.fault}
    }
    added, lost = np.zeros((len(t_s), len(ANGLES))), np.zeros(len(t_s), dtype=bool)
    added[:, _SHAKING] = performer.tremor_deg * np.sin(2 * np.pi * TREMOR_HZ * t_s)[:, None]
    for k, attempt in enumerate(attempts):
        if attempt.hold_s:
            own = which == k
            sizes[own] *= _kept(attempt, held_s[own])
            added[own] += _sway(attempt, held_s[own])
            if attempt.lost_s:
                lost |= own & (held_s >= attempt.lost_s[0]) & (held_s < attempt.lost_s[1])
    positions = positions_at(definition, phase, sizes, "left", faults, added)
    right = np.array([(attempt.side or performer.side) == "right" for attempt in attempts])[which]
    positions[right] = mirrored(positions[right])
    if definition.movement.onward:
        # Each repetition sets off from where the last one ended.
        seams = np.diff(which, prepend=0)[:, None] > 0
        jumps = np.diff(positions[:, 0], axis=0, prepend=positions[:1, 0])
        positions -= np.cumsum(jumps * seams, axis=0)[:, None]
    positions[lost] = np.nan
    positions *= performer.height_m / HEIGHT_M
    random = np.random.default_rng(performer.seed)
    stream = as_stream(t_s, jittered(positions, performer.noise_m, random))
    return as_kinect(stream) if performer.kinect else stream


def jittered(positions: Floats, noise_m: float, random: np.random.Generator) -> Floats:
    """A Kinect's joints are drawn first, so that the others do not change what a seed gives."""
    parts = np.split(positions, [len(KINECT_JOINTS)], axis=1)
    return np.hstack([part + random.normal(0, noise_m, part.shape) for part in parts])


def as_stream(t_s: Floats, positions: Floats) -> Stream:
    return Stream(CHANNELS, t_s.round(4), positions.reshape(len(t_s), -1).round(4))


def as_kinect(stream: Stream) -> Stream:
    """Without the nose, ears and heels."""
    extra = JOINTS[len(KINECT_JOINTS) :]
    kept = [k for k, name in enumerate(stream.channels) if name.partition(".")[0] not in extra]
    return Stream(tuple(stream.channels[k] for k in kept), stream.t_s, stream.values[:, kept])


def _stages_s(definition: Definition, attempt: Attempt, top: float) -> tuple[float, ...]:
    """Lifting, holding, lowering and resting."""
    seconds = definition.movement.seconds / attempt.speed
    lift_s, lower_s = attempt.lift_s or top * seconds, attempt.lower_s or (1 - top) * seconds
    return lift_s, attempt.hold_s, lower_s, attempt.pause_s


def _sizes(definition: Definition, attempts: Sequence[Attempt]) -> Floats:
    sizes = np.array([attempt.size for attempt in attempts], dtype=float)
    reaches = np.array([attempt.reach for attempt in attempts], dtype=float)
    if not np.isnan(reaches).all():
        sizes = np.where(np.isnan(sizes), size_for(reach_by_size(definition), reaches), sizes)
    return np.asarray(np.nan_to_num(sizes, nan=1.0))


def _kept(attempt: Attempt, held_s: Floats) -> Floats:
    """The share of its size that the movement has."""
    kept = 1 - attempt.sag * ramp(held_s, 0, attempt.hold_s)
    if attempt.dip_s:
        first, last = attempt.dip_s
        down = np.minimum(ramp(held_s, first - DIP_S, first), ramp(held_s, last + DIP_S, last))
        kept *= 1 - (1 - DIP_SHARE) * down
    return kept


def _sway(attempt: Attempt, held_s: Floats) -> Floats:
    added = np.zeros((len(held_s), len(ANGLES)))
    fading = np.minimum(held_s, attempt.hold_s - held_s).clip(0, 1)
    for name, rate_hz in SWAY_HZ.items():
        wave = np.sin(2 * np.pi * rate_hz * held_s)
        added[:, COLUMN[name]] = attempt.sway_cm * _DEG_PER_CM_AT_HIPS * fading * wave
    return added
