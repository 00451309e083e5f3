"""Forward kinematics of a figure posed by named angles in degrees. It faces +Z, on y = 0."""

from collections.abc import Mapping

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats
from motion.recording import JOINT_INDEX, JOINTS

LIMB_ANGLES = (
    *("thigh_forward", "thigh_out", "thigh_turn", "knee"),
    *("arm_forward", "arm_out", "arm_turn", "elbow", "shrug"),
)
TRUNK_ANGLES = ("trunk_forward", "trunk_side", "trunk_turn")
ANGLES = (*TRUNK_ANGLES, *LIMB_ANGLES, *(f"other_{angle}" for angle in LIMB_ANGLES))

HEIGHT_M = 1.7
ANKLE_HEIGHT_M = 0.08
_SPINE_M = {"spine_mid": 0.26, "spine_shoulder": 0.5, "neck": 0.56, "head": 0.69}
_MIRRORED = [
    JOINT_INDEX[j.replace("left", "right") if "left" in j else j.replace("right", "left")]
    for j in JOINTS
]


def mirrored(positions: Floats) -> Floats:
    return positions[:, _MIRRORED] * (-1, 1, 1)


def posed(angles: Mapping[str, Floats], planted: tuple[str, ...]) -> Floats:
    """Joint positions with the left as the working side. The `planted` ankles stay in place."""
    trunk = _turned("y", angles["trunk_turn"])
    trunk = _swung(-angles["trunk_forward"], -angles["trunk_side"]) * trunk
    joints: dict[str, Floats] = {"spine_base": np.zeros((len(trunk), 3))}
    joints |= {name: trunk.apply((0, height, 0)) for name, height in _SPINE_M.items()}
    joints["nose"] = trunk.apply((0, 0.675, 0.125))
    for side, prefix, outward in (("left", "", 1), ("right", "other_", -1)):
        joints[f"{side}_ear"] = trunk.apply((0.078 * outward, 0.695, 0.01))
        limb = {name: angles[prefix + name] for name in LIMB_ANGLES}
        for name, point in _leg(limb).items():
            joints[f"{side}_{name}"] = point * (outward, 1, 1)
        for name, point in _arm(limb).items():
            joints[f"{side}_{name}"] = trunk.apply(point * (outward, 1, 1))
    positions = np.stack([joints[name] for name in JOINTS], axis=1)
    ground = np.mean([joints[f"{side}_ankle"] for side in planted], axis=0)
    ground[:, 1] = np.minimum(joints["left_ankle"], joints["right_ankle"])[:, 1] - ANKLE_HEIGHT_M
    ground[:, 0] -= ground[0, 0]
    return np.asarray(positions - ground[:, None])


def _turned(axis: str, angle_deg: Floats) -> Rotation:
    return Rotation.from_euler(axis, angle_deg[:, None], degrees=True)


def _swung(forward_deg: Floats, out_deg: Floats) -> Rotation:
    """Carries a hanging limb forward and outward by the shortest path."""
    return Rotation.from_rotvec(np.stack([-forward_deg, 0 * out_deg, out_deg], 1), degrees=True)


def _leg(limb: Mapping[str, Floats]) -> dict[str, Floats]:
    thigh = _swung(limb["thigh_forward"], limb["thigh_out"]) * _turned("y", limb["thigh_turn"])
    hip = np.tile((0.09, 0, 0), (len(thigh), 1))
    knee = hip + thigh.apply((0, -0.42, 0))
    ankle = knee + (thigh * _turned("x", limb["knee"])).apply((0, -0.41, 0))
    foot, heel = ankle + np.array((0.01, -0.05, 0.14)), ankle + np.array((0, -0.05, -0.05))
    return {"hip": hip, "knee": knee, "ankle": ankle, "foot": foot, "heel": heel}


def _arm(limb: Mapping[str, Floats]) -> dict[str, Floats]:
    shoulder = _turned("z", limb["shrug"]).apply((0.18, 0, 0)) + np.array((0, 0.5, 0))
    upper = _swung(limb["arm_forward"], limb["arm_out"]) * _turned("y", limb["arm_turn"])
    forearm = upper * _turned("x", -limb["elbow"])
    elbow = shoulder + upper.apply((0, -0.29, 0))
    wrist, hand = (elbow + forearm.apply((0, -reach, 0)) for reach in (0.25, 0.33))
    return {"shoulder": shoulder, "elbow": elbow, "wrist": wrist, "hand": hand}
