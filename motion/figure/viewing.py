"""Chooses the view: where the movement reads best, and no furniture hides the working part."""

from collections.abc import Sequence

import numpy as np

from motion.arrays import Floats, unit
from motion.figure.draft import Draft
from motion.figure.scene import Cord, Piece, Solid, View, vector
from motion.figure.volumes import RADII, among, centres_of, corners_of, is_hidden
from motion.simulator.segments import Posed

# Yaw toward the working side, and pitch, by posture and by the side that the camera needs.
_UPRIGHT = {"front": (22, 8), "side": (68, 8)}
_USUAL = {
    "table": {"front": (28, 16), "side": (62, 16)},
    "supine": {"front": (38, 38), "side": (76, 20)},
    "prone": {"front": (62, 34), "side": (98, 20)},
    "all-fours": {"front": (45, 20), "side": (80, 12)},
    "side-lying": {"front": (8, 20), "side": (8, 28)},
}
_TURNS_DEG = (0, 10, -10, 20, -20, 30, -30, 40, -40)
# From here, the face of a wall or a counter that the figure faces is seen, and not its back.
_PAST_THE_SIDE_DEG = 102
MOST_HIDDEN = 0.2
_MARGIN_M, _STAR_M = 0.05, 0.1


def axes_of(yaw_deg: float, pitch_deg: float) -> Floats:
    """The camera's right, its up, and the direction toward it."""
    yaw, pitch = np.radians([yaw_deg, pitch_deg])
    right = np.array((np.cos(yaw), 0, -np.sin(yaw)))
    toward = np.array((np.sin(yaw) * np.cos(pitch), np.sin(pitch), np.cos(yaw) * np.cos(pitch)))
    return np.array([right, np.cross(toward, right), toward])


def hidden_share(draft: Draft, marked: list[str], yaw_deg: float, pitch_deg: float) -> float:
    """How much of the working part and of the head lies behind furniture, at the start and end."""
    solids = [p for p in draft.pieces if isinstance(p, Solid) and not p.on and p.prop != "band"]
    centres, toward = centres_of(draft.posed)[[0, draft.top]], axes_of(yaw_deg, pitch_deg)[2]
    surface = centres + RADII[:, None] * toward
    parts = [surface[:, among(*part)].reshape(-1, 3) for part in (marked, ["head"])]
    return max(float(is_hidden(part, toward, solids).mean()) for part in parts if len(part))


def _is_screen(piece: Piece, ahead: float) -> bool:
    """Whether it is a wall or a counter that stands across the way, past `ahead`."""
    if not isinstance(piece, Solid) or piece.prop not in ("wall", "counter"):
        return False
    corners = corners_of(piece)
    return bool(corners[:, 2].min() > ahead and corners[:, 0].min() < 0 < corners[:, 0].max())


def view_of(draft: Draft, marked: list[str], goal: Floats, arrows: list[Solid]) -> View:
    staging = draft.staging
    yaw, pitch = _USUAL.get(draft.posture, _UPRIGHT)[draft.turns[0].exercise.view]
    ahead = draft.path("pelvis")[:, 2].max()
    if yaw == _UPRIGHT["side"][0] and any(_is_screen(one, ahead) for one in draft.pieces):
        yaw = _PAST_THE_SIDE_DEG
    pitch_deg = pitch if staging.pitch_deg is None else staging.pitch_deg
    if staging.yaw_deg is None:
        yaws = [draft.out * (yaw + turn) for turn in _TURNS_DEG]
        yaw_deg: float = min(
            yaws, key=lambda one: max(hidden_share(draft, marked, one, pitch_deg), 0.05)
        )
    else:
        yaw_deg = draft.out * staging.yaw_deg
    return framed(draft, yaw_deg, pitch_deg, goal, arrows)


def framed(
    draft: Draft, yaw_deg: float, pitch_deg: float, goal: Floats, arrows: list[Solid]
) -> View:
    axes = axes_of(yaw_deg, pitch_deg)
    stars = [goal + sign * _STAR_M * axis for sign in (-1, 1) for axis in axes]
    pieces = [*draft.pieces, *arrows]
    points = np.concatenate([outline(draft.posed, pieces, axes), *stars]) @ axes.T
    low, high = points.min(axis=0), points.max(axis=0)
    return View(yaw_deg, pitch_deg, vector((low + high) / 2 @ axes), vector(high - low + _MARGIN_M))


def outline(posed: Posed, pieces: Sequence[Piece], axes: Floats) -> Floats:
    """Points that enclose the body and its props, as a camera with these axes sees them."""
    # The fingers, and whatever they hold, reach further than the spheres of a hand.
    centres, radii = centres_of(posed), (RADII + 0.08 * among("hand"))[:, None]
    points = [(centres + sign * radii * axis).reshape(-1, 3) for sign in (-1, 1) for axis in axes]
    for piece in pieces:
        if isinstance(piece, Cord):
            start, end = piece.start.path(posed), piece.end.path(posed)
            past = piece.overhang * unit(end - start + 1e-9)
            points += [start - past, end + past]
        elif not piece.on:
            points.append(corners_of(piece))
    return np.concatenate(points)
