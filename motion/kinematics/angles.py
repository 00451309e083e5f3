"""The geometry of each joint angle. Zero is a straight body with the arms at its sides."""

import numpy as np

from motion.arrays import (
    Floats,
    angle_deg,
    bearing_deg,
    cross,
    dot,
    either,
    length,
    ramp,
    tilt_deg,
    unit,
)
from motion.kinematics.body import Body, Frame

SCAPULAR_PLANE_DEG = 35.0
# A supine limb slopes down to the bed from its joint. A webcam reads that as up to this extension.
FLAT_HIP_DEG, FLAT_ARM_DEG = 20.0, 30.0


def _swing(limb: Floats, frame: Frame, toward: Floats) -> Floats:
    """The part of a limb's rise from hanging that goes `toward`.

    Projecting onto a plane would jump when the limb points across that plane. Overhead, where
    a direction means nothing, the whole rise counts, so the angle never flips or wraps.
    """
    rise = angle_deg(limb, -frame.up)
    share = dot(limb, toward) / np.maximum(np.sin(np.radians(rise)), 1e-6)
    overhead = ramp(rise, 110, 160)
    return rise * (share * (1 - overhead) + overhead)


def _stopped_by_the_bed(body: Body, flexion: Floats, slope_deg: float) -> Floats:
    """Lying flat is zero, as clinicians write it."""
    return flexion - body.on_its_back * np.clip(flexion, -slope_deg, 0)


def knee_flexion(body: Body) -> Floats:
    bend = angle_deg(body.thigh, body.shin)
    backward = dot(cross(body.shin, body.thigh), body.room_frame.out[:, 1:])
    # Only a nearly straight knee can be hyperextended, and its sign must fade in, not flip.
    sign = np.clip(3 * backward / np.maximum(np.radians(bend), 1e-6), -1, 1)
    bent = ramp(bend, 10, 25)
    return bend * (bent + (1 - bent) * either(sign, bent * 0 + 1))


def knee_extension(body: Body) -> Floats:
    return -knee_flexion(body)


def knee_straightening(body: Body) -> Floats:
    return 180 - knee_flexion(body)


def knee_difference(body: Body) -> Floats:
    flexion = knee_flexion(body)
    return flexion - flexion[:, ::-1]


def hip_flexion(body: Body) -> Floats:
    frame = body.pelvis_frame
    rise = angle_deg(body.thigh, -frame.up)
    # In a deep bend the knees spread, but the hip is no less flexed for it.
    deep = ramp(rise, 60, 100) * ramp(dot(body.thigh, frame.forward), 0, 0.5)
    flexion = _swing(body.thigh, frame, frame.forward) * (1 - deep) + rise * deep
    return _stopped_by_the_bed(body, flexion, FLAT_HIP_DEG)


def hip_extension(body: Body) -> Floats:
    return -hip_flexion(body)


def hip_hinge(body: Body) -> Floats:
    return hip_flexion(body) - knee_flexion(body)


def hip_abduction(body: Body) -> Floats:
    abduction = tilt_deg(body.thigh, body.pelvis_frame.out)
    if body.posture != "side-lying":
        return abduction
    # Seen from above, a bent lower leg seems to sink through the bed.
    return np.where(body.is_underneath, np.minimum(abduction, 0), abduction)


def thigh_lift(body: Body) -> Floats:
    return bearing_deg(-body.thigh, body.up, -body.room_frame.forward)


def thigh_lowering(body: Body) -> Floats:
    return 90 - thigh_lift(body)


def leg_forward(body: Body) -> Floats:
    return bearing_deg(-body.leg, body.up, -body.room_frame.forward)


def leg_backward(body: Body) -> Floats:
    return -leg_forward(body)


def leg_sideways(body: Body) -> Floats:
    return tilt_deg(body.leg, body.room_frame.out)


def shin_sideways(body: Body) -> Floats:
    """Positive when the knee falls inside the foot."""
    return tilt_deg(body.shin, body.room_frame.out)


def shoulder_elevation(body: Body) -> Floats:
    arm, frame = body.upper_arm, body.chest_frame
    if body.is_horizontal:
        slope = np.clip(dot(arm, frame.forward), -np.sin(np.radians(FLAT_ARM_DEG)), 0)
        arm = unit(arm - (body.on_its_back * slope)[..., None] * frame.forward)
    return angle_deg(arm, -frame.up)


def shoulder_flexion(body: Body) -> Floats:
    flexion = _swing(body.upper_arm, body.chest_frame, body.chest_frame.forward)
    return _stopped_by_the_bed(body, flexion, FLAT_ARM_DEG)


def shoulder_extension(body: Body) -> Floats:
    return -shoulder_flexion(body)


def shoulder_abduction(body: Body) -> Floats:
    return _swing(body.upper_arm, body.chest_frame, body.chest_frame.out)


def shoulder_rotation(body: Body) -> Floats:
    """External rotation: the forearm's turn about the upper arm. A straight elbow hides it."""
    frame, arm = body.chest_frame, body.upper_arm
    # Carry the hanging arm's axes along the shortest path to where the arm is now.
    carry = (arm - frame.up) / np.maximum(1 - dot(arm, frame.up), 0.05)[..., None]
    forward, out = (axis - dot(axis, arm)[..., None] * carry for axis in (frame.forward, frame.out))
    turn = np.degrees(np.arctan2(dot(body.forearm, out), dot(body.forearm, forward)))
    return np.where((elbow_flexion(body) > 25) & (np.abs(turn) < 150), turn, np.nan)


def shoulder_internal_rotation(body: Body) -> Floats:
    return -shoulder_rotation(body)


def shoulder_horizontal_abduction(body: Body) -> Floats:
    """From the arm pointing ahead, as it hangs from a prone body."""
    return angle_deg(body.upper_arm, body.chest_frame.forward)


def forearm_lowering(body: Body) -> Floats:
    """Internal rotation of a raised arm, from the forearm pointing up."""
    return 90 - shoulder_rotation(body)


def arm_dropping(body: Body) -> Floats:
    return 90 - shoulder_elevation(body)


def shoulder_hike(body: Body) -> Floats:
    shoulders = body.joint("shoulder")
    return tilt_deg(unit(shoulders - shoulders[:, ::-1]), body.chest_frame.up)


def arm_forward(body: Body) -> Floats:
    return tilt_deg(body.upper_arm, body.chest_frame.forward)


def arm_outward(body: Body) -> Floats:
    return tilt_deg(body.upper_arm, body.chest_frame.out)


def arm_across(body: Body) -> Floats:
    return -arm_outward(body)


def arm_off_diagonal(body: Body) -> Floats:
    plane = np.radians(SCAPULAR_PLANE_DEG)
    frame = body.chest_frame
    return tilt_deg(body.upper_arm, np.cos(plane) * frame.forward - np.sin(plane) * frame.out)


def arm_difference(body: Body) -> Floats:
    elevation = shoulder_elevation(body)
    return elevation[:, ::-1] - elevation


def elbow_flexion(body: Body) -> Floats:
    return angle_deg(body.upper_arm, body.forearm)


def elbow_extension(body: Body) -> Floats:
    return -elbow_flexion(body)


def elbow_travel(body: Body) -> Floats:
    """Behind the shoulder."""
    return 100 * dot(body.joint("shoulder") - body.joint("elbow"), body.chest_frame.forward)


def _hand_cm(body: Body) -> Floats:
    """From the pelvis, else the chest. A recording of one arm alone is centred on the trunk."""
    origin = either(body.pelvis, either(body.chest, np.zeros(3)))
    return 100 * (body.joint("wrist") - origin)


def hand_reach(body: Body) -> Floats:
    hand = _hand_cm(body)
    return length(hand - dot(hand, body.up)[..., None] * body.up)


def hand_height(body: Body) -> Floats:
    return dot(_hand_cm(body), body.up)


def hand_sweep(body: Body) -> Floats:
    return dot(_hand_cm(body), body.room_frame.out)
