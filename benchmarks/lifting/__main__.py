"""python -m benchmarks.lifting: films stills, and writes the network's weights."""

from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.lifting.descent import Schedule, fitted
from benchmarks.lifting.examples import Examples, imitated, shaken
from benchmarks.lifting.imitation import Imitator
from benchmarks.lifting.loss import loss_of
from benchmarks.lifting.stills import Stills, filmed_stills
from motion.arrays import Floats
from motion.kinematics.lifting.features import OUTPUTS
from motion.kinematics.lifting.lifter import WEIGHTS

TRACKER = (
    Path(__file__).parents[2] / "frontend/node_modules/@mediapipe/pose/pose_landmark_full.tflite"
)
STILLS, IMITATED, SHAKES = 14_000, 600_000, 6
SCHEDULE = Schedule(width=96, hidden=128, blocks=3, steps=6000, batch=1024, rate=0.006)


def trained(stills: Stills, random: np.random.Generator) -> list[Floats]:
    parts = [imitated(IMITATED, Imitator.of(stills, random), random)]
    parts += [shaken(stills, random) for _ in range(SHAKES)]
    examples = Examples(*map(np.concatenate, zip(*parts, strict=True)))
    return fitted(examples.features, OUTPUTS, partial(loss_of, examples), SCHEDULE, random)


if __name__ == "__main__":
    filmed = filmed_stills(STILLS, TRACKER, np.random.default_rng(0))
    np.savez(WEIGHTS, *trained(filmed, np.random.default_rng(1)))
