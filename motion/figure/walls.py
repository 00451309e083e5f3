"""Walls and a doorway, placed where the body touches them."""

import numpy as np

from motion.arrays import Floats
from motion.figure import furniture
from motion.figure.draft import AHEAD, LEFT, UP, Draft, only, outward
from motion.figure.furniture import box, placed
from motion.figure.scene import Solid
from motion.figure.volumes import LEG, TRUNK, bounds_of
from motion.recording import SIDES


def _add_wall(draft: Draft, at: Floats, facing_deg: float) -> None:
    height = max(1.9, bounds_of(draft.posed)[1][1] + 0.15)
    draft.add("wall", placed(furniture.wall(0.85, height), at, facing_deg))


def wall_ahead(draft: Draft) -> None:
    """Where the movement puts the hands."""
    _add_wall(draft, bounds_of(draft.posed)[1][2] * AHEAD, 180)


def hands_on_wall(draft: Draft) -> None:
    """For a movement that leaves the arms alone."""
    shoulders = np.concatenate([draft.path(f"{side}_upper_arm") for side in SIDES])
    z = max(shoulders[:, 2].min() + 0.46, bounds_of(draft.posed, *LEG, "head")[1][2] + 0.03)
    for side in SIDES:
        if draft.is_free(side) and side not in draft.setting.spared:
            palm = np.array((0.21 * outward(side), shoulders[:, 1].mean() - 0.03, z))
            elbow = np.array((0.4 * outward(side), -1, 0))
            draft.put(side, "wall", palm, AHEAD, UP, curl=0, elbow=elbow)
    _add_wall(draft, z * AHEAD, 180)


def wall_behind(draft: Draft) -> None:
    """At the back, or behind the chair if there is one."""
    chairs = [
        p.at[2] - p.size[2] / 2 for p in draft.pieces if isinstance(p, Solid) and p.prop == "chair"
    ]
    _add_wall(draft, min([bounds_of(draft.posed, *TRUNK, "head")[0][2], *chairs]) * AHEAD, 0)


def wall_beside(draft: Draft) -> None:
    """On the working side, a folded towel's thickness from the wrist."""
    furthest = (np.array(bounds_of(draft.posed))[:, 0] * draft.out).max() + 0.01
    _add_wall(draft, furthest * draft.out * LEFT + 0.1 * AHEAD, -90 * draft.out)
    wrist = draft.path("hand")[draft.top]
    x = (wrist[0] + 0.024 * draft.out, furthest * draft.out)
    pad = box(
        x,
        (wrist[1] - 0.07, wrist[1] + 0.07),
        (wrist[2] - 0.08, wrist[2] + 0.08),
        furniture.SKY,
        0.015,
    )
    draft.add("towel", [pad])


def doorway(draft: Draft) -> None:
    """Its frame is at the forearms."""
    forearm = draft.path("forearm", (0, -0.12, 0))[draft.top]
    z = bounds_of(only(draft.posed, draft.top), "forearm", "hand")[1][2]
    frame = furniture.doorway(2 * abs(forearm[0]) - 0.1)
    draft.add("doorway", placed(frame, z * AHEAD, 180))
