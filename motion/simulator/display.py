"""Touches that make the figure look natural, and that what is measured must not have."""

import numpy as np
from msgspec.structs import replace

from motion.arrays import Floats, length, ramp
from motion.definitions.exercise import Exercise
from motion.recording import JOINT_INDEX
from motion.simulator.frames import frames_at
from motion.simulator.poses import COLUMN, angles_at, is_by_angles_alone, key_poses, planted_parts

# A hanging arm clears the hip at this angle, and a shoulder rises this much under a raised arm.
CLEAR_OF_HIP_DEG, OVERHEAD_SHRUG_DEG = 11.0, 14.0
# A foot that bears weight and strays less than this is not stepping: it should stay put.
STEP_M = 0.3
# One that rises more than this is being lifted, as in a march.
LIFTED_M = 0.1
_LEG_SWINGS = ("other_thigh_forward", "other_thigh_out")
_ANKLES = [JOINT_INDEX["left_ankle"], JOINT_INDEX["right_ankle"]]


def natural_arms(exercise: Exercise, phase: Floats, size: Floats | float) -> Floats:
    """What to add to the movement's angles."""
    _, angles = angles_at(exercise, phase, size)
    added, planted = np.zeros_like(angles), planted_parts(exercise)
    for prefix in ("", "other_"):
        if planted & {prefix + "hand", prefix + "elbow"}:
            continue
        forward, out, elbow = (
            angles[:, COLUMN[prefix + name]] for name in ("arm_forward", "arm_out", "elbow")
        )
        added[:, COLUMN[prefix + "shrug"]] = OVERHEAD_SHRUG_DEG * ramp(
            np.hypot(forward, out), 70, 170
        )
        if exercise.posture != "side-lying":
            hanging = ramp(np.abs(forward), 45, 15) * ramp(elbow, 90, 40)
            added[:, COLUMN[prefix + "arm_out"]] = hanging * (CLEAR_OF_HIP_DEG - out).clip(0, 4)
    return added


def for_display(exercise: Exercise) -> Exercise:
    """By angles alone, a body that shifts over its feet slides and lifts them. Plant them."""
    movement = exercise.movement
    shifts = any(name in pose for pose in movement.through for name in _LEG_SWINGS)
    if not (shifts and is_by_angles_alone(exercise) and exercise.posture == "standing"):
        return exercise
    joints = frames_at(exercise, np.linspace(0, 1, len(key_poses(exercise)))).posed.joints
    ankles, pelvis = joints[:, _ANKLES], joints[:, JOINT_INDEX["spine_base"]]
    if np.ptp(ankles[..., 1]) > LIFTED_M:
        return exercise
    steps = length(ankles - ankles[0]).max(axis=0) > STEP_M
    feet = np.where(steps[:, None], ankles, ankles[0])
    # A step ends with the body between the feet.
    bodies = (pelvis - feet.mean(axis=1)) * (not steps.any())
    places = []
    for (left, right), body, now in zip(100 * feet, 100 * bodies, ankles, strict=True):
        place = {"foot_forward_cm": left[2], "foot_out_cm": left[0] - 9}
        place |= {"other_foot_forward_cm": right[2], "other_foot_out_cm": -right[0] - 9}
        place |= {"body_forward_cm": body[2], "body_out_cm": body[0]}
        if not steps.any() and now[0, 1] > now[1, 1] + 0.01:
            # The lower foot's leg sets the height, and this knee bends to suit.
            place["knee"] = 0
        places.append({name: round(float(cm), 1) for name, cm in place.items()})
    through = [pose | place for pose, place in zip(movement.through, places[1:], strict=False)]
    planted = replace(movement, start=movement.start | places[0], through=through, planted=["feet"])
    return replace(exercise, movement=planted)
