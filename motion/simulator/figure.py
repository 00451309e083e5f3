"""Forward kinematics: the segments from the named angles. The left is the working side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, across, cross, unit
from motion.simulator.rotations import X, Y, Z, in_turn, inverse, swing
from motion.simulator.segments import NEUTRAL, SEGMENT_INDEX, SEGMENTS, Posed, joints_of

HEIGHT_M = 1.7
PELVIS, LUMBAR, CHEST, NECK, HEAD = range(5)
EVERYTHING = slice(None)

Angles = Mapping[str, Floats]


class Limb(NamedTuple):
    """`upper`, `lower` and `end` index `SEGMENTS`. `out` is 1 on the left and -1 on the right."""

    prefix: str
    out: int
    is_leg: bool
    upper: int
    lower: int
    end: int

    def beyond(self, segment: int) -> slice:
        """That segment and what hangs from it."""
        return slice(segment, self.end + 1 + self.is_leg)

    @property
    def lengths(self) -> tuple[float, float]:
        top, middle, bottom = NEUTRAL[self.upper : self.end + 1, 1]
        return top - middle, middle - bottom

    def span(self, bend_deg: Floats) -> Floats:
        """From the hip to the ankle, or from the shoulder to the wrist."""
        a, b = self.lengths
        return np.asarray(np.sqrt(a * a + b * b + 2 * a * b * np.cos(np.radians(bend_deg))))


def _pair(segment: str) -> tuple[Limb, ...]:
    uppers = (SEGMENT_INDEX[f"left_{segment}"], SEGMENT_INDEX[f"right_{segment}"])
    return tuple(
        Limb(prefix, out, segment == "thigh", k, k + 1, k + 2)
        for prefix, out, k in zip(("", "other_"), (1, -1), uppers, strict=True)
    )


LEGS, ARMS = _pair("thigh"), _pair("upper_arm")


@dataclass(eq=False)
class Figure:
    """The arrays of a `Posed`, while they are being worked out."""

    origins: Floats
    rotations: Floats
    curl: Floats

    def __len__(self) -> int:
        return len(self.origins)

    def at(self, segment: int) -> Floats:
        return self.origins[:, segment].copy()

    def point(self, segment: int, offset: Floats) -> Floats:
        return np.asarray(self.origins[:, segment] + self.rotations[:, segment] @ offset)

    def shift(self, by: Floats, segments: slice = EVERYTHING) -> None:
        self.origins[:, segments] += np.reshape(by, (-1, 1, 3))

    def turn(self, segments: slice, rotation: Floats, about: Floats) -> None:
        pivot = about[:, None]
        self.origins[:, segments] = pivot + (self.origins[:, segments] - pivot) @ inverse(rotation)
        self.rotations[:, segments] = rotation[:, None] @ self.rotations[:, segments]

    def orient(self, segments: slice, rotation: Floats) -> None:
        """Give the first of them this rotation, and carry the rest along."""
        first = segments.start
        self.turn(segments, rotation @ inverse(self.rotations[:, first]), self.at(first))

    def hang(self, segment: int, parent: int, rotation: Floats) -> None:
        self.origins[:, segment] = self.point(parent, NEUTRAL[segment] - NEUTRAL[parent])
        self.rotations[:, segment] = rotation

    def posed(self) -> Posed:
        return Posed(
            joints_of(self.origins, self.rotations), self.origins, self.rotations, self.curl
        )


def figure_from(angles: Angles, frame: Floats) -> Figure:
    """With the pelvis at the origin. The trunk, the pelvis and the thighs all turn from `frame`."""
    count = len(frame)
    curl = np.column_stack([angles["grip"], angles["other_grip"]]).clip(0, 100) / 100
    figure = Figure(
        np.zeros((count, len(SEGMENTS), 3)), np.empty((count, len(SEGMENTS), 3, 3)), curl
    )
    _spine(figure, angles, frame)
    for leg, arm in zip(LEGS, ARMS, strict=True):
        _leg(figure, leg, angles, frame)
        _arm(figure, arm, angles)
    return figure


def _spine(figure: Figure, angles: Angles, frame: Floats) -> None:
    pelvis = figure.rotations[:, PELVIS] = in_turn(
        frame,
        (X, angles["trunk_forward"]),
        (Y, angles["pelvis_turn"]),
        (Z, -angles["pelvis_side"]),
        (X, angles["pelvis_tilt"]),
    )
    trunk = in_turn(frame, swing(-angles["trunk_forward"], -angles["trunk_side"]))
    middle = in_turn(trunk, (X, angles["spine_forward"] / 2))
    chest = in_turn(middle, (X, angles["spine_forward"] / 2), (Y, angles["trunk_turn"]))
    low, high = np.diff(NEUTRAL[PELVIS : CHEST + 1, 1])
    figure.origins[:, CHEST] = low * trunk[..., 1] + high * middle[..., 1]
    figure.rotations[:, CHEST] = chest
    # The small of the back joins the pelvis to the chest, with half of the twist between them.
    up = unit(figure.at(CHEST) - low * pelvis[..., 1])
    left = across(pelvis[..., 0] + chest[..., 0], up)
    figure.hang(LUMBAR, PELVIS, np.stack([left, up, cross(left, up)], axis=2))
    nod, tuck = angles["neck_forward"] / 2, angles["chin_tuck"]
    aside = ((Z, -angles["neck_side"] / 2), (Y, angles["neck_turn"] / 2))
    neck = in_turn(chest, (X, nod - tuck), *aside)
    figure.hang(NECK, CHEST, neck)
    figure.hang(HEAD, NECK, in_turn(neck, *aside, (X, nod + tuck)))


def _leg(figure: Figure, leg: Limb, angles: Angles, frame: Floats) -> None:
    def own(name: str) -> Floats:
        return angles[leg.prefix + name]

    lift = swing(own("thigh_forward"), leg.out * own("thigh_out"))
    thigh = in_turn(frame, lift, (Y, leg.out * own("thigh_turn")))
    shin = in_turn(thigh, (X, own("knee")))
    foot = in_turn(shin, (X, -own("ankle")), (Z, -leg.out * own("ankle_in")))
    figure.hang(leg.upper, PELVIS, thigh)
    for segment, rotation in enumerate((shin, foot, in_turn(foot, (X, -own("toes")))), leg.lower):
        figure.hang(segment, segment - 1, rotation)


def _arm(figure: Figure, arm: Limb, angles: Angles) -> None:
    def own(name: str) -> Floats:
        return angles[arm.prefix + name]

    chest = figure.rotations[:, CHEST]
    clavicle = in_turn(chest, (Y, arm.out * own("shoulder_back")), (Z, arm.out * own("shrug")))
    lift = swing(own("arm_forward"), arm.out * own("arm_out"))
    upper = in_turn(chest, lift, (Y, arm.out * own("arm_turn")))
    forearm = in_turn(upper, (X, -own("elbow")))
    hand = in_turn(
        forearm, (Y, arm.out * own("palm_up")), (Z, arm.out * own("wrist")), (X, -own("wrist_side"))
    )
    figure.hang(arm.upper - 1, CHEST, clavicle)
    for segment, rotation in enumerate((upper, forearm, hand), arm.upper):
        figure.hang(segment, segment - 1, rotation)
