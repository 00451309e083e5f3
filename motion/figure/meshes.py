"""Turns a scene's solids and cords into triangles, for the software renderer."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from motion.arrays import Floats
from motion.figure.render import Mesh
from motion.figure.scene import Anchor, Cord, Piece, Scene, Solid
from motion.simulator.segments import SEGMENT_INDEX, Posed

_AROUND = 16


def meshes_of(scene: Scene, frame: int) -> list[Mesh]:
    """The start pose has no arrows."""
    pieces: list[Piece] = [*scene.solids, *scene.cords, *(scene.arrows if frame else ())]
    return [mesh_of(piece, scene.posed, frame) for piece in pieces]


def mesh_of(piece: Piece, posed: Posed, frame: int) -> Mesh:
    return _solid(piece, posed, frame) if isinstance(piece, Solid) else _cord(piece, posed, frame)


def _solid(solid: Solid, posed: Posed, frame: int) -> Mesh:
    half = np.divide(solid.size, 2)
    if solid.shape == "cylinder":
        rings = _turned([(0, -1), (1, -1), (1, -1), (1, 1), (1, 1), (0, 1)]) * half
    elif solid.shape == "cone":
        rings = _turned([(0, -1), (1, -1), (1, -1), (0, 1)]) * half
    elif solid.shape == "sphere":
        rings = _turned([(np.sin(a), -np.cos(a)) for a in np.linspace(0, np.pi, 11)]) * half
    else:
        rings = _rounded_box(half, min(max(solid.round, 0.002), *half))
    points = Rotation.from_quat(solid.turn).apply(rings.reshape(-1, 3))
    if solid.on:
        points = points @ posed.rotations[frame, SEGMENT_INDEX[solid.on]].T
    centre = Anchor(solid.at, solid.on).path(posed)[frame]
    return Mesh(points + centre, _triangles(*rings.shape[:2]), solid.colour)


def _cord(cord: Cord, posed: Posed, frame: int) -> Mesh:
    start, end = cord.start.path(posed)[frame], cord.end.path(posed)[frame]
    length, r = float(np.linalg.norm(end - start)), cord.radius
    low, high = -cord.overhang, length + cord.overhang
    rings = _turned([(0, low - r), (r, low), (r, high), (0, high + r)], 8)
    turn = Rotation.align_vectors(end - start, (0, 1, 0))[0] if length else Rotation.identity()
    return Mesh(turn.apply(rings.reshape(-1, 3)) + start, _triangles(4, 8), cord.colour)


def _turned(profile: list[tuple[float, float]], around: int = _AROUND) -> Floats:
    """Rings about Y, one for each radius and height."""
    angles = np.linspace(0, 2 * np.pi, around, endpoint=False)
    return np.array([[(r * np.cos(a), y, r * np.sin(a)) for a in angles] for r, y in profile])


def _rounded_box(half: Floats, radius: float) -> Floats:
    """A sphere pulled apart. Points close to each flat face keep its shading flat."""
    quarter = np.radians([0, 3, 45, 87, 90])
    around = np.concatenate([quarter + k * np.pi / 2 for k in range(4)])
    corners = np.repeat([(1, 0, 1), (-1, 0, 1), (-1, 0, -1), (1, 0, -1)], len(quarter), axis=0)
    level = np.column_stack([np.cos(around), 0 * around, np.sin(around)])
    rings = [
        (corners + np.array((0, up, 0))) * (half - radius)
        + radius * (np.cos(a) * level + (0, np.sin(a), 0))
        for up, angles in ((-1, quarter - np.pi / 2), (1, quarter))
        for a in angles
    ]
    return np.array([rings[0] * (0, 1, 0), *rings, rings[-1] * (0, 1, 0)])


@cache
def _triangles(rings: int, around: int) -> NDArray[np.int_]:
    a = np.arange(rings * around).reshape(rings, around)
    b = np.roll(a, -1, axis=1)
    halves = [np.dstack([a[:-1], a[1:], b[1:]]), np.dstack([a[:-1], b[1:], b[:-1]])]
    return np.concatenate(halves).reshape(-1, 3)
