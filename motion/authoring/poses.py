"""Inverse kinematics: the angles of the simulator's figure in a recorded pose."""

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, across, cross, either, unit
from motion.kinematics.body import UP, Body
from motion.kinematics.postures import HORIZONTAL, Posture

# Those of the figure's angles that are read from a recording's joints.
LIMB_ANGLES = (
    *("thigh_forward", "thigh_out", "thigh_turn", "knee"),
    *("arm_forward", "arm_out", "arm_turn", "elbow"),
)
ANGLES = (
    *("trunk_forward", "trunk_side", "trunk_turn"),
    *(prefix + angle for prefix in ("", "other_") for angle in LIMB_ANGLES),
)
# A straighter limb does not show how it is turned.
BENT_DEG = 30.0
# The sine of a lying trunk's slope, past which it is propped up, and not the camera that is askew.
PROPPED = 0.3
_DOWN = -UP


def _stood_up(start: Floats, posture: Posture) -> Floats:
    """The rotation that turns the posture's own axes into those of somebody facing the camera."""
    body, up = Body(start[None]), UP
    if posture in HORIZONTAL:
        up = np.nan_to_num(body.trunk[0, 0])
        if posture == "all-fours" or abs(up[1]) > PROPPED:
            up = unit(up * (1, 0, 1))
    right = body.line("hip") + body.line("shoulder")
    right = either(either(right, body.line("shoulder")), np.array([-1.0, 0, 0]))[0, 0]
    left = -across(right, up)
    return np.array([left, up, cross(left, up)])


def angles_of(positions: Floats, posture: Posture) -> Floats:
    """Poses by `ANGLES`, with the left as the working side. The first is the start pose.

    What was not tracked is NaN.
    """
    body = Body(positions @ _stood_up(positions[0], posture).T)
    lean = _swing_deg(-either(body.trunk[:, 0], UP))
    leaning = _rotation(lean)
    facing = leaning.inv().apply(np.nan_to_num(cross(UP, unit(body.line("shoulder")))[:, 0]))
    turn = np.degrees(np.arctan2(facing[:, 0], facing[:, 2]))
    chest = leaning * Rotation.from_euler("y", turn[:, None], degrees=True)
    found = {"trunk_forward": -lean[:, 0], "trunk_side": -lean[:, 1], "trunk_turn": turn}
    for column, (prefix, outward) in enumerate((("", 1), ("other_", -1))):
        legs = (bone[:, column] * (outward, 1, 1) for bone in (body.thigh, body.shin))
        arms = (
            chest.inv().apply(bone[:, column]) * (outward, 1, 1)
            for bone in (body.upper_arm, body.forearm)
        )
        values = (*_limb(*legs, bends=-1), *_limb(*arms, bends=1))
        found |= {prefix + name: value for name, value in zip(LIMB_ANGLES, values, strict=True)}
    return np.column_stack([found[name] for name in ANGLES])


def _limb(upper: Floats, lower: Floats, *, bends: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Flexion, abduction, rotation and bend. An elbow `bends` forward (1), and a knee back (-1)."""
    swing = _swing_deg(upper)
    x, y, z = _rotation(np.nan_to_num(swing)).inv().apply(lower).T
    bend = np.degrees(np.arccos(np.clip(-y, -1, 1))) + 0 * swing[:, 0]
    turn = np.degrees(np.arctan2(bends * x, bends * z))
    return swing[:, 0], swing[:, 1], np.where(bend > BENT_DEG, turn, np.nan), bend


def _swing_deg(direction: Floats) -> Floats:
    """How far forward and how far out a hanging limb swings to point this way."""
    rise = np.degrees(np.arccos(np.clip(direction @ _DOWN, -1, 1)))
    toward = direction[:, [2, 0]]
    swing: Floats = toward * (rise / np.hypot(*toward.T).clip(min=1e-6))[:, None]
    return swing


def _rotation(swing_deg: Floats) -> Rotation:
    forward, out = swing_deg.T
    return Rotation.from_rotvec(np.column_stack([-forward, 0 * out, out]), degrees=True)
