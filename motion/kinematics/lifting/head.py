"""Gives back the part of the head's sideways tilt that the tracker does not follow."""

import numpy as np

from motion.arrays import Floats, across, dot, either, unit
from motion.kinematics.body import Body
from motion.recording import JOINTS

# On stills of the figure it follows a little over half. Giving back all would magnify its jitter.
GIVEN_BACK = 0.6
_EARS = np.array([[(joint == "right_ear") - (joint == "left_ear")] for joint in JOINTS]) / 2


def tilted(joints: Floats, share: Floats) -> Floats:
    """Of a skeleton or a picture. `share` is 0 for one that is exact, and 1 for a tracker's."""
    body = Body(joints)
    up = across(body.chest_frame.up, unit(body.line("shoulder")))
    lost = GIVEN_BACK * share * dot(body.line("ear"), up)[..., None] * up
    found: Floats = joints + _EARS * either(lost, np.zeros(3))
    return found
