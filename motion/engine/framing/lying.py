"""Framing problems of somebody on a bed or mat, who cannot step, turn or reach the phone.

The working side may be the far one: turning end for end would cost more than it gains.
"""

import numpy as np

from motion.arrays import Floats, Mask
from motion.engine.framing.advice import Advice
from motion.engine.framing.needs import SMALLEST_TRUNK, Needs, hidden, middle, trunk_in_picture
from motion.kinematics.body import Body
from motion.kinematics.skeleton import PICTURE_MARGIN
from motion.recording import Stream

# The sine of the angle by which a lying trunk may point at the camera. At 40° it still measures.
END_ON = 0.8
# Sliding along the bed helps only if the other end has this share of the picture to spare.
ROOM_TO_SLIDE = 0.08
_HEAD_END, _FOOT_END = ("shoulder", "elbow", "wrist"), ("hip", "knee", "ankle", "heel", "foot")


def problems(needs: Needs, frames: Stream, body: Body, has_picture: bool) -> dict[Advice, Mask]:
    joints = (*_HEAD_END, *_FOOT_END)
    # Being outside the picture is more pressing, so these are left with bedding and the near limb.
    found: dict[Advice, Mask] = {
        "body_covered": hidden(needs._replace(side=None), body, *joints),
        "far_limb_hidden": hidden(needs, body, *joints),
    }
    return found | _camera_problems(needs, frames, body) if has_picture else found


def _camera_problems(needs: Needs, frames: Stream, body: Body) -> dict[Advice, Mask]:
    across, down = trunk_in_picture(frames)
    headward, edge = np.sign(across), 0.5 - PICTURE_MARGIN

    def reach(joints: tuple[str, ...], axis: str, toward: Floats | float) -> Floats:
        """How far from the picture's middle the furthest of the needed joints lies."""
        furthest: Floats = np.full(1, -np.inf)
        for joint in sorted(needs.joints.intersection(joints)):
            names = [f"{side}_{joint}.{axis}" for side in needs.sides]
            each = [toward * (frames.column(n) - 0.5) for n in names if n in frames.channels]
            # With no side, either limb will do.
            furthest = np.fmax(furthest, np.minimum(each[0], each[-1])) if each else furthest
        return furthest

    head, feet = reach(_HEAD_END, "u", headward), reach(_FOOT_END, "u", -headward)
    # The tracker loses somebody whose shoulders leave the picture, needed or not.
    shoulders = np.fmax(head, headward * (middle(frames, "shoulder", "u") - 0.5))
    vertical = np.fmax(*(reach((*_HEAD_END, *_FOOT_END), "v", way) for way in (1.0, -1.0)))
    is_cramped = np.minimum(shoulders, feet) > edge - ROOM_TO_SLIDE
    return {
        "too_close": (vertical > edge) | (is_cramped & (np.maximum(head, feet) > edge)),
        "move_headward": feet > edge,
        "move_footward": head > edge,
        "step_closer": np.hypot(across * frames.column("picture.aspect"), down) < SMALLEST_TRUNK,
        "end_on": np.abs(body.trunk[:, 0, 2]) > END_ON,
    }
