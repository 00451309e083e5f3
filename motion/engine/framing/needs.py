"""What an exercise needs the camera to see, and whether it does."""

from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, Mask
from motion.definitions.schema import Definition, Posture, Side
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.recording import SIDES, Stream

# As a share of the picture's height.
SMALLEST_TRUNK = 0.1


class Needs(NamedTuple):
    joints: frozenset[str]
    side: Side | None
    view: str
    posture: Posture
    is_lying: bool
    lain_on: Side | None

    @classmethod
    def of(cls, definition: Definition, side: Side | None) -> "Needs":
        read = (definition.counting, *definition.working, *definition.position)
        joints = frozenset(joint for one in read for joint in MEASURES[one.measure].joints)
        lain_on = _side_lain_on(definition, side)
        return cls(joints, side, definition.view, definition.posture, definition.is_lying, lain_on)

    @property
    def sides(self) -> tuple[Side, ...]:
        return (self.side,) if self.side else SIDES

    @property
    def has_face(self) -> bool:
        return not self.joints.isdisjoint(("nose", "ear"))


def _side_lain_on(definition: Definition, side: Side | None) -> Side | None:
    if definition.posture != "side-lying" or not side:
        return None
    return side if definition.movement.lies_on == "working" else SIDES[1 - SIDES.index(side)]


def hidden(needs: Needs, body: Body, *joints: str) -> Mask:
    columns, mask = [SIDES.index(side) for side in needs.sides], np.zeros(1, dtype=bool)
    for joint in sorted(needs.joints.intersection(joints)):
        mask = mask | np.isnan(body.joint(joint)[:, columns, 0]).all(axis=1)
    return mask


def middle(frames: Stream, joint: str, axis: str) -> Floats:
    return (frames.column(f"left_{joint}.{axis}") + frames.column(f"right_{joint}.{axis}")) / 2


def trunk_in_picture(frames: Stream) -> list[Floats]:
    return [middle(frames, "shoulder", axis) - middle(frames, "hip", axis) for axis in "uv"]
