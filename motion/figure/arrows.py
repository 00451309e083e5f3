"""Arrows, for a push or a movement that two poses do not show. They are no part of the room."""

from itertools import pairwise

import numpy as np
from msgspec.structs import replace
from scipy.interpolate import CubicSpline

from motion.arrays import Floats, unit
from motion.definitions.schema import Side
from motion.figure.draft import Draft, outward, segment_called
from motion.figure.furniture import rod
from motion.figure.scene import Anchor, Solid
from motion.figure.staging import Arrow
from motion.recording import SIDES

# Red would mean a fault, and this is dark on a grey printout.
_COLOUR = "#1656d6"
_SHAFT_M, _HEAD_M, _HEAD_LENGTH_M = 0.013, 0.042, 0.075
_PIECES_A_SPAN = 4


def arrows_of(draft: Draft) -> list[Solid]:
    working = dict.fromkeys(turn.side for turn in draft.turns)
    return [
        replace(solid, prop="arrow")
        for arrow in draft.staging.arrows
        for side in (SIDES if arrow.both_sides else working)
        for solid in _drawn(_line(draft, arrow, side), arrow.heads)
    ]


def _line(draft: Draft, arrow: Arrow, side: Side) -> Floats:
    points = np.multiply(arrow.path, (outward(side), 1, 1))
    if arrow.by:
        points += Anchor((0, 0, 0), segment_called(arrow.by, side)).path(draft.posed)[0]
    if len(points) == 2:
        return np.asarray(points)
    spans = len(points) - 1
    curve = CubicSpline(np.arange(len(points)), points)
    return np.asarray(curve(np.linspace(0, spans, _PIECES_A_SPAN * spans + 1)))


def _drawn(line: Floats, heads: int) -> list[Solid]:
    """A head lies past the end of the line."""
    solids = [rod(a, b, _SHAFT_M, _COLOUR) for a, b in pairwise(line)]
    for end, before in ((line[-1], line[-2]), (line[0], line[1]))[:heads]:
        tip = end + _HEAD_LENGTH_M * unit(end - before)
        solids.append(replace(rod(end, tip, _HEAD_M, _COLOUR), shape="cone"))
    return solids
