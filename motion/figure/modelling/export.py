"""Writes a rigged surface as quantised binary glTF."""

import msgspec
import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, Ints, unit
from motion.figure.gltf import Json, Writer
from motion.figure.model import Bone
from motion.figure.modelling.surface import Surface

_UNIT_M = 1 / 4096
_COPYRIGHT = "Made from MakeHuman's data, by the MakeHuman team, under CC0 1.0"


def exported(surface: Surface, bones: list[Bone], weights: Floats) -> bytes:
    writer = Writer()
    positions = np.rint(surface.points / _UNIT_M).astype("<i2")
    joints, shares = _strongest(weights)
    bounds = {"min": positions.min(axis=0).tolist(), "max": positions.max(axis=0).tolist()}
    normals = np.rint(unit(surface.normals) * 127).astype("i1")
    attributes = {
        "POSITION": writer.add(positions, **bounds),
        "NORMAL": writer.add(normals, normalized=True),
        "_PAINT": writer.add(np.rint(surface.paint * 255).astype("u1"), normalized=True),
        "JOINTS_0": writer.add(joints.astype("u1")),
        "WEIGHTS_0": writer.add(shares.astype("u1"), normalized=True),
    }
    indices = writer.add(surface.triangles.reshape(-1, 1).astype("<u2"))
    binds = _inverse_binds(bones).transpose(0, 2, 1).reshape(-1, 16).astype("<f4")
    count = len(bones)
    segments = [k for k, bone in enumerate(bones) if bone.parent is None]
    return writer.packed(
        {
            "asset": {"version": "2.0", "copyright": _COPYRIGHT},
            "extensionsUsed": ["KHR_mesh_quantization"],
            "extensionsRequired": ["KHR_mesh_quantization"],
            "scene": 0,
            "scenes": [{"nodes": [count, count + 1]}],
            "nodes": [
                *(_node(bones, k) for k in range(count)),
                {"name": "skeleton", "children": segments},
                {"name": "figure", "mesh": 0, "skin": 0},
            ],
            "meshes": [{"primitives": [{"attributes": attributes, "indices": indices}]}],
            "skins": [{"joints": list(range(count)), "inverseBindMatrices": writer.add(binds)}],
        }
    )


def _strongest(weights: Floats) -> tuple[Ints, Ints]:
    """Each vertex's four strongest bones, and their weights as bytes that add up to 255."""
    order = np.argsort(-weights, axis=1, kind="stable")[:, :5]
    top = np.take_along_axis(weights, order, axis=1)
    # Less the fifth, a bone's weight fades out before the bone is dropped.
    top = top[:, :4] - top[:, 4:]
    steps = np.rint(np.cumsum(top, axis=1) / top.sum(axis=1, keepdims=True) * 85).astype(int)
    shares = 3 * np.diff(steps, axis=1, prepend=0)
    return np.where(shares > 0, order[:, :4], 0), shares


def _inverse_binds(bones: list[Bone]) -> Floats:
    world = np.tile(np.eye(4), (len(bones), 1, 1))
    for k, bone in enumerate(bones):
        world[k, :3, :3] = Rotation.from_quat(bone.rotation).as_matrix()
        world[k, :3, 3] = bone.translation
        if bone.parent is not None:
            world[k] = world[bone.parent] @ world[k]
    return np.asarray(np.linalg.inv(world).round(6) * (_UNIT_M, _UNIT_M, _UNIT_M, 1))


def _node(bones: list[Bone], k: int) -> Json:
    fields = msgspec.to_builtins(bones[k])
    node = {name: fields[name] for name in ("name", "translation", "rotation")}
    node["extras"] = {name: fields[name] for name in ("counts", "follows", "curls") if fields[name]}
    children = [child for child, bone in enumerate(bones) if bone.parent == k]
    return node | {"children": children} if children else node
