"""The figure's rigid segments, which the simulator poses and the lifelike model is skinned to.

In the neutral pose the figure stands on y = 0 and faces +Z, with its left at +X. The arms hang
straight with the palms toward the thighs, and the feet point ahead. Every body that a patient can
choose has these lengths, so a hand that touches a prop in one touches it in all.
"""

from typing import NamedTuple

import numpy as np

from motion.arrays import Floats
from motion.recording import JOINTS

# Where each segment turns in the neutral pose, in metres. The right side mirrors the left.
_CENTRAL = {
    "pelvis": (0, 0.91, 0),
    "lumbar": (0, 1.01, 0),
    "chest": (0, 1.17, 0),
    "neck": (0, 1.46, 0),
    "head": (0, 1.56, 0.01),
}
_LEFT = {
    "clavicle": (0, 1.41, 0),
    "upper_arm": (0.18, 1.41, 0),
    "forearm": (0.18, 1.12, 0),
    "hand": (0.18, 0.87, 0),
    "thigh": (0.09, 0.91, 0),
    "shin": (0.09, 0.49, 0),
    "foot": (0.09, 0.08, 0),
    "toes": (0.1, 0.025, 0.13),
}
SEGMENTS = (*_CENTRAL, *(f"{side}_{name}" for side in ("left", "right") for name in _LEFT))
SEGMENT_INDEX = {name: k for k, name in enumerate(SEGMENTS)}
NEUTRAL = np.array(
    [*_CENTRAL.values(), *((sign * x, y, z) for sign in (1, -1) for x, y, z in _LEFT.values())]
)

# The segment that carries each joint that a tracker reports, and where it is in the neutral pose.
_CENTRAL_JOINTS = {
    "spine_base": ("pelvis", (0, 0.91, 0)),
    "spine_mid": ("chest", (0, 1.17, 0)),
    "spine_shoulder": ("chest", (0, 1.41, 0)),
    "neck": ("neck", (0, 1.47, 0)),
    "head": ("head", (0, 1.6, 0)),
    "nose": ("head", (0, 1.585, 0.12)),
    "left_ear": ("head", (0.078, 1.605, 0.01)),
    "right_ear": ("head", (-0.078, 1.605, 0.01)),
}
_LEFT_JOINTS = {
    "shoulder": ("upper_arm", _LEFT["upper_arm"]),
    "elbow": ("forearm", _LEFT["forearm"]),
    "wrist": ("hand", _LEFT["hand"]),
    "hand": ("hand", (0.18, 0.79, 0)),
    "hip": ("thigh", _LEFT["thigh"]),
    "knee": ("shin", _LEFT["shin"]),
    "ankle": ("foot", _LEFT["foot"]),
    "foot": ("toes", (0.1, 0.03, 0.14)),
    "heel": ("foot", (0.09, 0.03, -0.05)),
}
_JOINTS = _CENTRAL_JOINTS | {
    f"{side}_{name}": (f"{side}_{segment}", (sign * x, y, z))
    for side, sign in (("left", 1), ("right", -1))
    for name, (segment, (x, y, z)) in _LEFT_JOINTS.items()
}
_CARRIERS = [SEGMENT_INDEX[_JOINTS[joint][0]] for joint in JOINTS]
_OFFSETS = np.array([_JOINTS[joint][1] for joint in JOINTS]) - NEUTRAL[_CARRIERS]
_FLIP = np.array([-1.0, 1, 1])


class Posed(NamedTuple):
    """Frames of the figure. A neutral point p of a segment is at origin + rotation (p - NEUTRAL).

    `joints` is frames by `JOINTS` by xyz, `origins` frames by `SEGMENTS` by xyz, and `rotations`
    frames by `SEGMENTS` by 3 by 3. `curl` is frames by hand (left, right): 0 is a flat hand,
    0.25 a relaxed one, 0.7 a grip on a bar 3 cm thick, and 1 a fist.
    """

    joints: Floats
    origins: Floats
    rotations: Floats
    curl: Floats


def joints_of(origins: Floats, rotations: Floats) -> Floats:
    offsets = np.einsum("fjab,jb->fja", rotations[:, _CARRIERS], _OFFSETS)
    return np.asarray(origins[:, _CARRIERS] + offsets)


def moved(posed: Posed, offset: Floats) -> Posed:
    """By one vector, or by one for each frame."""
    offset = np.reshape(offset, (-1, 1, 3))
    return posed._replace(joints=posed.joints + offset, origins=posed.origins + offset)


def mirrored(positions: Floats) -> Floats:
    return np.asarray(positions[:, _opposites(JOINTS)] * _FLIP)


def in_mirror(posed: Posed) -> Posed:
    opposites = _opposites(SEGMENTS)
    return Posed(
        mirrored(posed.joints),
        posed.origins[:, opposites] * _FLIP,
        posed.rotations[:, opposites] * np.outer(_FLIP, _FLIP),
        posed.curl[:, ::-1],
    )


def _opposites(names: tuple[str, ...]) -> list[int]:
    return [
        names.index(n.replace("left", "right") if "left" in n else n.replace("right", "left"))
        for n in names
    ]
