"""The body as spheres along its segments, and distances to props. Both are rough, and quick."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from motion.arrays import Floats
from motion.figure.scene import Solid
from motion.simulator.segments import SEGMENT_INDEX, SEGMENTS, Posed

# Rows of spheres from a segment's origin: the first (x, y, z, radius), the last, and how many.
_Row = tuple[tuple[float, float, float, float], tuple[float, float, float, float], int]
_CENTRAL: dict[str, list[_Row]] = {
    "pelvis": [((-0.08, 0.01, -0.005, 0.1), (0.08, 0.01, -0.005, 0.1), 3)],
    "lumbar": [((-0.045, 0.06, 0.015, 0.11), (0.045, 0.06, 0.015, 0.11), 2)],
    "chest": [
        ((-0.04, 0.04, 0.01, 0.115), (0.04, 0.04, 0.01, 0.115), 2),
        ((-0.045, 0.16, 0, 0.11), (0.045, 0.16, 0, 0.11), 2),
    ],
    "neck": [((0, 0.04, 0, 0.05), (0, 0.04, 0, 0.05), 1)],
    "head": [((0, 0.08, 0, 0.088), (0, 0, 0.035, 0.06), 2)],
}
_LEFT: dict[str, list[_Row]] = {
    "upper_arm": [((0, -0.01, 0, 0.052), (0, -0.29, 0, 0.038), 5)],
    "forearm": [((0, -0.06, 0, 0.038), (0, -0.25, 0, 0.024), 4)],
    "hand": [((0, -0.06, 0, 0.02), (0, -0.1, 0, 0.018), 2)],
    "thigh": [((0, -0.1, 0, 0.085), (0, -0.42, 0, 0.055), 5)],
    "shin": [((0, -0.1, -0.012, 0.058), (0, -0.37, 0, 0.036), 4)],
    "foot": [((0, -0.042, -0.027, 0.038), (0.005, -0.045, 0.09, 0.035), 3)],
    "toes": [((0, 0, 0.035, 0.025), (0, 0, 0.035, 0.025), 1)],
}
_ROWS = _CENTRAL | {f"{s}_{name}": rows for s in ("left", "right") for name, rows in _LEFT.items()}
_SPHERES = [
    (name, sphere * (-1 if name.startswith("right") else 1, 1, 1, 1))
    for name, rows in _ROWS.items()
    for first, last, count in rows
    for sphere in np.linspace(first, last, count)
]
OWNERS = np.array([name for name, _ in _SPHERES])
RADII = np.array([sphere[3] for _, sphere in _SPHERES])
_OFFSETS = np.array([sphere[:3] for _, sphere in _SPHERES])
_INDICES = [SEGMENT_INDEX[name] for name in OWNERS]

TRUNK = ("pelvis", "lumbar", "chest")
ARM, LEG = ("upper_arm", "forearm", "hand"), ("thigh", "shin", "foot", "toes")


def among(*names: str) -> NDArray[np.bool_]:
    """Which spheres belong to these segments. A limb's name with no side stands for both."""
    wanted = [one for one in SEGMENTS if one in names or one.partition("_")[2] in names]
    return np.isin(OWNERS, wanted)


def centres_of(posed: Posed) -> Floats:
    """Frames by spheres by xyz."""
    turned = np.einsum("fsij,sj->fsi", posed.rotations[:, _INDICES], _OFFSETS)
    return np.asarray(posed.origins[:, _INDICES] + turned)


def bounds_of(posed: Posed, *names: str) -> tuple[Floats, Floats]:
    """The corners of the box around those segments, or the whole body, through all frames."""
    chosen = among(*names or SEGMENTS)
    centres, radii = centres_of(posed)[:, chosen], RADII[chosen, None]
    return (centres - radii).min(axis=(0, 1)), (centres + radii).max(axis=(0, 1))


def distance_to(solid: Solid, points: Floats) -> Floats:
    """From points to a solid that is fixed in the room. It is negative inside."""
    local = (points - solid.at) @ Rotation.from_quat(solid.turn).as_matrix()
    half = np.divide(solid.size, 2)
    if solid.shape == "sphere":
        return np.asarray((np.linalg.norm(local / half, axis=-1) - 1) * half.min())
    past = np.abs(local) - half + solid.round
    if solid.shape == "cylinder":
        past = np.stack([np.hypot(local[..., 0], local[..., 2]) - half[0], past[..., 1]], axis=-1)
    outside = np.linalg.norm(np.maximum(past, 0), axis=-1)
    return np.asarray(outside + np.minimum(past.max(axis=-1), 0) - solid.round)


def is_hidden(points: Floats, toward: Floats, solids: Sequence[Solid]) -> NDArray[np.bool_]:
    """Whether a solid's box lies between each point and a distant eye in that direction."""
    if not solids:
        return np.zeros(len(points), bool)
    turns = Rotation.from_quat([solid.turn for solid in solids]).as_matrix()
    local = np.einsum("psi,sij->psj", points[:, None] - [solid.at for solid in solids], turns)
    half, along = np.array([solid.size for solid in solids]) / 2, toward @ turns + 1e-9
    near, far = (-half - local) / along, (half - local) / along
    enters, leaves = np.minimum(near, far).max(axis=-1), np.maximum(near, far).min(axis=-1)
    return np.asarray(((enters < leaves) & (enters > 0)).any(axis=1))


def corners_of(solid: Solid) -> Floats:
    signs = np.array(np.meshgrid(*[(-0.5, 0.5)] * 3)).reshape(3, -1).T
    return np.asarray(Rotation.from_quat(solid.turn).apply(signs * solid.size) + solid.at)
