"""Measures against the bed or floor, which is found from the joints that rest on it.

None depends on which way up the camera is. A side-lying body's own side is the one underneath.
"""

import numpy as np

from motion.arrays import Floats, across, bearing_deg, dot, length, unit
from motion.kinematics.body import Body

# Straight legs have no direction to roll in, so the knees are at least this many thighs high.
LOWEST_KNEES = 0.25


def _pelvis_above_cm(body: Body, start: Floats, end: Floats) -> Floats:
    return 100 * dot(body.pelvis - start, across(body.off_surface, unit(end - start)))


def pelvis_lift(body: Body) -> Floats:
    """Above the line from the shoulders to this foot, as in a bridge."""
    return _pelvis_above_cm(body, body.chest, body.joint("ankle"))


def one_leg_lift(body: Body) -> Floats:
    """`pelvis_lift` on whichever foot is down. It is the same if a tracker trades the legs."""
    lift = pelvis_lift(body)
    higher: Floats = np.fmax(lift, lift[:, ::-1])
    return higher


def plank_lift(body: Body) -> Floats:
    """Above the line from this elbow to this knee. Lying flat is straight too, but not lifted."""
    lift = _pelvis_above_cm(body, body.joint("elbow"), body.joint("knee"))
    if body.posture != "side-lying":
        return lift
    # The side that is plainly on top props nothing, however its hand lies on the hip.
    return np.where(body.is_underneath[:, ::-1], 0 * lift, lift)


def body_line(body: Body) -> Floats:
    """Zero with shoulder, hip and knee in line, positive with the hips above that."""
    return bearing_deg(-body.thigh, body.trunk, body.off_surface)


def hip_sag(body: Body) -> Floats:
    return -body_line(body)


def trunk_lift(body: Body) -> Floats:
    """Against the lower leg of the two. A bent knee leaves the foot down only when supine."""
    resting = body.joint("ankle" if body.posture == "supine" else "knee") - body.joint("hip")
    lift = bearing_deg(resting, -body.trunk, body.off_surface)
    lower: Floats = np.fmin(lift, lift[:, ::-1])
    return lower


def knee_roll(body: Body) -> Floats:
    """Both knees' fall toward this side, about the trunk."""
    knees, frame = body.middle("knee") - body.pelvis, body.chest_frame
    height = np.maximum(dot(knees, frame.forward), LOWEST_KNEES * length(knees))
    roll: Floats = np.degrees(np.arctan2(dot(knees, frame.out), height))
    return roll


def knee_gap(body: Body) -> Floats:
    """The leg that is plainly underneath opens nothing."""
    knees = body.joint("knee")
    gap = 100 * dot(knees - knees[:, ::-1], body.pelvis_frame.out)
    return np.where(body.is_underneath, 0 * gap, gap)
