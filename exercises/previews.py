"""Small animated figures for lists. A page may hold only a few WebGL scenes, so these are SVG."""

from functools import lru_cache
from typing import NamedTuple

import msgspec
import numpy as np

from motion.definitions.schema import Definition
from motion.recording import JOINT_INDEX
from motion.simulator.movement import positions_at

FRAMES = 17
_TURN_DEG = {"front": 20, "side": 72}
_LIMBS = (("shoulder", "elbow", "wrist", "hand"), ("hip", "knee", "ankle", "foot"))
_LINES = (
    *(("far", [f"left_{joint}" for joint in limb]) for limb in _LIMBS),
    ("trunk", ["left_shoulder", "right_shoulder", "right_hip", "left_hip", "left_shoulder"]),
    ("head", ["head", "head"]),
    *(("near", [f"right_{joint}" for joint in limb]) for limb in _LIMBS),
)


class Line(NamedTuple):
    """Each of `frames` is the points of a polyline, in centimetres with Y down."""

    kind: str
    frames: list[str]


def preview(definition: Definition) -> list[Line]:
    return _preview(msgspec.json.encode(definition))


@lru_cache(maxsize=256)
def _preview(encoded: bytes) -> list[Line]:
    definition = msgspec.json.decode(encoded, type=Definition)
    x, y, z = np.moveaxis(100 * positions_at(definition, np.linspace(0, 1, FRAMES)), 2, 0)
    turn = np.radians(_TURN_DEG[definition.view])
    across = x * np.cos(turn) + z * np.sin(turn)
    points = np.dstack([across - (across.min() + across.max()) / 2, -y]).round().astype(int)
    return [
        Line(
            kind,
            [" ".join(map(str, frame[[JOINT_INDEX[j] for j in joints]].flat)) for frame in points],
        )
        for kind, joints in _LINES
    ]
