"""A jointed right hand that makes the twelve gestures, as a webcam's landmarks."""

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats
from motion.gestures.catalogue import REST

# Degrees: the fingers' knuckles, their other joints, and their spread; the thumb across the palm,
# and bent; the index finger's further bend; the forearm's roll from thumb up; the wrist's bend.
POSES = {
    REST: (20, 20, 4, 25, 15, 0, 0, 0),
    "mass-flexion": (85, 85, 0, 55, 45, 0, 0, 0),
    "mass-extension": (0, 0, 14, 0, 0, 0, 0, 0),
    "hook-grasp": (0, 80, 2, 10, 10, 0, 0, 0),
    "thumb-adduction": (55, 60, 0, 25, 20, 0, 0, 0),
    "opposition": (15, 15, 6, 60, 25, 35, 0, 0),
    "cylinder-grip": (40, 45, 0, 70, 20, 0, 0, 0),
    "spherical-grip": (25, 40, 15, 45, 35, 0, 0, 0),
    "wrist-flexion": (20, 20, 4, 25, 15, 0, 0, 55),
    "wrist-extension": (20, 20, 4, 25, 15, 0, 0, -50),
    "pronation": (20, 20, 4, 25, 15, 0, -80, 0),
    "supination": (20, 20, 4, 25, 15, 0, 80, 0),
}
ROLL = 6
# Metres. The fingers point along +X, the thumb is toward +Y, and the palm faces -Z.
_BASES = ((0.025, 0.025), (0.088, 0.027), (0.09, 0.005), (0.085, -0.015), (0.076, -0.033))
_BONES = (0.04, 0.025, 0.02)


def landmarks(poses: Floats) -> Floats:
    """Frame by landmark by axis, from a row like those of `POSES` per frame."""
    knuckle, joint, spread, across, thumb, index, roll, bend = np.radians(poses).T
    digits = [_digit(0, 0.8 - across, [across / 2, thumb, thumb])]
    for k, (further, fan) in enumerate(((index, 1), (0, 0), (0, -1), (0, -2)), 1):
        digits.append(_digit(k, fan * spread, [knuckle + further, joint + further, joint * 0.7]))
    points = np.concatenate([np.zeros((len(poses), 1, 3)), *digits], axis=1)
    turns = Rotation.from_euler("yx", np.column_stack([bend, roll])).as_matrix()
    return np.asarray(points @ turns.mT)


def _digit(number: int, heading: Floats, bends: list[Floats]) -> Floats:
    points = [np.tile([*_BASES[number], 0.0], (len(heading), 1))]
    for bone, bent in zip(_BONES, np.cumsum(bends, axis=0), strict=True):
        way = [np.cos(bent) * np.cos(heading), np.cos(bent) * np.sin(heading), -np.sin(bent)]
        points.append(points[-1] + bone * np.column_stack(way))
    return np.stack(points, axis=1)
