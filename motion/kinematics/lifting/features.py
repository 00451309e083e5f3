"""What the network is given, and how its answer becomes a skeleton. All of it can be traced.

Both are in the axes of a camera that is aimed at the hips, and rolled until the trunk points up.
"""

from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, Mask, either
from motion.kinematics.lifting.bones import HALVES, HIPS, MIRROR, NAMES, PARENTS, SHOULDERS

JOINTS = len(PARENTS)
# Each half's outputs: shifts in the picture, the depth of each bone, the vertical, and the scale.
SHIFTS = np.arange(2 * JOINTS).reshape(JOINTS, 2)
DEPTHS, VERTICAL, SCALE = slice(2 * JOINTS, 3 * JOINTS), slice(3 * JOINTS, -1), -1
OUTPUTS = 3 * JOINTS + 4
# The tracker places these well enough outside the picture, and nothing can be lifted without them.
_IS_TORSO = np.isin(np.arange(len(NAMES)), HIPS + SHOULDERS)


class Seen(NamedTuple):
    """`start` is frames by half by joint: the picture's x and y, in metres, and the tracker's z.

    `roll` is the cosine and sine of the turn that stood the trunk up.
    """

    features: Floats
    start: Floats
    nearness: Floats
    roll: Floats


def seen_in(rays: Floats, world: Floats, confidence: Floats, is_inside: Mask) -> Seen:
    """Frames by landmark. `rays` are tangents, and `is_inside` is false for one that is missing."""
    rays, world = (one - one[:, HIPS].mean(axis=1)[:, None] for one in (rays, world))
    trunk = rays[:, SHOULDERS].mean(axis=1)
    roll = trunk[:, ::-1] / np.hypot(trunk[:, :1], trunk[:, 1:]).clip(min=1e-6)
    used = np.maximum(is_inside, _IS_TORSO)
    rays, world = (np.where(used[..., None], rolled(one, roll), 0) for one in (rays, world))
    nearness = np.sqrt(_squares(rays) / _squares(world[..., :2]).clip(min=1e-6)).clip(min=1e-3)
    both = np.concatenate([rays / nearness[:, None, None], world], axis=2)
    halves = both[:, HALVES] * np.concatenate([MIRROR[..., :2], MIRROR], axis=2)
    whole = (used[:, HALVES] * used[:, HALVES[:, [0, *PARENTS[1:]]]])[..., None]
    bones = whole * (halves - halves[:, :, PARENTS] * (np.array(PARENTS) >= 0)[:, None])
    each = [bones[..., k] for k in range(5)] + [np.hypot(bones[..., 0], bones[..., 1])]
    each += [(is_inside * either(confidence, np.ones(1)))[:, HALVES], is_inside[:, HALVES]]
    # The last stands in for the network's biases.
    overall = np.stack([roll[:, 1], roll[:, 0], nearness.clip(max=1), 0 * nearness + 1], axis=1)
    each.append(overall[:, None] * np.array([[1, 1, 1, 1], [-1, 1, 1, 1]]))
    return Seen(np.concatenate(each, axis=2), halves[..., (0, 1, 4)], nearness, roll)


def halves_from(outputs: Floats, start: Floats, nearness: Floats) -> Floats:
    """Each joint stays close to its line of sight, and slides along it."""
    bones, deeper = outputs[..., DEPTHS], list[Floats]()
    for k, parent in enumerate(PARENTS):
        deeper.append(bones[..., k] + deeper[parent] if parent >= 0 else bones[..., k])
    z = (start[..., 2] + np.stack(deeper, axis=2))[..., None]
    xy = (start[..., :2] + outputs[..., SHIFTS]) * (1 - z * nearness[:, None, None, None])
    scale = 1 + outputs[..., SCALE].mean(axis=1)
    halves: Floats = np.concatenate([xy, z], axis=3) * scale[:, None, None, None]
    return halves


def joined(halves: Floats) -> Floats:
    """Frames by landmark."""
    own = halves * MIRROR
    return np.concatenate([own[:, 0, :-1], own[:, 1, :-1], own[:, :, -1:].mean(axis=1)], axis=1)


def vertical_from(outputs: Floats) -> Floats:
    """Frames by one by xyz."""
    vertical: Floats = (outputs[:, :, None, VERTICAL] * MIRROR).mean(axis=1)
    return vertical


def rolled(points: Floats, roll: Floats) -> Floats:
    """About the line of sight."""
    x, y, cos, sin = points[..., :1], points[..., 1:2], roll[:, None, :1], roll[:, None, 1:]
    return np.concatenate([cos * x - sin * y, sin * x + cos * y, points[..., 2:]], axis=2)


def _squares(points: Floats) -> Floats:
    total: Floats = (points * points).sum(axis=2).sum(axis=1)
    return total
