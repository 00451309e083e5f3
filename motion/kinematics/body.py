"""Body-fixed coordinate frames, and the segments' directions in them.

Every array is frames by side (left, right) by xyz. "Out" points away from the midline on each side,
so that a measure has the same sign for both limbs.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, Mask, across, cross, dot, either, ramp, unit
from motion.kinematics.postures import HORIZONTAL, Posture
from motion.recording import JOINT_INDEX, SIDES

UP = np.array([0.0, 1.0, 0.0])
_OUTWARD = np.array([[-1.0], [1.0]])


def joint_on(side: str, name: str) -> str:
    """A joint's full name. One on the midline, such as the nose, belongs to both sides."""
    return name if name in JOINT_INDEX else f"{side}_{name}"


class Frame(NamedTuple):
    up: Floats
    forward: Floats
    out: Floats


def _frame(up: Floats, toward_right: Floats) -> Frame:
    right = across(toward_right, up)
    return Frame(up, cross(up, right).repeat(2, axis=1), right * _OUTWARD)


class Body:
    """`right` replaces the lateral axis, which a flat picture taken from the side lacks."""

    def __init__(
        self, positions: Floats, right: Floats | None = None, posture: Posture = "standing"
    ) -> None:
        self.posture, self.is_horizontal = posture, posture in HORIZONTAL
        self._positions = positions
        self._right = right

    def joint(self, name: str) -> Floats:
        return self._positions[:, [JOINT_INDEX[joint_on(side, name)] for side in SIDES]]

    def middle(self, name: str) -> Floats:
        pair = self.joint(name)
        return (pair[:, :1] + pair[:, 1:]) / 2

    def line(self, name: str) -> Floats:
        """From the left joint to the right one."""
        if self._right is not None:
            return self._right
        pair = self.joint(name)
        return pair[:, 1:] - pair[:, :1]

    def _spine(self, name: str, between: str) -> Floats:
        return either(self._positions[:, None, JOINT_INDEX[name]], self.middle(between))

    @cached_property
    def pelvis(self) -> Floats:
        return self._spine("spine_base", "hip")

    @cached_property
    def chest(self) -> Floats:
        return self._spine("spine_shoulder", "shoulder")

    @cached_property
    def trunk(self) -> Floats:
        return unit(self.chest - self.pelvis)

    @cached_property
    def _torso_line(self) -> Floats:
        # The hips alone are too close together to give a steady heading.
        hips, shoulders = self.line("hip"), self.line("shoulder")
        return either(hips + shoulders, either(shoulders, hips))

    @cached_property
    def up(self) -> Floats:
        """From the feet to the head in this posture. A level body carries its own axis."""
        return self.trunk if self.is_horizontal else UP

    @cached_property
    def off_surface(self) -> Floats:
        """Away from the bed or floor. Side-lying, each side takes itself to be underneath."""
        frame = self.pelvis_frame
        if self.posture == "side-lying":
            return -frame.out
        return -frame.forward if self.posture in ("prone", "all-fours") else frame.forward

    @cached_property
    def on_its_back(self) -> Floats | float:
        """From 0 to 1. Somebody who lies in another way turns onto the back between sides."""
        if not self.is_horizontal or self.posture == "supine":
            return float(self.is_horizontal)
        return either(ramp(dot(self.chest_frame.forward, UP), 0.1, 0.6), np.zeros(1))

    @cached_property
    def is_underneath(self) -> Mask:
        """Per side, whether it is plainly the lower. With the camera on its side, neither is."""
        return dot(self.pelvis_frame.out, UP) < -0.5

    @cached_property
    def room_frame(self) -> Frame:
        """Along `up`, and facing where the torso faces."""
        return _frame(self.up, self._torso_line)

    @cached_property
    def stance_frame(self) -> Frame:
        """Along `up`, and facing where the feet face, or the hips if they bear no weight."""
        if self.is_horizontal:
            return _frame(self.up, self.line("hip"))
        return _frame(UP, either(self.line("ankle"), either(self.line("knee"), self.line("hip"))))

    @cached_property
    def chest_frame(self) -> Frame:
        """With the hips hidden, as at a desk, the arms are measured against the vertical."""
        return _frame(either(self.trunk, self.up), self.line("shoulder"))

    @cached_property
    def pelvis_frame(self) -> Frame:
        return _frame(self.trunk, self._torso_line)

    @cached_property
    def thigh(self) -> Floats:
        return unit(self.joint("knee") - self.joint("hip"))

    @cached_property
    def shin(self) -> Floats:
        return unit(self.joint("ankle") - self.joint("knee"))

    @cached_property
    def leg(self) -> Floats:
        return either(unit(self.joint("ankle") - self.joint("hip")), self.thigh)

    @cached_property
    def upper_arm(self) -> Floats:
        return unit(self.joint("elbow") - self.joint("shoulder"))

    @cached_property
    def forearm(self) -> Floats:
        return unit(self.joint("wrist") - self.joint("elbow"))
