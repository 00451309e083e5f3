"""The lean and turn of the trunk and pelvis, away from the posture."""

import numpy as np

from motion.arrays import Floats, angle_deg, bearing_deg, cross, tilt_deg, unit
from motion.kinematics.body import UP, Body


def trunk_incline(body: Body) -> Floats:
    """From the sensor's vertical in any posture: 0 is upright, and 90 is level."""
    return angle_deg(body.trunk, UP).repeat(2, axis=1)


def trunk_forward(body: Body) -> Floats:
    forward = body.room_frame.forward
    if body.is_horizontal:
        return _lying_lean(body, bearing_deg(body.leg, -body.trunk, forward))
    return bearing_deg(body.trunk, UP, forward)


def trunk_backward(body: Body) -> Floats:
    return -trunk_forward(body)


def trunk_sideways(body: Body) -> Floats:
    out = body.room_frame.out
    if body.is_horizontal:
        lean: Floats = _lying_lean(body, tilt_deg(body.leg, out[:, :1])) * np.array((1.0, -1.0))
        return lean
    return tilt_deg(body.trunk, out)


def _lying_lean(body: Body, legs: Floats) -> Floats:
    """A trunk that leans makes the same angle with both `legs`, and leaves the picture's axes.

    Either sign alone misleads: both legs may be lifted, and a camera may be tilted. Taking the
    nearest axis allows for a camera on its side, and for sitting or standing between sets.
    """
    low, high = np.fmin(legs, legs[:, ::-1]), np.fmax(legs, legs[:, ::-1])
    shared = np.maximum(low, np.minimum(high, 0))
    off_axis = 45 - np.abs(np.abs(trunk_incline(body) - 90) - 45)
    lean: Floats = np.maximum(np.minimum(shared, off_axis), -off_axis)
    return lean


def trunk_rotation(body: Body) -> Floats:
    """The shoulders' turn over the feet. Depth cameras turn the hips along with the chest."""
    stance = body.stance_frame
    return bearing_deg(cross(body.up, body.line("shoulder")), stance.forward, stance.out)


def trunk_twist(body: Body) -> Floats:
    """The shoulders' turn over the hips, for when the feet do not stay side by side."""
    facing, hips = cross(body.up, body.line("shoulder")), unit(body.line("hip"))
    twist: Floats = bearing_deg(facing, cross(body.up, hips), hips) * np.array((-1.0, 1.0))
    return twist


def pelvis_sideways(body: Body) -> Floats:
    return bearing_deg(body.pelvis - body.middle("ankle"), body.up, body.room_frame.out)


def pelvis_forward(body: Body) -> Floats:
    return bearing_deg(body.pelvis - body.middle("ankle"), body.up, body.room_frame.forward)
