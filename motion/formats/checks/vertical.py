"""Finds which of a file's axes points up."""

from typing import TYPE_CHECKING

import numpy as np

from motion.arrays import Floats, dot, either, length, median_of_known, unit
from motion.formats.checks.segments import Segments, mean_of

if TYPE_CHECKING:
    from motion.kinematics.postures import Posture

# By the axis that points up, the rotation that makes it +Y. Those for X and Y roll a camera.
TURNS = {
    "+Y": np.eye(3),
    "-Y": np.diag([-1.0, -1, 1]),
    "+X": np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]]),
    "-X": np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]]),
    "+Z": np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]]),
    "-Z": np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]]),
}
LYING = ("supine", "prone", "side-lying", "all-fours")
# Cameras tilt and people lean, so +Y stands unless the body is this far from it, as a cosine,
# and this near to another axis.
ASKEW, ALIGNED = 0.5, 0.75
# +Y is up if it fits the posture for this share of the time, or at the start.
UPRIGHT_SHARE, FIRST_FRAMES = 0.2, 10
# Heights above an origin on the floor: of the lowest ankle or toe, and of hips on a mat or
# a couch. No sensor that sees a whole body is as near to it as that.
SOLES_M, ON_A_MAT_M, ON_A_COUCH_M = (-0.03, 0.15), (0.04, 0.3), 1.1
# Nobody who lies down slides this far toward their feet, from legs that were this straight.
SINKING_M, LEG_M = 0.15, 0.6


def up_axis(body: Segments, posture: "Posture | None", is_webcam: bool) -> str | None:
    """None if, with no `posture` to go by, the body could as well be lying as standing."""
    if posture in LYING:
        lifting = body.forward * (1 if posture == "supine" else -1)
        if posture != "side-lying" and _shows_y_up(lifting, first=0):
            return "+Y"
        axis = _axis_of(_upper_side(body) if posture == "side-lying" else mean_of(lifting))
        # A camera above a bed sees a chest that faces it, and depth is too rough to say more.
        return "+Y" if is_webcam and axis.endswith("Z") else axis
    # Somebody who starts upright may then lie down, or fall.
    rising = _rising(body, posture)
    axis = "+Y" if _shows_y_up(rising, first=FIRST_FRAMES) else _axis_of(mean_of(rising))
    if posture:
        return axis
    if axis.endswith("Y"):
        return None if _may_lie_with_z_up(body, axis) else axis
    return _if_standing(body, axis)


def is_unshown(body: Segments) -> bool:
    """With neither trunk nor shins, only an arm that hangs at some time speaks for +Y."""
    is_hanging = body.bone("elbow", "shoulder")[..., 1] > ALIGNED
    return bool(np.isnan(_rising(body, "standing")).all() and not is_hanging.any())


def _shows_y_up(up: Floats, first: int) -> bool:
    is_along = up[length(up) > 0, 1] > ALIGNED
    return bool(
        is_along.sum() > UPRIGHT_SHARE * len(is_along) or 2 * is_along[:first].sum() > first
    )


def _axis_of(up: Floats) -> str:
    up = np.nan_to_num(unit(up))
    axis = max(TURNS, key=lambda name: float(TURNS[name][1] @ up))
    return axis if up[1] < ASKEW and TURNS[axis][1] @ up > ALIGNED else "+Y"


def _rising(body: Segments, posture: "Posture | None") -> Floats:
    """Per frame, the mean direction of the segments that are upright in this posture."""
    thighs, shins = body.bone("knee", "hip"), body.bone("ankle", "knee")
    if posture == "kneeling":
        parts = [body.trunk, body.trunk, *thighs]
    elif posture == "standing":
        # Many do these from a chair, so a thigh counts only as far as its knee is straight.
        straight = np.nan_to_num(dot(thighs, shins)).clip(min=0)[..., None]
        parts = [body.trunk, body.trunk, *(straight * thighs), *shins]
    else:
        parts = [body.trunk, body.trunk, body.trunk, *shins]
    return unit(np.nansum(parts, axis=0))


def _upper_side(body: Segments) -> Floats:
    # Somebody who changes sides has no side that is mostly on top.
    if length(right := mean_of(body.right)) < ALIGNED:
        return np.zeros(3)
    axis: Floats = np.eye(3)[np.abs(right).argmax()]
    if abs(right @ axis) < ALIGNED:
        return np.zeros(3)
    # The limbs rest on the bed, so they crowd toward it, and only a few reach up.
    joints = ("shoulder", "elbow", "wrist", "hip", "knee", "ankle")
    heights = np.concatenate([body.pair(joint) @ axis for joint in joints], axis=None)
    low, middle, high = np.nanquantile(heights, (0.02, 0.5, 0.98))
    below, above = middle - low, high - middle
    if axis[1] and below < 1.5 * above:
        return axis
    return axis if above > below else -axis


def _if_standing(body: Segments, axis: str) -> str | None:
    """A level body is stood up only if it sinks over its feet, or they are at floor level."""
    up, ankles = TURNS[axis][1], body.middle("ankle")
    hips, feet = dot(body.pelvis, up), dot(ankles, up)
    if np.isnan(hips - feet).all():
        return None
    # World landmarks move with the hips, where a squat looks like a heel slide.
    sinking_m, sliding_m = (float(np.ptp(np.nanquantile(x, (0.05, 0.95)))) for x in (hips, feet))
    if sinking_m > max(SINKING_M, 3 * sliding_m) and np.nanmax(hips - feet) > LEG_M:
        return axis
    is_on_floor = _is_on_floor(body, axis)
    is_on_mat = ON_A_MAT_M[0] < median_of_known(body.pelvis)[1] < ON_A_MAT_M[1]
    if is_on_floor != is_on_mat:
        return axis if is_on_floor else "+Y"
    return None


def _may_lie_with_z_up(body: Segments, axis: str) -> bool:
    """A body along Y, which would rest on a mat or a couch if Z were up, and else on nothing."""
    if np.isnan(body.middle("ankle")).all() or _is_on_floor(body, axis):
        return False
    heights = np.array([median_of_known(points)[2] for points in body.joints.values()])
    is_resting = ON_A_MAT_M[0] < median_of_known(body.pelvis)[2] < ON_A_COUCH_M
    return bool(is_resting and not (heights < SOLES_M[0]).any())


def _is_on_floor(body: Segments, axis: str) -> bool:
    soles = median_of_known(either(body.middle("foot"), body.middle("ankle"))) @ TURNS[axis][1]
    return bool(SOLES_M[0] < soles < SOLES_M[1])
