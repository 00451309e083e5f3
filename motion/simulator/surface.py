"""The body's thickness, which keeps it on the surface at y = 0. It matches the lifelike model."""

from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, cross, dot, length
from motion.simulator.figure import ARMS, CHEST, HEAD, LEGS, Figure, Limb
from motion.simulator.rotations import Y, turned

# From a joint to the skin, in metres. A belly gives way, so a large one is somewhat deeper.
BACK_M, CHEST_M, BELLY_M, HIP_M, SHOULDER_M = 0.115, 0.145, 0.135, 0.1, 0.06
ELBOW_M, WRIST_M = 0.04, 0.025
ANKLE_HEIGHT_M = 0.08
# From the left ankle to the middle of the heel, about which a foot rocks back.
HEEL = np.array([0, -0.05, -0.035])


class Pad(NamedTuple):
    """An ellipsoid of flesh on a segment. Its radii are sideways, lengthways, front and back."""

    segment: int
    offset: Floats
    radii: tuple[float, float, float, float]

    def centre(self, figure: Figure) -> Floats:
        return figure.point(self.segment, self.offset)

    def thickness(self, figure: Figure) -> Floats:
        """How far it reaches below its centre."""
        side, along, front, back = self.radii
        x, y, z = figure.rotations[:, self.segment, 1].T
        depth = np.where(z < 0, front, back)
        return np.asarray(np.sqrt((side * x) ** 2 + (along * y) ** 2 + (depth * z) ** 2))

    def height(self, figure: Figure) -> Floats:
        return self.centre(figure)[:, 1] - self.thickness(figure)


def _ball(segment: int, radius: float, offset: Floats | tuple[float, ...] = (0, 0, 0)) -> Pad:
    return Pad(segment, np.array(offset), (radius, radius, radius, radius))


PELVIS_PADS = [
    Pad(0, np.array([0.09 * leg.out, 0, 0]), (HIP_M, 0.09, BELLY_M, BACK_M)) for leg in LEGS
]
CHEST_PADS = [
    Pad(CHEST, np.array([0, 0.13, 0]), (0.16, 0.1, CHEST_M, BACK_M)),
    *(_ball(arm.upper, SHOULDER_M) for arm in ARMS),
]
HEAD_PADS = [Pad(HEAD, np.array([0, 0.06, 0]), (0.08, 0.11, 0.115, 0.1))]
# Those that are most often lowest come first, so that a limb is seldom lifted twice.
END_PADS = {
    leg: [
        Pad(leg.end, HEEL, (0.04, 0.03, 0.03, 0.03)),
        Pad(leg.end + 1, np.zeros(3), (0.045, 0.025, 0.025, 0.025)),
        _ball(leg.end + 1, 0.02, (0, -0.005, 0.045)),
        _ball(leg.end, 0.04),
    ]
    for leg in LEGS
} | {arm: [_ball(arm.end, WRIST_M), _ball(arm.end, 0.024, (0, -0.16, 0))] for arm in ARMS}
MIDDLE_PADS = {leg: Pad(leg.lower, np.zeros(3), (0.06, 0.06, 0.075, 0.055)) for leg in LEGS} | {
    arm: _ball(arm.lower, ELBOW_M) for arm in ARMS
}


def pads_of(limb: Limb) -> list[Pad]:
    return [MIDDLE_PADS[limb], *END_PADS[limb]]


def lowest(figure: Figure, pads: list[Pad]) -> Floats:
    """The height of their lowest point, which is negative below the surface."""
    return np.asarray(np.min([pad.height(figure) for pad in pads], axis=0))


def raising_axis(lever: Floats) -> Floats:
    """The level axis about which a positive turn raises the lever's end."""
    axis = cross(lever, Y)
    return np.asarray(axis / length(axis).clip(min=1e-9)[:, None])


def turn_to_meet(lever: Floats, axis: Floats, toward: Floats, product: Floats, way: int) -> Floats:
    """Degrees about `axis` at which the lever's dot product with `toward` is nearest `product`.

    There are two such turns, one on each side of `toward`, and `way` (1 or -1) chooses.
    """
    fixed = dot(lever, axis) * dot(toward, axis)
    a, b = dot(lever, toward) - fixed, dot(cross(axis, lever), toward)
    cosine = (product - fixed) / np.hypot(a, b).clip(min=1e-9)
    return np.asarray(np.degrees(np.arctan2(b, a) + way * np.arccos(cosine.clip(-1, 1))))


def raising(point: Floats, pivot: Floats, height: Floats | float, or_lower: bool = False) -> Floats:
    """The turn about `pivot` that lifts `point` to `height`."""
    lever = point - pivot
    axis = raising_axis(lever)
    angle_deg = turn_to_meet(lever, axis, Y, height - pivot[:, 1], -1)
    return turned(axis, angle_deg if or_lower else np.where(point[:, 1] < height, angle_deg, 0))


def swing_clear(figure: Figure, segments: slice, pads: list[Pad]) -> None:
    """Swing the segments up about the first one's joint, until no pad is below the surface."""
    for pad in pads:
        if (pad.height(figure) < -1e-4).any():
            pivot = figure.at(segments.start)
            figure.turn(segments, raising(pad.centre(figure), pivot, pad.thickness(figure)), pivot)
