"""Measures of the feet, and of an upright body over them."""

import numpy as np

from motion.arrays import Floats, across, bearing_deg, dot, length, tilt_deg, unit
from motion.kinematics.body import Body


def ankle_dorsiflexion(body: Body) -> Floats:
    """Zero with the sole at a right angle to the shin."""
    return tilt_deg(unit(body.joint("foot") - body.joint("heel")), -body.shin)


def ankle_plantarflexion(body: Body) -> Floats:
    return -ankle_dorsiflexion(body)


def shin_forward(body: Body) -> Floats:
    """Positive with the knee ahead of the ankle."""
    return bearing_deg(-body.shin, body.up, body.room_frame.forward)


def knee_drift(body: Body) -> Floats:
    """The bend that takes the knee inside the line from hip to ankle."""
    inside = dot(body.joint("hip") - body.joint("knee"), across(body.room_frame.out, body.leg))
    # From the front a bent thigh is foreshortened, so the shin stands for both bones.
    bone = length(body.joint("ankle") - body.joint("knee")).clip(min=0.1)
    drift: Floats = 2 * np.degrees(np.arcsin(np.clip(inside / bone, -1, 1)))
    return drift


def pelvic_drop(body: Body) -> Floats:
    """Positive when the other hip is the lower."""
    hips = body.joint("hip")
    return tilt_deg(unit(hips - hips[:, ::-1]), body.up)


def hip_rise(body: Body) -> Floats:
    return (100 * dot(body.pelvis, body.up)).repeat(2, axis=1)


def hip_drop(body: Body) -> Floats:
    return -hip_rise(body)


def heel_rise(body: Body) -> Floats:
    """The body's rise, but for the leg's bend and slope. Trackers see hips better than heels."""
    hip, knee, ankle = map(body.joint, ("hip", "knee", "ankle"))
    bent = length(knee - hip) + length(ankle - knee) - dot(hip - ankle, body.up)
    return hip_rise(body) + 100 * bent


def _past_the_other_ankle_cm(body: Body, toward: Floats) -> Floats:
    ankles = body.joint("ankle")
    return 100 * dot(ankles - ankles[:, ::-1], toward)


def foot_lift(body: Body) -> Floats:
    return _past_the_other_ankle_cm(body, body.up)


def opposite_foot_lift(body: Body) -> Floats:
    """For an exercise whose side is the standing leg."""
    return -foot_lift(body)


def stance_width(body: Body) -> Floats:
    return _past_the_other_ankle_cm(body, body.room_frame.out)


def stance_length(body: Body) -> Floats:
    """Positive with this foot ahead."""
    return _past_the_other_ankle_cm(body, body.room_frame.forward)
