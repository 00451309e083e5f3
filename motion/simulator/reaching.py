"""Inverse kinematics of an arm or a leg: two bones and a hinge, solved in closed form."""

import numpy as np
from numpy.typing import ArrayLike

from motion.arrays import Floats, across, cross, either, length, unit
from motion.definitions.base import Side
from motion.simulator.figure import ARMS, CHEST, Figure, Limb
from motion.simulator.rotations import applied, blended
from motion.simulator.segments import Posed

# From the left wrist: the middle of the palm's surface, and the axis of a bar in the hand.
PALM, GRIP = np.array([-0.02, -0.06, 0]), np.array([-0.032, -0.09, 0])
# An elbow points toward the feet and somewhat outward, unless it is told otherwise.
_ELBOW = np.array([0.5, -1, 0])
_MOST_BEND_DEG = np.array(160.0)


def bend_to(figure: Figure, limb: Limb, target: Floats, pole: Floats) -> Floats:
    """Put the ankle or wrist at `target`, with the knee or elbow toward `pole`.

    The foot or hand keeps its rotation. Returns how far it stays from the target, in metres.
    """
    (a, b), root, before = limb.lengths, figure.at(limb.upper), figure.at(limb.end)
    distance, along = length(target - root), unit(target - root)
    span = distance.clip(limb.span(_MOST_BEND_DEG), a + b)[:, None]
    pole = either(across(pole, along), across(figure.rotations[:, limb.upper, :, 2], along))
    ahead = (a * a - b * b + span**2) / (2 * span)
    middle = root + ahead * along + np.sqrt((a * a - ahead**2).clip(min=0)) * pole
    end = root + span * along
    hinge = cross(pole, along) if limb.is_leg else cross(along, pole)
    for segment, up in ((limb.upper, (root - middle) / a), (limb.lower, (middle - end) / b)):
        figure.rotations[:, segment] = np.stack([hinge, up, cross(hinge, up)], axis=2)
    figure.origins[:, limb.lower] = middle
    figure.shift(end - before, limb.beyond(limb.end))
    return np.asarray(np.abs(distance - span[:, 0]))


def own_pole(figure: Figure, limb: Limb, target: Floats) -> Floats:
    """Where the knee or elbow points if its hinge turns as little as it can."""
    hinge = figure.rotations[:, limb.upper, :, 0]
    return cross(unit(target - figure.at(limb.upper)), hinge if limb.is_leg else -hinge)


def usual_elbow(figure: Figure, arm: Limb) -> Floats:
    return np.asarray(figure.rotations[:, CHEST] @ (_ELBOW * (arm.out, 1, 1)))


def hand_rotation(arm: Limb, facing: Floats, fingers: Floats) -> Floats:
    """Of a hand whose palm faces one way, with the fingers as nearly as can be the other."""
    palm = unit(facing)
    x, y = -arm.out * palm, -across(fingers, palm)
    return np.stack([x, y, cross(x, y)], axis=-1)


def reach(
    posed: Posed,
    side: Side,
    palm: ArrayLike,
    facing: ArrayLike,
    fingers: ArrayLike,
    curl: Floats | float = 0.0,
    elbow: ArrayLike | None = None,
    grip: bool = False,
    share: Floats | float = 1.0,
) -> Posed:
    """Put a hand somewhere, for display. Each vector is one for all frames, or one for each.

    `palm` is where the middle of the palm goes, or with `grip` the axis of a bar that it holds.
    `elbow` is the way that the elbow points. A `share` below 1 goes only part of the way there.
    """
    figure = Figure(posed.origins.copy(), posed.rotations.copy(), posed.curl.copy())
    index = int(side == "right")
    arm, part = ARMS[index], np.broadcast_to(share, len(figure)).astype(float)

    def each(vector: ArrayLike) -> Floats:
        return np.broadcast_to(np.asarray(vector, dtype=float), (len(figure), 3))

    def between(now: Floats, then: Floats) -> Floats:
        return np.asarray(now + part[:, None] * (then - now))

    rotation = hand_rotation(arm, each(facing), each(fingers))
    wrist = each(palm) - applied(rotation, (GRIP if grip else PALM) * (arm.out, 1, 1))
    target = between(figure.at(arm.end), wrist)
    usual = usual_elbow(figure, arm) - figure.rotations[:, CHEST, :, 2] / 2
    pole = across(usual if elbow is None else each(elbow), unit(target - figure.at(arm.upper)))
    bend_to(figure, arm, target, between(own_pole(figure, arm, target), pole))
    figure.rotations[:, arm.end] = blended(figure.rotations[:, arm.end], rotation, part)
    figure.curl[:, index] += part * (curl - figure.curl[:, index])
    return figure.posed()
