"""The head against the shoulders, from the nose and ears.

A tracker's depth is no use over so few centimetres. A usual head's proportions stand in for it.
"""

import numpy as np

from motion.arrays import Floats, dot, length, tilt_deg, unit
from motion.kinematics.body import Body

# From the middle of the ears to the nose, and from ear to ear.
NOSE_M, EARS_M = 0.115, 0.156


def _face(body: Body) -> Floats:
    return body.joint("nose") - body.middle("ear")


def _outward(body: Body, joint: str) -> Floats:
    pair = body.joint(joint)
    return pair - pair[:, ::-1]


def neck_rotation(body: Body) -> Floats:
    """Toward this side: the nose moves that way, and the ears close up."""
    out = unit(_outward(body, "shoulder"))
    sine, cosine = dot(_face(body), out) / NOSE_M, dot(_outward(body, "ear"), out) / EARS_M
    turn: Floats = np.degrees(np.arctan2(sine, cosine))
    return turn


def neck_side_bend(body: Body) -> Floats:
    """Toward this side: the line of the ears against that of the shoulders."""
    up = body.chest_frame.up
    ears, shoulders = (tilt_deg(unit(_outward(body, joint)), up) for joint in ("ear", "shoulder"))
    return shoulders - ears


def neck_flexion(body: Body) -> Floats:
    """The nose's fall below the ears, which shows from the front as well as from the side."""
    face, by_the_ears = _face(body), length(_outward(body, "ear")) * NOSE_M / EARS_M
    size = np.maximum(length(face), by_the_ears).clip(min=0.01)
    return tilt_deg(face / size[..., None], -body.chest_frame.up)


def shoulder_rise(body: Body) -> Floats:
    """Toward the ears, so that both shoulders together show too."""
    return 100 * dot(body.joint("shoulder") - body.middle("ear"), body.chest_frame.up)
