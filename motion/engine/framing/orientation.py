"""Tells from single frames whether somebody is down on a bed or mat, and which way up."""

from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, Mask, across, cross, either
from motion.engine.framing.advice import Advice
from motion.engine.framing.needs import Needs
from motion.kinematics.body import Body

# Sines of the trunk's slope. Pillows prop it to 45°, and a press-up lifts it further still.
UPRIGHT, UPRIGHT_FROM_PRONE, LEANING = 0.82, 0.94, 0.57
# How far the ankles are below the hips on the edge of a bed, and when standing bent over.
SEATED_DROP_M, STANDING_DROP_M = 0.3, 0.65
# The lower knee is this far above the lower ankle in anybody who is not kneeling.
RAISED_KNEE_M = 0.28
# Only a clear roll is believed, since a wrong request to turn over costs a painful effort.
CLEARLY, SLIGHTLY = 0.8, 0.3


class Roll(NamedTuple):
    """The upward parts of where the chest faces, and of where the right shoulder points."""

    chest: Floats
    right: Floats

    @property
    def is_on_a_side(self) -> Mask:
        return np.abs(self.right) > CLEARLY

    @property
    def is_flat(self) -> Mask:
        return np.abs(self.chest) > CLEARLY


def problems(needs: Needs, body: Body) -> dict[Advice, Mask]:
    if needs.posture == "kneeling":
        return {"kneel_down": _is_off_the_knees(body)}
    up, roll = _is_up(body, needs.posture == "prone"), _roll_of(body)
    if needs.posture == "all-fours":
        return {"get_on_all_fours": up}
    if needs.posture == "supine":
        return {"lie_down": up, "lie_on_back": roll.is_on_a_side | (roll.chest < -SLIGHTLY)}
    if needs.posture == "prone":
        return {"lie_down": up, "lie_on_front": roll.is_on_a_side | (roll.chest > SLIGHTLY)}
    if needs.lain_on == "left":
        return {"lie_down": up, "lie_on_left": roll.is_flat | (roll.right < -SLIGHTLY)}
    if needs.lain_on == "right":
        return {"lie_down": up, "lie_on_right": roll.is_flat | (roll.right > SLIGHTLY)}
    return {"lie_down": up, "lie_on_side": roll.is_flat}


def _roll_of(body: Body) -> Roll:
    """By the shoulders, which stay put while the knees roll."""
    right = across(body.line("shoulder"), body.trunk)
    return Roll(cross(body.trunk, right)[:, 0, 1], right[:, 0, 1])


def _is_up(body: Body, is_prone: bool) -> Mask:
    """Sitting or standing, rather than lying or on all fours."""
    slope = body.trunk[:, 0, 1]
    drop_m = body.pelvis[:, 0, 1] - _lowest(body, "ankle")
    on_the_edge = (slope > LEANING) & (drop_m > SEATED_DROP_M)
    upright = slope > (UPRIGHT_FROM_PRONE if is_prone else UPRIGHT)
    return upright | on_the_edge | (drop_m > STANDING_DROP_M)


def _is_off_the_knees(body: Body) -> Mask:
    return _lowest(body, "knee") - _lowest(body, "ankle") > RAISED_KNEE_M


def _lowest(body: Body, joint: str) -> Floats:
    left, right = (body.joint(joint)[:, column, 1] for column in (0, 1))
    return np.minimum(either(left, right), either(right, left))
