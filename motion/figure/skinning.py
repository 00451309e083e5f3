"""Linear blend skinning of a body to a pose. The browser turns the bones by the same rules."""

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, unit
from motion.figure.model import Bone, Curls, Follows, Model
from motion.simulator.segments import SEGMENT_INDEX, Posed


def skinned(model: Model, posed: Posed, frame: int) -> tuple[Floats, Floats]:
    """The positions and unit normals of the model's vertices in one frame."""
    matrices = (_placed(model.bones, posed, frame) @ model.inverse_binds)[:, :3]
    blended = np.einsum("vk,vkij->vij", model.weights, matrices[model.joints])
    turns, shifts = blended[..., :3], blended[..., 3]
    normals = np.einsum("vij,vj->vi", turns, model.normals)
    normals /= np.abs(normals).max()  # The matrices also scale stored units down to metres.
    return np.einsum("vij,vj->vi", turns, model.positions) + shifts, unit(normals)


def _placed(bones: list[Bone], posed: Posed, frame: int) -> Floats:
    """Each bone's matrix in the world. The segments come first, and parents before children."""
    rotations = posed.rotations[frame]
    world = np.tile(np.eye(4), (len(bones), 1, 1))
    world[: len(rotations), :3, :3] = rotations
    world[: len(rotations), :3, 3] = posed.origins[frame]
    turns = []
    for bone in bones[len(rotations) :]:
        if bone.follows and bone.parent is not None:
            followed = rotations[SEGMENT_INDEX[bone.follows.bone]]
            turns.append(_following(bone.follows, rotations[bone.parent].T @ followed))
        elif bone.curls:
            turns.append(_curled(bone.curls, posed.curl[frame, bone.curls.hand]))
    for k, turn in enumerate(Rotation.from_quat(turns).as_matrix(), start=len(rotations)):
        world[k, :3, :3], world[k, :3, 3] = turn, bones[k].translation
        world[k] = world[bones[k].parent] @ world[k]
    return world


def _following(rule: Follows, relative: Floats) -> Floats:
    turn = Rotation.from_matrix(relative).as_quat()
    turn *= np.copysign(rule.keep, turn @ rule.centre)
    turn /= max(float(np.linalg.norm(turn)), 1e-9)
    return np.asarray((1 - rule.share) * np.array(rule.rest) + rule.share * turn)


def _curled(rule: Curls, curl: float) -> Floats:
    return np.array([np.interp(curl, rule.at, part) for part in zip(*rule.turns, strict=True)])
