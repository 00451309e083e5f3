"""Simulated movement as a webcam's pose tracker would report it."""

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, Mask, dot, length, over_known
from motion.recording import JOINT_INDEX, JOINTS, SIDES, Stream

ASPECT = 4 / 3
CHANNELS = (*(f"{joint}.{axis}" for joint in JOINTS for axis in "xyzcuv"), "picture.aspect")
HIDDEN_CONFIDENCE = 0.3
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


def filmed(
    stream: Stream,
    turn_deg: float = 0,
    distance_m: float = 3.2,
    camera_height_m: float = 1.0,
    *,
    tilt_deg: float | None = 0,
    portrait: bool = False,
    surface_m: float = 0,
    occluded: bool = False,
) -> Stream:
    """`turn_deg` is 0 to face the camera and 90 to show it the right side, lying or not.

    The camera looks down by `tilt_deg`, or with None at the middle of the body. `surface_m` is the
    height of a bed. If `occluded`, a joint behind another limb or the trunk has low confidence.
    """
    turn = Rotation.from_euler("y", turn_deg, degrees=True).as_matrix()
    positions = stream.values.reshape(len(stream), len(JOINTS), 3) @ turn.T
    camera = np.array([0, camera_height_m - surface_m, distance_m])
    if tilt_deg is None:
        points = positions.reshape(-1, 3)
        middle = (over_known(np.nanmin, points) + over_known(np.nanmax, points)) / 2
        camera += middle * (1, 0, 1)
        tilt_deg = float(np.degrees(np.arctan2(camera[1] - middle[1], distance_m)))
    # A tracker's axes are the camera's, so they tilt with it.
    seen = (positions - camera) @ Rotation.from_euler("x", tilt_deg, degrees=True).as_matrix().T
    # Turning a phone upright keeps its lens, and swaps the picture's sides.
    width, height = (1, ASPECT) if portrait else (ASPECT, 1)
    u = 0.5 - seen[..., 0] / seen[..., 2] / width
    v = 0.5 + seen[..., 1] / seen[..., 2] / height
    confidence = np.where(np.isnan(u), 0.0, 1.0)
    if occluded:
        confidence[_hidden(seen)] = HIDDEN_CONFIDENCE
    centred = seen - seen[:, None, JOINT_INDEX["spine_base"]]
    values = np.dstack([centred, confidence, u, v]).reshape(len(stream), -1)
    values = np.column_stack([values, np.full(len(stream), width / height)])
    return Stream(CHANNELS, stream.t_s, values.round(4))


def _hidden(seen: Floats) -> Mask:
    """Frames by joints: whether the line of sight to it passes through flesh."""
    distance = length(seen)
    sight = seen / distance[..., None]
    hidden = np.zeros(distance.shape, dtype=bool)
    for start, end, radius_m in _SOLIDS:
        first, last = (seen[:, None, JOINT_INDEX[joint]] for joint in (start, end))
        # The bone as it looks along each line of sight.
        a, b = (point - dot(point, sight)[..., None] * sight for point in (first, last))
        share = (dot(a, a - b) / dot(a - b, a - b).clip(min=1e-9)).clip(0, 1)[..., None]
        in_front = dot(first + share * (last - first), sight) < distance - radius_m
        own = np.array([joint.startswith(start.partition("_")[0]) for joint in JOINTS])
        hidden |= in_front & (length(a + share * (b - a)) < radius_m) & ~own
    hidden[:, [joint.partition("_")[2] not in _HIDEABLE for joint in JOINTS]] = False
    return hidden
