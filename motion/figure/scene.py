"""A scene: the figure's frames, its props and a view. Whatever draws it knows no exercise.

Lengths are metres, Y is up and the floor is y = 0. Quaternions are x, y, z, w. Whatever is `on` a
segment lies at that segment's origin + rotation * `at`; anything else is fixed in the room.
"""

from typing import Literal

import numpy as np
from msgspec import Struct

from motion.arrays import Floats
from motion.simulator.segments import SEGMENT_INDEX, Posed

Vector = tuple[float, ...]
UNTURNED = (0.0, 0.0, 0.0, 1.0)


class Anchor(Struct, frozen=True):
    at: Vector
    on: str | None = None

    def path(self, posed: Posed) -> Floats:
        """Where it is in each frame."""
        if not self.on:
            return np.tile(self.at, (len(posed.origins), 1))
        k = SEGMENT_INDEX[self.on]
        return np.asarray(posed.origins[:, k] + posed.rotations[:, k] @ self.at)


class Solid(Struct, frozen=True):
    """`size` is its full extent, and `round` a box's edge radius.

    A cylinder stands along its Y, and a cone points that way.
    """

    shape: Literal["box", "cylinder", "cone", "sphere"]
    size: Vector
    at: Vector
    colour: str
    round: float = 0
    turn: Vector = UNTURNED
    on: str | None = None
    prop: str = ""


class Cord(Struct, frozen=True):
    """A round rod between two anchors, which runs on past each by `overhang`."""

    start: Anchor
    end: Anchor
    radius: float
    colour: str
    overhang: float = 0
    prop: str = ""


Piece = Solid | Cord


class View(Struct, frozen=True):
    """Yaw 0 looks from +Z, and 90 from +X. `size` is the box to show, in the camera's axes."""

    yaw_deg: float
    pitch_deg: float
    centre: Vector
    size: Vector


class Hold(Struct, frozen=True):
    """A long hold is shown shorter than it is."""

    seconds: float
    shown_s: float


class Scene(Struct, frozen=True, eq=False):
    """`timeline` pairs seconds with frames, and loops. The first repetition ends at `last`.

    `top` is the frame of the end pose. `goal` has the places that the working part should get to.
    `planted` segments never move, and `holding` hands rest on the room. `arrows` explain the
    demonstration, so nothing rests on them, and a figure that follows a patient has none.
    """

    posed: Posed
    timeline: list[tuple[float, float]]
    top: int
    last: int
    hold: Hold | None
    solids: list[Solid]
    cords: list[Cord]
    arrows: list[Solid]
    in_socks: bool
    marked: list[str]
    goal: list[Vector]
    view: View
    planted: list[str]
    holding: list[str]


def vector(values: Floats | Vector, digits: int = 3) -> Vector:
    return tuple(round(float(value), digits) + 0.0 for value in values)
