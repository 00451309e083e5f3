"""Linear blend skinning of a body to a pose. The browser turns the bones by the same rules."""

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, unit
from motion.figure.model import Bone, Curls, Follows, Model
from motion.simulator.segments import NEUTRAL, SEGMENT_INDEX, Posed, joints_of


def neutral_pose() -> Posed:
    origins, rotations = NEUTRAL[None], np.tile(np.eye(3), (1, len(NEUTRAL), 1, 1))
    return Posed(joints_of(origins, rotations), origins, rotations, np.zeros((1, 2)))


def skinned(
    model: Model, posed: Posed, frame: int, stretch: Floats | float = 1
) -> tuple[Floats, Floats]:
    """The positions and unit normals of the model's vertices in one frame.

    `stretch` is segments by xyz, and scales each along its own axes.
    """
    matrices = (_placed(model.bones, posed, frame, stretch) @ model.inverse_binds)[:, :3]
    blended = (model.blend @ matrices.reshape(-1, 12)).reshape(-1, 3, 4)
    turns, shifts = blended[..., :3], blended[..., 3]
    normals = np.einsum("vij,vj->vi", turns, model.normals)
    normals /= np.abs(normals).max()  # The matrices also scale stored units down to metres.
    return np.einsum("vij,vj->vi", turns, model.positions) + shifts, unit(normals)


def _placed(bones: list[Bone], posed: Posed, frame: int, stretch: Floats | float) -> Floats:
    """Each bone's matrix in the world. The segments come first, and parents before children."""
    turns = list(Rotation.from_matrix(posed.rotations[frame]).as_quat())
    for bone in bones[len(turns) :]:
        parent = turns[bone.parent or 0]
        if bone.follows:
            followed = turns[SEGMENT_INDEX[bone.follows.bone]]
            turns.append(_times(parent, _following(bone.follows, parent, followed)))
        elif bone.curls:
            turns.append(_times(parent, _curled(bone.curls, posed.curl[frame, bone.curls.hand])))
    world = np.tile(np.eye(4), (len(bones), 1, 1))
    world[:, :3, :3] = Rotation.from_quat(turns).as_matrix()
    world[: len(SEGMENT_INDEX), :3, :3] *= np.atleast_2d(stretch)[:, None]
    for k, bone in enumerate(bones):
        if bone.parent is None:
            world[k, :3, 3] = posed.origins[frame, k]
        else:
            world[k, :, 3] = world[bone.parent] @ (*bone.translation, 1)
    return world


def _times(a: Floats, b: Floats) -> Floats:
    """The product of quaternions, which need not be of unit length."""
    x, y, z, w = a
    return np.asarray(np.array(((w, -z, y, x), (z, w, -x, y), (-y, x, w, z), (-x, -y, -z, w))) @ b)


def _following(rule: Follows, parent: Floats, followed: Floats) -> Floats:
    turn = _times(parent * (-1, -1, -1, 1), _times(followed, np.array(rule.offset)))
    turn *= np.copysign(rule.keep, turn @ rule.centre)
    turn /= max(float(np.linalg.norm(turn)), 1e-9)
    return np.asarray((1 - rule.share) * np.array(rule.rest) + rule.share * turn)


def _curled(rule: Curls, curl: float) -> Floats:
    return np.array([np.interp(curl, rule.at, part) for part in zip(*rule.turns, strict=True)])
