"""Simulated movement as a Kinect gives it: all 25 joints, each with its confidence."""

from functools import lru_cache

import numpy as np

from motion.definitions import definition_of
from motion.recording import KINECT_JOINTS, SIDES, Stream
from motion.simulator.performance import Attempt, Performer, perform

EXERCISE, NOISE_M, FRAMES_PER_BATCH = "hip-abduction", 0.003, 3
# The engine reads 21 of the joints. These others still arrive, and are stored.
_TIPS = tuple(f"{side}_{tip}" for side in SIDES for tip in ("hand_tip", "thumb"))
CHANNELS = tuple(f"{joint}.{axis}" for joint in (*KINECT_JOINTS, *_TIPS) for axis in "xyzc")


def performed(repetitions: int, seed: int = 0) -> Stream:
    performer = Performer(noise_m=NOISE_M, lead_s=5, seed=seed)
    return perform(definition_of(EXERCISE), [Attempt()] * repetitions, performer)


def as_kinect(stream: Stream) -> Stream:
    """Rounded to 0.1 mm, as clients round it."""
    joints = stream.values.reshape(len(stream), -1, 3)[:, : len(KINECT_JOINTS)]
    hands = joints[:, [KINECT_JOINTS.index(f"{tip.partition('_')[0]}_hand") for tip in _TIPS]]
    tips = hands + np.random.default_rng(0).normal(0, NOISE_M, hands.shape)
    positions = np.hstack([joints, tips]).round(4)
    values = np.dstack([positions, np.ones(positions.shape[:2])]).reshape(len(stream), -1)
    return Stream(CHANNELS, stream.t_s, values.astype("f4"))


@lru_cache(maxsize=4)
def kinect_frames(repetitions: int) -> Stream:
    return as_kinect(performed(repetitions))
