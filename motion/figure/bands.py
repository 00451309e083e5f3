"""Elastic bands: looped round the legs, held, or tied to a post."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from motion.arrays import Floats
from motion.definitions.schema import Side
from motion.figure import furniture
from motion.figure.draft import AHEAD, GRIP, LEFT, Draft, anchor
from motion.figure.equipment import to_hands_from_foot
from motion.figure.scene import Anchor, Cord, Solid, Vector, vector
from motion.recording import SIDES

COLOURS = {
    "tan": "#c9a27a",
    "yellow": "#f0c419",
    "red": "#d63c32",
    "green": "#3f9e4d",
    "blue": "#2f6fd0",
    "black": "#26282b",
    "silver": "#b4b9bf",
    "gold": "#c9971c",
}
# No dose has this colour, so it is mistaken for no strength.
_ANY_COLOUR = "#b0569e"
_RADIUS_M, _TO_POST_M = 0.008, 0.5


def _colour(draft: Draft) -> str:
    return COLOURS.get(draft.setting.band, _ANY_COLOUR)


def _round(draft: Draft, side: Side, segment: str, centre: Vector, radius: float) -> Solid:
    """The flesh of a thigh is not centred on its bone."""
    on = anchor(side, segment, centre)
    return Solid("cylinder", (2 * radius, 0.035, 2 * radius), on.at, _colour(draft), on=on.on)


def _loop(segment: str, centre: Vector, radius: float, draft: Draft) -> None:
    draft.add("band", [_round(draft, side, segment, centre, radius) for side in SIDES])
    # Two cords, one above the other, are as wide as the band.
    for y, z in product((-0.009, 0.009), (radius - _RADIUS_M, _RADIUS_M - radius)):
        left, right = (anchor(side, segment, vector(np.add(centre, (0, y, z)))) for side in SIDES)
        draft.add("band", [Cord(left, right, _RADIUS_M, _colour(draft))])


def _post(draft: Draft, paths: Floats, toward: Floats) -> Anchor:
    """Stands it beyond the furthest of `paths`, and returns the knot."""
    knot = paths.mean(axis=0)
    knot += toward * ((paths @ toward).max() + _TO_POST_M - knot @ toward)
    draft.add("post", furniture.placed(furniture.post(max(1.1, knot[1] + 0.12)), knot * (1, 0, 1)))
    draft.add("band", [Solid("box", (0.076, 0.035, 0.076), vector(knot), _colour(draft), 0.012)])
    return Anchor(vector(knot))


def _tied(ahead: float, outside: float, draft: Draft) -> None:
    hands = [side for side in draft.worked if draft.is_free(side)] or [draft.side]
    grips = [anchor(side, "hand", GRIP) for side in hands]
    paths = np.concatenate([grip.path(draft.posed) for grip in grips])
    knot = _post(draft, paths, ahead * AHEAD + outside * draft.out * LEFT)
    for side, grip in zip(hands, grips, strict=True):
        draft.close(side, 0.9)
        draft.add("band", [Cord(knot, grip, _RADIUS_M, _colour(draft))])


def _behind_knee(draft: Draft) -> None:
    knot = _post(draft, draft.path("thigh", (0, -0.39, 0)), AHEAD)
    sides = [anchor(draft.side, "thigh", (x, -0.39, 0)) for x in (-0.078, 0.07)]
    cords = [Cord(knot, end, _RADIUS_M, _colour(draft)) for end in sides]
    draft.add("band", [_round(draft, draft.side, "thigh", (-0.004, -0.39, 0.007), 0.082), *cords])


def _underfoot(draft: Draft) -> None:
    for side in draft.worked:
        draft.close(side, 0.9)
        ends = anchor(side, "foot", (0.05, -0.07, 0.07)), anchor(side, "hand", GRIP)
        draft.add("band", [Cord(*ends, _RADIUS_M, _colour(draft))])


def _round_foot(draft: Draft) -> None:
    to_hands_from_foot(draft, "band", _colour(draft))


BANDS: dict[str, Callable[[Draft], None]] = {
    "ankles": partial(_loop, "shin", (0, -0.33, 0), 0.061),
    "knees": partial(_loop, "thigh", (-0.008, -0.34, 0.011), 0.089),
    "tied-ahead": partial(_tied, 1, 0),
    "tied-behind": partial(_tied, -1, 0),
    "tied-outside": partial(_tied, 0, 1),
    "tied-across": partial(_tied, 0, -1),
    "behind-knee": _behind_knee,
    "underfoot": _underfoot,
    "round-foot": _round_foot,
}
