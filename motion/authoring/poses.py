"""Inverse kinematics: the joint angles that put the simulator's figure in a recorded pose."""

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, cross, either, unit
from motion.definitions.schema import Movement, Pose, Side
from motion.kinematics.body import UP, Body
from motion.simulator.poses import RELAXED
from motion.simulator.segments import mirrored

# Those of the figure's angles that are read from a recording.
LIMB_ANGLES = (
    *("thigh_forward", "thigh_out", "thigh_turn", "knee"),
    *("arm_forward", "arm_out", "arm_turn", "elbow", "shrug"),
)
ANGLES = (
    *("trunk_forward", "trunk_side", "trunk_turn"),
    *(prefix + angle for prefix in ("", "other_") for angle in LIMB_ANGLES),
)
# An angle that changes less than this is a tracker's noise, and one that starts nearer than that
# to standing relaxed is its bias.
STILL_DEG, RELAXED_WITHIN_DEG = 12.0, 20.0
# A straighter limb does not show how it is turned.
BENT_DEG = 30.0
_DOWN = -UP


def movement_of(
    repetitions: list[Floats], side: Side, both: bool, seconds: float, reach_with: str
) -> Movement:
    """Each repetition is the joints' positions at the same even steps, from rest to rest."""
    tracks = [_angles(one if side == "left" else mirrored(one)) for one in repetitions]
    angles = np.ma.median(np.ma.masked_invalid(tracks), axis=0).filled(np.nan)  # type: ignore[no-untyped-call]
    curves = dict(zip(ANGLES, angles.T, strict=True))
    start: Pose = {}
    through: list[Pose] = [{} for _ in angles[1:-1]]
    for name, curve in curves.items():
        if both and name.startswith("other_"):
            continue
        if both and name in LIMB_ANGLES:
            other = curves[f"other_{name}"]
            curve = (either(curve, other) + either(other, curve)) / 2
        if not (known := np.flatnonzero(~np.isnan(curve))).size:
            continue
        curve = np.interp(np.arange(len(curve)), known, curve[known])
        rest, relaxed = (curve[0] + curve[-1]) / 2, RELAXED.get(name.removeprefix("other_"), 0)
        start[name] = round(rest) if abs(rest - relaxed) > RELAXED_WITHIN_DEG else relaxed
        if np.abs(curve - rest).max() > STILL_DEG:
            for pose, value in zip(through, curve[1:-1], strict=True):
                pose[name] = round(value)
    return Movement(start=start, through=through, seconds=round(seconds, 1), reach_with=reach_with)


def _angles(positions: Floats) -> Floats:
    """An array of steps by `ANGLES`, with the left as the working side. Untracked is NaN."""
    forward = np.nan_to_num(Body(positions[:1]).room_frame.forward[0, 0])
    heading = Rotation.from_euler("y", -np.arctan2(forward[0], forward[2]))
    body = Body(positions @ heading.as_matrix().T)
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
        values = (*_limb(*legs, bends=-1), *_limb(*arms, bends=1), 0 * turn)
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
