"""The bones of the file: the segments, helpers that keep joints round, and the fingers."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, length, ramp, unit
from motion.figure.model import Bone, Curls, Follows, Quaternion
from motion.figure.modelling.fitting import BONES, FINGERS, SIDES, Fitted
from motion.figure.modelling.surface import Surface, eased
from motion.simulator.segments import SEGMENT_INDEX, SEGMENTS


class _Joint(NamedTuple):
    """Blending two bones far apart collapses a limb, so weight passes through `steps` - 1 helpers.

    `centre` is the middle of the left side's range, as a rotation vector in degrees. Only the
    share `helped` goes by the helpers: a seat flattens as the hip bends.
    """

    parent: str
    child: str
    steps: int
    centre: tuple[float, float, float]
    twist: bool = False
    helped: float = 1


_JOINTS = (
    _Joint("upper_arm", "forearm", 3, (-70, 0, 0)),
    _Joint("forearm", "hand", 3, (0, 0, 0), twist=True),
    _Joint("pelvis", "thigh", 2, (-50, 0, 10), helped=0.45),
    _Joint("thigh", "shin", 3, (70, 0, 0)),
)

_STILL, _WHOLE, _TWIST = (0, 0, 0, 1), (1, 1, 1, 1), (0, 1, 0, 1)

_CURLS = (0, 0.25, 0.7, 1)
# At each curl: how far a finger's three joints bend, in degrees.
_BENDS = ((0, 0, 0), (16, 26, 14), (52, 68, 42), (84, 98, 58))
# The left hand's grip, from the wrist, and how far from it a finger's bones lie on a 3 cm bar.
_GRIP, _WRAP_M = complex(-0.09, -0.032), 0.026
# At each curl: where the left thumb's three bones point.
_THUMB = (
    ((-0.1, -0.7, 0.7), (0.05, -0.85, 0.5), (0.05, -0.85, 0.5)),
    ((-0.4, -0.72, 0.55), (-0.25, -0.92, 0.3), (-0.25, -0.95, 0.15)),
    ((-0.7, -0.55, 0.45), (-0.75, -0.65, 0.0), (-0.35, -0.75, -0.55)),
    ((-0.6, -0.65, 0.45), (-0.55, -0.8, -0.1), (-0.15, -0.55, -0.8)),
)


def rigged(body: Fitted, surface: Surface) -> tuple[list[Bone], Floats]:
    """The bones in the bind pose, and each vertex's weight on each."""
    bones = [
        Bone(name, None, _vector(origin), _quaternion(Rotation.from_matrix(turn)), {name: 1})
        for name, origin, turn in zip(SEGMENTS, body.origins, body.rotations, strict=True)
    ]
    for side in SIDES:
        for finger in FINGERS:
            bones += _finger(body, side, finger, len(bones))
    weights = dict(zip(BONES, surface.weights.T.copy(), strict=True))
    for side in SIDES:
        for joint in _JOINTS:
            parent = joint.parent if joint.parent in SEGMENTS else f"{side}_{joint.parent}"
            child = f"{side}_{joint.child}"
            helpers = _helpers(body, joint, parent, child, SIDES[side])
            bones += helpers
            chain = [parent, *(helper.name for helper in helpers)]
            if joint.twist:
                height = body.to_neutral(parent, surface.points)[:, 1]
                _spread(weights, chain, weights[parent], eased(height, 1.13, 0.86))
                continue
            _bridge(weights, [*chain, child], joint.helped)
        bones += _shoulder(body, surface, side, weights, len(bones))
    return bones, np.stack([weights[bone.name] for bone in bones], axis=1)


def _shoulder(
    body: Fitted, surface: Surface, side: str, weights: dict[str, Floats], first: int
) -> list[Bone]:
    """The shoulder swings with the arm but hardly twists, so the twist builds up to the elbow."""
    clavicle, arm = f"{side}_clavicle", f"{side}_upper_arm"
    k = SEGMENT_INDEX[arm]
    bind = _quaternion(Rotation.from_matrix(body.rotations[k]))
    centre = _quaternion(Rotation.from_euler("y", -35 * SIDES[side], degrees=True))
    rules = [Follows(clavicle, centre, _TWIST, _STILL, s, bind) for s in (0.85, 0.57, 0.3)]
    twists = [
        Bone(f"{arm}_twist_{n}", k, (0, 0, 0), _STILL, {arm: 1}, rule)
        for n, rule in enumerate(rules, start=1)
    ]
    rule = Follows(clavicle, _STILL, _WHOLE, _STILL, 0.5, bind)
    swing = Bone(f"{arm}_swing", first, (0, 0, 0), _STILL, {clavicle: 0.5, arm: 0.5}, rule)

    # The armpit hangs between the arm and the ribs, not from the collarbone.
    taken = weights["chest"] * eased(weights[arm], 0, 0.25)
    weights["chest"] = weights["chest"] - taken
    weights[clavicle] = weights[clavicle] + taken
    # The helper keeps the top of the shoulder round. Under the arm it would make a wing.
    points = body.to_neutral(arm, surface.points)
    _bridge(weights, [clavicle, swing.name, arm], eased(points[:, 0] * SIDES[side], 0.11, 0.19))
    down = ramp(points[:, 1], 1.35, 1.16)
    _spread(weights, [*(bone.name for bone in twists), arm], weights[arm], down)
    return [*twists, swing]


def _bridge(weights: dict[str, Floats], chain: list[str], helped: Floats | float) -> None:
    """Moves a share of the weight that the chain's ends blend onto the helpers between them."""
    first, last = weights[chain[0]], weights[chain[-1]]
    _spread(weights, chain, (first + last) * helped, last / np.maximum(first + last, 1e-9))
    weights[chain[0]] += first * (1 - helped)
    weights[chain[-1]] += last * (1 - helped)


def _spread(weights: dict[str, Floats], chain: list[str], total: Floats, along: Floats) -> None:
    for k, name in enumerate(chain):
        weights[name] = total * np.maximum(1 - np.abs(along * (len(chain) - 1) - k), 0)


def _helpers(body: Fitted, joint: _Joint, parent: str, child: str, sign: int) -> list[Bone]:
    a, b = SEGMENT_INDEX[parent], SEGMENT_INDEX[child]
    pivot = _vector((body.origins[b] - body.origins[a]) @ body.rotations[a])
    rest = _quaternion(Rotation.from_matrix(body.rotations[a].T @ body.rotations[b]))
    centre = Rotation.from_rotvec(np.multiply(joint.centre, (1, sign, sign)), degrees=True)
    keep = _TWIST if joint.twist else _WHOLE
    helpers = []
    for step in range(1, joint.steps + joint.twist):
        share = round(step / joint.steps, 4)
        counts = {parent: 1.0} if joint.twist else {parent: round(1 - share, 4), child: share}
        follows = Follows(child, _quaternion(centre), keep, rest, share)
        helpers.append(Bone(f"{child}_helper_{step}", a, pivot, rest, counts, follows))
    return helpers


def _finger(body: Fitted, side: str, finger: str, first: int) -> list[Bone]:
    hand = SEGMENT_INDEX[f"{side}_hand"]
    names = [f"{side[0]}-finger-{FINGERS.index(finger) + 1}-{k}" for k in (1, 2, 3, 4)]
    joints = (np.array([body.joint(n) for n in names]) - body.origins[hand]) @ body.rotations[hand]
    steps = np.diff(joints, axis=0, prepend=np.zeros((1, 3)))
    if finger == "thumb":
        aims = np.array(_THUMB)
    else:
        bent = np.radians(np.cumsum(_BENDS, axis=1))
        bent[_CURLS.index(0.7)] = _wrapped(joints * (SIDES[side], 1, 1))
        # The fingers close up as they bend.
        inward = -joints[0, 2] * np.array((0.5, 2, 1.2, 1.2))[:, None] * np.ones(3)
        aims = np.stack((-np.sin(bent), -np.cos(bent), inward), axis=2)
    aims = unit(aims * (SIDES[side], 1, 1))
    bones, carried = [], Rotation.identity(len(_CURLS))
    for k in range(3):
        wanted = carried.inv().apply(aims[:, k])
        turns = Rotation.concatenate([Rotation.align_vectors(w, steps[k + 1])[0] for w in wanted])
        carried = carried * turns
        curls = Curls(list(SIDES).index(side), _CURLS, tuple(_quaternion(t) for t in turns))
        name, parent = f"{side}_{finger}_{k + 1}", first + k - 1 if k else hand
        counts = {SEGMENTS[hand]: 1.0}
        bones.append(Bone(name, parent, _vector(steps[k]), _STILL, counts, curls=curls))
    return bones


def _wrapped(joints: Floats) -> Floats:
    """How far each of a finger's bones turns from straight, to lie around the grip."""
    at, angles = complex(joints[0, 1], joints[0, 0]), []
    for bone in length(np.diff(joints, axis=0)):
        away = abs(_GRIP - at)
        clear = np.arccos(np.clip((away**2 + bone**2 - _WRAP_M**2) / (2 * away * bone), -1, 1))
        angles.append(np.angle(at - _GRIP) % (2 * np.pi) - clear)
        at -= bone * np.exp(1j * angles[-1])
    return np.array(angles)


def _vector(values: Floats) -> tuple[float, float, float]:
    x, y, z = np.round(values, 5).tolist()
    return x, y, z


def _quaternion(rotation: Rotation) -> Quaternion:
    x, y, z, w = np.round(rotation.as_quat(canonical=True), 5).tolist()
    return x, y, z, w
