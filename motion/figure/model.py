"""A body of the figure, read from its file. docs/figure.md describes the file."""

import gzip
import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import msgspec
import numpy as np
from scipy.sparse import csr_array

from motion.arrays import Floats, Ints, unit
from motion.figure import gltf
from motion.figure.looks import BODIES, MARK, MARK_SHARE, SKINS

FOLDER = Path(__file__).parent / "bodies"

Quaternion = tuple[float, float, float, float]


class Follows(msgspec.Struct, frozen=True):
    """A helper bone turns a `share` of the way from `rest` to the segment `bone` times `offset`.

    All turns are relative to the helper's parent. `centre` is the middle of the joint's range, and
    settles which way round a half turn goes. `keep` masks the quaternion, to leave only a twist.
    """

    bone: str
    centre: Quaternion
    keep: Quaternion
    rest: Quaternion
    share: float
    offset: Quaternion = (0, 0, 0, 1)


class Curls(msgspec.Struct, frozen=True):
    """A finger bone's turns relative to its parent, `at` some curls of its hand."""

    hand: int
    at: tuple[float, ...]
    turns: tuple[Quaternion, ...]


class Bone(msgspec.Struct, frozen=True):
    """A segment, a helper or a finger bone. `counts` says which segments it is marked with."""

    name: str
    parent: int | None
    translation: tuple[float, float, float]
    rotation: Quaternion
    counts: dict[str, float]
    follows: Follows | None = None
    curls: Curls | None = None


@dataclass(frozen=True)
class Model:
    """`paint` is each vertex's sRGB colour, and the share of it that the skin tone multiplies."""

    bones: list[Bone]
    inverse_binds: Floats
    positions: Floats
    normals: Floats
    paint: Floats
    joints: Ints
    weights: Floats
    triangles: Ints

    @cached_property
    def blend(self) -> csr_array:
        """The weights, as vertices by bones."""
        vertices = np.indices(self.joints.shape)[0].ravel()
        shape = len(self.joints), len(self.bones)
        return csr_array((self.weights.ravel(), (vertices, self.joints.ravel())), shape)

    def share_of(self, segments: Collection[str]) -> Floats:
        """How much of each vertex belongs to these segments, from 0 to 1."""
        shares = np.array([sum(b.counts.get(s, 0.0) for s in set(segments)) for b in self.bones])
        return np.asarray((shares[self.joints] * self.weights).sum(axis=1))


def path_of(body: str) -> Path:
    if body not in BODIES:
        raise ValueError(f"There is no body called {body!r}. Choose from {', '.join(BODIES)}.")
    return FOLDER / f"{body}.glb.gz"


@cache
def load(body: str) -> Model:
    document, arrays = gltf.read(gzip.decompress(path_of(body).read_bytes()))
    (skin,) = document["skins"]
    (primitive,) = document["meshes"][0]["primitives"]
    attributes = {name: arrays[k] for name, k in primitive["attributes"].items()}
    nodes = [document["nodes"][k] for k in skin["joints"]]
    parents = {child: k for k, node in enumerate(nodes) for child in node.get("children", ())}
    bones = [node | node["extras"] | {"parent": parents.get(k)} for k, node in enumerate(nodes)]
    return Model(
        bones=msgspec.convert(bones, list[Bone]),
        inverse_binds=arrays[skin["inverseBindMatrices"]].reshape(-1, 4, 4).transpose(0, 2, 1),
        positions=attributes["POSITION"].astype(float),
        normals=unit(attributes["NORMAL"].astype(float)),
        paint=attributes["_PAINT"] / 255,
        joints=attributes["JOINTS_0"].astype(np.intp),
        weights=attributes["WEIGHTS_0"] / 255,
        triangles=arrays[primitive["indices"]].reshape(-1, 3).astype(np.intp),
    )


@cache
def version() -> str:
    """Changes when any body or colour does, so that it can name cached files."""
    bodies = b"".join(path_of(body).read_bytes() for body in BODIES)
    return hashlib.sha256(bodies + repr((SKINS, MARK, MARK_SHARE)).encode()).hexdigest()[:12]
