"""What a lifted skeleton is judged by in training: its bones, and the angles between them."""

import numpy as np

from benchmarks.lifting.examples import Examples
from motion.arrays import Floats, Ints
from motion.kinematics.lifting import features
from motion.kinematics.lifting.bones import HALVES, MIRROR, NAMES, PARENTS
from motion.recording import SIDES

# From, to, and the weight of a metre's error. A name with no side is the middle of both.
_OWN = {
    "thigh": ("hip", "knee", 3.5),
    "shin": ("knee", "ankle", 3),
    "leg": ("hip", "ankle", 1),
    "arm": ("shoulder", "elbow", 4),
    "forearm": ("elbow", "wrist", 3),
    "hand": ("wrist", "hand", 0.7),
    "heel": ("ankle", "heel", 1),
    "sole": ("heel", "foot", 2),
}
_BONES = {
    **{f"{s}_{n}": (f"{s}_{a}", f"{s}_{b}", w) for s in SIDES for n, (a, b, w) in _OWN.items()},
    "trunk": ("hip", "shoulder", 6),
    "hips": ("left_hip", "right_hip", 6),
    "shoulders": ("left_shoulder", "right_shoulder", 7),
    "ankles": ("left_ankle", "right_ankle", 3),
    "knees": ("left_knee", "right_knee", 1),
    "ears": ("left_ear", "right_ear", 4),
    "neck": ("shoulder", "ear", 3),
    "face": ("ear", "nose", 4),
}
_ANGLES = [
    [list(_BONES).index(name if name in _BONES else f"{side}_{name}") for name in pair]
    for side in SIDES
    for pair in (("thigh", "shin"), ("trunk", "thigh"), ("arm", "forearm"), ("trunk", "arm"))
]
_PER_RADIAN, _PER_VERTICAL = 1.0, 1.5


def _point(name: str) -> Floats:
    picked = np.array([name in (one, one.partition("_")[2]) for one in NAMES], dtype=np.float32)
    return np.asarray(picked / picked.sum())


_SPANS = np.array([_point(end) - _point(start) for start, end, _ in _BONES.values()])
_WEIGHTS = np.array([weight for *_, weight in _BONES.values()], dtype=np.float32)
_FIRST, _SECOND = np.eye(len(_BONES), dtype=np.float32)[np.transpose(_ANGLES)]
# Joint by joint: whether the first hangs from the second.
_BELOW = np.eye(len(PARENTS), dtype=np.float32)
for _joint, _parent in list(enumerate(PARENTS))[1:]:
    _BELOW[_joint] += _BELOW[_parent]


def loss_of(examples: Examples, outputs: Floats, rows: Ints) -> tuple[float, Floats]:
    start, nearness, true, vertical, weights = (one[rows] for one in examples[1:])
    halves = features.halves_from(outputs, start, nearness)
    value, pull = _of_joints(features.joined(halves).astype(np.float32), true, weights)
    pull[:, -1] /= 2
    pull = pull[:, HALVES] * MIRROR.astype(np.float32)
    # Back through `halves_from`.
    slope, nearness = np.empty_like(outputs), nearness[:, None, None]
    scale = 1 + outputs[..., features.SCALE].mean(axis=1)[:, None, None]
    slope[..., features.SHIFTS] = pull[..., :2] * (scale - halves[..., 2] * nearness)[..., None]
    flat = start[..., :2] + outputs[..., features.SHIFTS]
    sideways = pull[..., 0] * flat[..., 0] + pull[..., 1] * flat[..., 1]
    slope[..., features.DEPTHS] = scale * (pull[..., 2] - sideways * nearness) @ _BELOW
    slope[..., features.SCALE] = np.einsum("nhja,nhja->n", pull, halves)[:, None] / scale[:, 0] / 2
    off = features.vertical_from(outputs) - vertical
    size = np.linalg.norm(off, axis=2, keepdims=True) + 1e-3
    slope[..., features.VERTICAL] = _PER_VERTICAL * off / size * MIRROR[:, 0] / 2
    # A frame that the tracker got wildly wrong must not outweigh the rest.
    sizes = np.sqrt(np.einsum("nhk,nhk->n", slope, slope))
    slope /= np.maximum(sizes / (2 * np.median(sizes)), 1)[:, None, None]
    return value + _PER_VERTICAL * float(size.mean()), slope


def _of_joints(found: Floats, true: Floats, weights: Floats) -> tuple[float, Floats]:
    """Inside, arrays are xyz by bone by row."""
    bones, wanted = (_SPANS @ np.ascontiguousarray(one.T) for one in (found, true))
    counts = np.exp((_SPANS != 0) @ np.log(weights.T + 1e-9) / 2)
    size = np.sqrt(((bones - wanted) ** 2).sum(axis=0) + 1e-5)
    pull = _WEIGHTS[:, None] * counts / size * (bones - wanted)
    angle, by_first, by_second = _angles(bones)
    off = angle - _angles(wanted)[0]
    share = _PER_RADIAN * np.minimum(_FIRST @ counts, _SECOND @ counts)
    push = share * off / np.hypot(off, 0.01)
    pull += _FIRST.T @ (push * by_first) + _SECOND.T @ (push * by_second)
    value = (_WEIGHTS @ (counts * size)).mean() + (share * np.hypot(off, 0.01)).sum(axis=0).mean()
    return float(value), (_SPANS.T @ pull).T


def _angles(bones: Floats) -> tuple[Floats, Floats, Floats]:
    """And their gradients by each of the two bones."""
    sizes = np.sqrt((bones * bones).sum(axis=0)).clip(min=0.05)
    a, b = _FIRST @ (bones / sizes), _SECOND @ (bones / sizes)
    cos = (a * b).sum(axis=0).clip(-1, 1)
    sin = np.sqrt(1 - cos * cos).clip(min=0.03)
    by_first, by_second = (cos * a - b) / (_FIRST @ sizes), (cos * b - a) / (_SECOND @ sizes)
    return np.arccos(cos), by_first / sin, by_second / sin
