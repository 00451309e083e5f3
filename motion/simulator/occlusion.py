"""Which joints a camera cannot see, because the body is in the way."""

import numpy as np

from motion.arrays import Floats, dot, length, ramp
from motion.recording import JOINT_INDEX, JOINTS, SIDES

# What can hide a joint: a bone, and the radius of the flesh around it in metres.
_SOLIDS = [("spine_base", "spine_shoulder", 0.15)] + [
    (f"{side}_{start}", f"{side}_{end}", radius_m)
    for side in SIDES
    for start, end, radius_m in (
        *(("hip", "knee", 0.08), ("knee", "ankle", 0.06), ("heel", "foot", 0.05)),
        *(("shoulder", "elbow", 0.05), ("elbow", "hand", 0.04)),
    )
]
# A tracker is sure of the torso and the face, whatever is in front of them.
_HIDEABLE = ("elbow", "wrist", "hand", "knee", "ankle", "foot", "heel")


def cover(seen: Floats) -> Floats:
    """Frames by joints, from 0 to 1. Over 0.5, the line of sight to it passes through flesh.

    `seen` has the camera at its origin.
    """
    distance = length(seen)
    sight = seen / distance[..., None]
    covered = np.zeros(distance.shape)
    for start, end, radius_m in _SOLIDS:
        first, last = (seen[:, None, JOINT_INDEX[joint]] for joint in (start, end))
        # The bone as it looks along each line of sight.
        a, b = (point - dot(point, sight)[..., None] * sight for point in (first, last))
        share = (dot(a, a - b) / dot(a - b, a - b).clip(min=1e-9)).clip(0, 1)[..., None]
        in_front = ramp(distance - dot(first + share * (last - first), sight), 0, 2 * radius_m)
        in_line = ramp(length(a + share * (b - a)), 2 * radius_m, 0)
        own = np.array([joint.startswith(start.partition("_")[0]) for joint in JOINTS])
        covered = np.fmax(covered, np.minimum(in_front, in_line) * ~own)
    covered[:, [joint.partition("_")[2] not in _HIDEABLE for joint in JOINTS]] = 0
    return covered
