"""Replaces a webcam's skeleton by the lifted one, and levels it."""

from functools import cache
from pathlib import Path

import numpy as np
from numba import njit

from motion.arrays import Floats, Mask, cross, dot, either, ramp, unit
from motion.compiler.program import Program
from motion.kinematics.body import UP
from motion.kinematics.lifting import features
from motion.kinematics.lifting.bones import HIPS, LANDMARKS, NAMES, SHOULDERS
from motion.kinematics.lifting.head import tilted
from motion.kinematics.lifting.network import predicted
from motion.kinematics.postures import HORIZONTAL, Posture
from motion.kinematics.skeleton import Skeleton
from motion.recording import JOINTS

WEIGHTS = Path(__file__).with_name("weights.npz")
# A camera stands still, so what each frame says of the vertical is averaged over this long.
MEMORY_S = 6.0
# A skeleton that projects onto its own picture this closely is not a tracker's guess, and is left
# as it is. One that misses by the second is lifted in full.
AGREES_M, DISAGREES_M = 0.004, 0.008
_AHEAD = np.array([0.0, 0.0, 1.0])


class Lifter:
    def __init__(self, posture: Posture = "standing") -> None:
        self._weights = _weights()
        self._seeing, self._building = _programs()
        self._placing = _placing(posture in HORIZONTAL)
        self._memory = np.array([-np.inf, 0, 0, 0, 0, 0])

    def lift(self, skeleton: Skeleton) -> None:
        """In place. Joints that were not seen stay unknown."""
        if skeleton.sighting is None or skeleton.picture is None:
            return
        inputs, *seen, aim, miss_m = self._seeing(*skeleton.sighting)
        joints, said = self._building(predicted(self._weights, inputs), *seen, aim, miss_m)
        settled = _averaged(skeleton.t_s, said, self._memory)
        placed = self._placing(skeleton.positions, skeleton.picture, joints, aim, settled)
        skeleton.positions, skeleton.picture = placed


@cache
def _weights() -> list[Floats]:
    with np.load(WEIGHTS) as stored:
        return [stored[name].astype(float) for name in stored.files]


@cache
def _programs() -> tuple[Program, Program]:
    start = (2, features.JOINTS, 3)
    building = Program(_built, (2, features.OUTPUTS), start, (), (2,), (1, 3), ())
    return Program(_seen, (len(JOINTS), 3), (len(JOINTS), 3)), building


@cache
def _placing(is_horizontal: bool) -> Program:
    def placed(
        tracked: Floats, picture: Floats, joints: Floats, aim: Floats, settled: Floats
    ) -> tuple[Floats, Floats]:
        if not is_horizontal:
            joints = _swung(joints, unit(_swung(settled[:, None, :3], aim, _AHEAD)), UP)
        share = ramp(settled[:, 3], AGREES_M, DISAGREES_M)[:, None, None]
        moved = either(tracked + share * (_with_spine(joints) - tracked), tracked)
        share = either(share, np.zeros(1))
        return tilted(moved, share), tilted(picture, share)

    return Program(placed, *[(len(JOINTS), 3)] * 2, (len(NAMES), 3), (1, 3), (4,))


def _seen(world: Floats, sight: Floats) -> tuple[Floats, ...]:
    """A `Seen`, the direction from the hips to the camera, and how far the two outputs disagree."""
    world, sight = world[:, LANDMARKS], sight[:, LANDMARKS]
    toward = np.concatenate([-sight[..., :2], 0 * sight[..., :1] + 1], axis=2)
    aim = unit(toward[:, HIPS].mean(axis=1)[:, None])
    turned = _swung(toward, aim, _AHEAD)
    is_inside = ~(np.isnan(sight[..., 0] + sight[..., 1] + dot(world, world)) | (sight[..., 2] < 0))
    seen = features.seen_in(-turned[..., :2] / turned[..., 2:], world, sight[..., 2], is_inside)
    return (*seen, aim, _miss_m(world, sight, is_inside))


def _miss_m(world: Floats, sight: Floats, is_inside: Mask) -> Floats:
    """The root mean square by which the skeleton misses its picture, through the best pinhole."""
    used = is_inside[..., None]
    count = is_inside.sum(axis=1).clip(min=1)

    def centred(points: Floats) -> Floats:
        mean = np.where(used, points, 0).sum(axis=1) / count[:, None]
        return np.where(used, points - mean[:, None], 0)

    def product(a: Floats, b: Floats) -> Floats:
        total: Floats = (a * b).sum(axis=2).sum(axis=1)
        return total

    # In a pinhole, x = (distance - z) * ray + constant, whatever unit the rays are in.
    x, ray, deep = map(centred, (world[..., :2], sight[..., :2], sight[..., :2] * world[..., 2:]))
    size = product(ray, ray).clip(min=1e-12)
    x, deep = (one - (product(one, ray) / size)[:, None, None] * ray for one in (x, deep))
    left = product(x, x) - product(x, deep) * product(x, deep) / product(deep, deep).clip(min=1e-12)
    miss_m: Floats = np.sqrt(left.clip(min=0) / count)
    return miss_m


def _built(
    outputs: Floats, start: Floats, nearness: Floats, roll: Floats, aim: Floats, miss_m: Floats
) -> tuple[Floats, Floats]:
    """The joints along the line of sight. Then the vertical in the camera's axes, and the miss."""
    back = roll * np.array([1, -1])
    joints = features.rolled(features.joined(features.halves_from(outputs, start, nearness)), back)
    vertical = _swung(features.rolled(features.vertical_from(outputs), back), _AHEAD, aim)
    said = np.concatenate([vertical[:, 0], miss_m[:, None]], axis=1)
    return joints - joints[:, HIPS].mean(axis=1)[:, None], said


def _swung(points: Floats, start: Floats, end: Floats) -> Floats:
    """Turned by the shortest path that takes the unit vector `start` to `end`."""
    axis = cross(start, end)
    once = cross(axis, points)
    swung: Floats = (
        points + once + cross(axis, once) / (1 + dot(start, end))[..., None].clip(min=1e-6)
    )
    return swung


def _with_spine(landmarks: Floats) -> Floats:
    """By `JOINTS`. The page sends no spine, but a file may have one."""

    def middle(*names: str) -> Floats:
        point: Floats = landmarks[:, [NAMES.index(name) for name in names]].mean(axis=1)
        return point

    pelvis, chest = (landmarks[:, pair].mean(axis=1) for pair in (HIPS, SHOULDERS))
    head = middle("left_ear", "right_ear")
    spine = {"spine_base": pelvis, "spine_mid": (pelvis + chest) / 2, "spine_shoulder": chest}
    spine |= {"neck": (2 * chest + head) / 3, "head": head}
    return np.stack([spine[joint] if joint in spine else middle(joint) for joint in JOINTS], axis=1)


@njit(cache=True)
def _averaged(t_s: Floats, rows: Floats, memory: Floats) -> Floats:
    """`memory` holds the last time, the sum of the fading weights, and the means."""
    means = np.full(rows.shape, np.nan)
    for k in range(len(t_s)):
        if np.isnan(rows[k].sum()):
            continue
        kept = max(0.0, 1 - max(0.0, t_s[k] - memory[0]) / MEMORY_S)
        memory[0], memory[1] = t_s[k], kept * memory[1] + 1
        for c in range(rows.shape[1]):
            memory[2 + c] += (rows[k, c] - memory[2 + c]) / memory[1]
            means[k, c] = memory[2 + c]
    return means
