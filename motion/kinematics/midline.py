"""How far a leg crosses the body's midline, which hip precautions forbid."""

import numpy as np

from motion.arrays import Floats, dot, length, ramp, tilt_deg, unit
from motion.kinematics.body import Body

# Knees that touch have their centres further apart than this.
KNEES_APART_M = 0.05
# A knee that rests on the other lies at about the midline. It may be this far past it.
STACKED_DEG = 10.0
# A top knee that is drawn up this far past the lower one begins to slip off it, and then is off.
SLIPPED_M = (0.08, 0.16)


def leg_crossing(body: Body) -> Floats:
    """Zero when the knee reaches the pelvis's midline or the ankles meet, positive past that.

    Upright, the midline is vertical, so that leaning the trunk crosses nothing.
    """
    out = body.room_frame.out
    knee, ankle = _clear_deg(body, "knee", out), _apart_deg(body, "ankle", out)
    if body.is_horizontal:
        # A trunk that is propped up or bent sideways leaves the hips to say where the midline is.
        hips = body.joint("hip")
        knee = np.maximum(knee, _clear_deg(body, "knee", unit(hips - hips[:, ::-1])))
        allowed = knee + STACKED_DEG * _may_be_stacked(body)
        stacked = np.minimum(_apart_deg(body, "knee", out, KNEES_APART_M), allowed)
        knee = np.fmax(knee, stacked)
        # The leg that is crossed over has done nothing, and a foot may rest on the other.
        ankle = np.maximum(ankle, _clear_deg(body, "ankle", out))
    clearance: Floats = np.fmin(knee, ankle)
    return -clearance


def _may_be_stacked(body: Body) -> Floats | float:
    """From 1 to 0. Side-lying, a knee that falls to the bed in front of the other has crossed."""
    if body.posture != "side-lying":
        return 1.0
    knees = body.joint("knee")
    return 1 - ramp(dot(knees - knees[:, ::-1], body.up), *SLIPPED_M)


def _clear_deg(body: Body, joint: str, out: Floats) -> Floats:
    return tilt_deg(unit(body.joint(joint) - body.pelvis), out)


def _apart_deg(body: Body, joint: str, out: Floats, less_m: float = 0) -> Floats:
    pair = body.joint(joint)
    apart = dot(pair - pair[:, ::-1], out) - less_m
    angle: Floats = np.degrees(apart / length(pair - body.joint("hip")).clip(min=0.1))
    return angle
