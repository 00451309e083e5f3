"""Finds what is wrong with a scene's geometry, in words that tell its author what to mend."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from motion.arrays import Floats
from motion.figure.camera import Camera
from motion.figure.draft import UP, Draft, segment_called
from motion.figure.scene import Cord, Scene, vector
from motion.figure.support import hands_wanted
from motion.figure.viewing import MOST_HIDDEN, hidden_share
from motion.figure.volumes import ARM, LEG, OWNERS, RADII, TRUNK, among, centres_of, distance_to
from motion.recording import SIDES
from motion.simulator.poses import planted_parts
from motion.simulator.surface import HEEL

# Flesh and clothes give a little, and bedding more.
_SLIDE_M, _GAP_M, _HARD_M, _SOFT_M = 0.02, 0.02, 0.022, 0.04
_TOUCHING_M = 0.004
_SOFT = ("bed", "mat", "pillow", "roll", "ball", "towel")
_LIMBS = {
    "trunk": among(*TRUNK, "neck", "head"),
    **{f"{side} arm": among(*(f"{side}_{name}" for name in ARM)) for side in SIDES},
    **{f"{side} leg": among(*(f"{side}_{name}" for name in LEG)) for side in SIDES},
}
# The top of a limb lies within the trunk.
_ROOTS = np.concatenate(
    [
        np.flatnonzero(among(f"{side}_{name}"))[:2]
        for side in SIDES
        for name in ("upper_arm", "thigh")
    ]
)


def problems_of(draft: Draft, scene: Scene) -> list[str]:
    centres = centres_of(scene.posed)
    return [
        *_sliding_feet(draft),
        *_loose_hands(draft),
        *_through_props(scene, centres),
        *_through_itself(scene, centres),
        *_out_of_sight(draft, scene, centres),
    ]


def _cm(metres: float) -> str:
    return f"{100 * metres:.1f} cm"


def _when(scene: Scene, frame: int) -> str:
    return f"{frame % (scene.last + 1) / scene.last:.0%} of the way through"


def _named(sphere: int) -> str:
    return str(OWNERS[sphere]).replace("_", " ")


def _worst(depths: Floats) -> tuple[float, int, int]:
    frame, sphere = np.unravel_index(depths.argmax(), depths.shape)
    return float(depths[frame, sphere]), int(frame), int(sphere)


def _sliding_feet(draft: Draft) -> Iterator[str]:
    """A planted foot may roll on its heel or its toes, and may step if it leaves the ground."""
    exercise, side = draft.turns[0].exercise, draft.side
    frames, rise = slice(draft.length // len(draft.turns)), exercise.movement.step_cm / 100
    for part in sorted({"foot", "other_foot"} & planted_parts(exercise)):
        is_moved = exercise.movement.named & {f"{part}_forward_cm", f"{part}_out_cm"}
        if is_moved and exercise.posture != "standing":
            continue
        name = segment_called(part, side)
        heel, ball = draft.path(name, vector(HEEL)), draft.path(name.replace("foot", "toes"))
        ends = np.stack([heel[frames] - 0.03 * UP, ball[frames] - 0.025 * UP])
        height = ends[..., 1].min(axis=0) - draft.raised_m
        is_down = np.abs(height - rise * np.round(height / rise)) < _TOUCHING_M
        moves = np.linalg.norm(np.diff(ends[..., ::2], axis=1), axis=2).min(axis=0)
        # Each time on the ground is taken by itself.
        slid = np.bincount(np.cumsum(~is_down)[1:], moves * (is_down[1:] & is_down[:-1])).max()
        if slid > _SLIDE_M:
            yield f"The {name.replace('_', ' ')} is planted, but slides {_cm(slid)}."


def _loose_hands(draft: Draft) -> Iterator[str]:
    for contact in draft.contacts:
        if (gap := contact.gap_m(draft.posed)) > _GAP_M:
            yield f"The {contact.side} hand misses its place ({contact.what}) by {_cm(gap)}."
    support = draft.staging.support
    holding = sum(contact.what in (support, "rail") for contact in draft.contacts)
    if not holding and hands_wanted(draft) and not draft.setting.limits:
        yield f"No hand can stay on the {support}: the body moves too far from where it can stand."


def _through_props(scene: Scene, centres: Floats) -> Iterator[str]:
    depths = {"floor": RADII - centres[..., 1]}
    for solid in scene.solids:
        if not solid.on and solid.prop != "band":
            depth = RADII - distance_to(solid, centres)
            depths[solid.prop] = np.maximum(depth, depths.get(solid.prop, depth))
    for cord in scene.cords:
        if cord.prop in ("stick", "band", "strap", "towel", "pulley"):
            depth = _cord_depth(scene, cord, centres)
            depths[cord.prop] = np.maximum(depth, depths.get(cord.prop, depth))
    for prop, depth in depths.items():
        worst, frame, sphere = _worst(depth)
        if worst > (_SOFT_M if prop in (*_SOFT, "band", "strap") else _HARD_M):
            yield f"The {_named(sphere)} is {_cm(worst)} into the {prop}, {_when(scene, frame)}."


def _cord_depth(scene: Scene, cord: Cord, centres: Floats) -> Floats:
    start, end = (one.path(scene.posed)[:, None] for one in (cord.start, cord.end))
    length = np.maximum(np.linalg.norm(end - start, axis=-1), 1e-6)
    along = (end - start) / length[..., None]
    nearest = np.clip(
        ((centres - start) * along).sum(axis=-1), -cord.overhang, length + cord.overhang
    )
    away = np.linalg.norm(centres - start - nearest[..., None] * along, axis=-1)
    carriers = among("hand", *(one.on for one in (cord.start, cord.end) if one.on))
    return np.where(carriers, -1, RADII + cord.radius - away)


def _through_itself(scene: Scene, centres: Floats) -> Iterator[str]:
    for one, other in combinations(_LIMBS, 2):
        a, b = _free(_LIMBS[one], other), _free(_LIMBS[other], one)
        apart = np.linalg.norm(centres[:, a, None] - centres[:, None, b], axis=-1)
        depths = (RADII[a, None] + RADII[b] - apart).reshape(len(centres), -1)
        worst, frame, pair = _worst(depths)
        if worst > _SOFT_M:
            first, second = _named(a[pair // len(b)]), _named(b[pair % len(b)])
            yield f"The {second} is {_cm(worst)} into the {first}, {_when(scene, frame)}."


def _free(limb: NDArray[np.bool_], against: str) -> NDArray[np.int_]:
    spheres = np.flatnonzero(limb)
    return np.setdiff1d(spheres, _ROOTS) if against == "trunk" else spheres


def _out_of_sight(draft: Draft, scene: Scene, centres: Floats) -> Iterator[str]:
    view = scene.view
    if (hidden := hidden_share(draft, scene.marked, view.yaw_deg, view.pitch_deg)) > MOST_HIDDEN:
        yield f"Furniture hides {hidden:.0%} of the working part or the head. Try another yaw_deg."
    camera = Camera.framing(view.yaw_deg, view.pitch_deg, view.centre, view.size, 1)
    seen = (centres - camera.eye) @ camera.axes().T
    half = -seen[..., 2] * np.tan(np.radians(camera.fov_deg / 2))
    worst, frame, sphere = _worst(np.abs(seen[..., :2]).max(axis=-1) + RADII - half)
    if worst > 0:
        yield f"The {_named(sphere)} is {_cm(worst)} out of the frame, {_when(scene, frame)}."
