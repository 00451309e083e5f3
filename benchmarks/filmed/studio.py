"""Draws a clip's frames. The room is drawn once, and each frame only where the figure is."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.filmed.acting import Take
from benchmarks.filmed.builds import Build
from benchmarks.filmed.placing import Shot, unscreened
from benchmarks.filmed.rooms import Light, room_of
from benchmarks.filmed.sample import Recipe
from benchmarks.filmed.wardrobe import dressed
from motion.arrays import Floats, Ints, dot, unit
from motion.figure.camera import Camera
from motion.figure.meshes import mesh_of
from motion.figure.model import load
from motion.figure.raster import SAMPLES, rasterise, resolve
from motion.figure.render import GAMMA, Mesh, linear, normals_of
from motion.figure.scene import Solid
from motion.figure.shadows import Shadows
from motion.figure.skinning import skinned
from motion.figure.viewing import axes_of

_PADDED = ("pelvis", "lumbar", "chest", "left_thigh", "right_thigh")


class _Lit(NamedTuple):
    vertices: Floats
    triangles: Ints
    colours: Floats


def frames_of(recipe: Recipe, take: Take, build: Build, shot: Shot) -> Iterator[NDArray[np.uint8]]:
    """RGB pictures. `take` is already fitted to the build."""
    random, model, posed = recipe.random("picture"), load(recipe.body), take.posed
    # A taller patient among larger furniture looks like this one from a nearer camera.
    eye, target = (np.divide(point, build.scale) for point in (shot.eye, shot.target))
    camera = shot.camera._replace(eye=tuple(eye), target=tuple(target))
    paint = dressed(model, recipe.skin, random)
    padding = build.padding_m * model.share_of(_PADDED)[:, None]
    scenery, light = _scenery(recipe, take, shot, target * (1, 0, 1))
    pieces = unscreened(take, shot.yaw_deg)
    moving = [piece for piece in pieces if not isinstance(piece, Solid) or piece.on]
    fixed = [_lit(mesh_of(one, posed, 0), camera, light) for one in pieces if one not in moving]

    def figure(frame: int) -> _Lit:
        vertices, normals = skinned(model, posed, frame, build.stretch)
        # What plainly faces away is behind the rest, and is half of the work.
        a, b, c = (dot(normals, unit(camera.eye - vertices)) > -0.25)[model.triangles.T]
        facing = model.triangles[a | b | c]
        body = _Lit(vertices + padding * normals, facing, paint * light.on(normals))
        held = [_lit(mesh_of(piece, posed, frame), camera, light) for piece in moving]
        return _joined([body, *held])

    width, height = shot.size
    backdrop = np.full((height, width, 3), 128, np.float32)
    depths = np.full((height * SAMPLES, width * SAMPLES), -np.inf, np.float32)
    _draw(_joined([_lit(mesh, camera, light) for mesh in scenery]), camera, backdrop, depths)
    standing = _joined([figure(0), *fixed])
    shadow = Shadows(standing.vertices, standing.triangles).on_floor(camera, shot.size)
    backdrop *= 1 - shadow[..., None]
    if fixed:
        _draw(_joined(fixed), camera, backdrop, depths)
    still = backdrop.astype(np.int16)
    noise = random.normal(0, light.noise, 2 * still.size).round().astype(np.int16)
    for frame in range(len(posed.origins)):
        picture = still.copy()
        _draw(figure(frame), camera, picture, depths, keeps_depth=False)
        picture += noise[random.integers(still.size) :][: still.size].reshape(still.shape)
        yield picture.clip(0, 255).astype(np.uint8)


def _scenery(recipe: Recipe, take: Take, shot: Shot, centre: Floats) -> tuple[list[Mesh], Light]:
    """The room, turned so that its furnished wall is roughly behind the patient."""
    reach_m = np.linalg.norm((take.posed.joints - centre)[..., ::2], axis=2).max()
    room = room_of(recipe.room, float(reach_m) + 0.3)
    axes = axes_of(shot.yaw_deg + recipe.random("room").uniform(-22, 22), 0)
    meshes = [*room.surfaces, *(mesh_of(solid, take.posed, 0) for solid in room.clutter)]
    # A mat lies on the floor, and must not flicker through it.
    origin = centre - (0, 0.002, 0)
    turned = [mesh._replace(vertices=mesh.vertices @ axes + origin) for mesh in meshes]
    return turned, room.light._replace(direction=room.light.direction @ axes)


def _lit(mesh: Mesh, camera: Camera, light: Light) -> _Lit:
    colours = linear(mesh.colour) * light.on(normals_of(mesh, camera))
    return _Lit(mesh.vertices, mesh.triangles, colours)


def _joined(parts: Sequence[_Lit]) -> _Lit:
    firsts = np.cumsum([0, *(len(part.vertices) for part in parts)])
    return _Lit(
        np.vstack([part.vertices for part in parts]),
        np.vstack([part.triangles + first for part, first in zip(parts, firsts, strict=False)]),
        np.vstack([part.colours for part in parts]),
    )


def _draw(
    lit: _Lit, camera: Camera, picture: Floats | Ints, depths: Floats, *, keeps_depth: bool = True
) -> None:
    """Paints over the picture, wherever it is nearer than `depths`."""
    size = np.array(picture.shape[1::-1])
    points = camera.project(lit.vertices, (depths.shape[1], depths.shape[0]))
    low = (np.nanmin(points[:, :2], axis=0) // SAMPLES).clip(0, size).astype(int)
    high = (np.nanmax(points[:, :2], axis=0) // SAMPLES + 1).clip(0, size).astype(int)
    points[:, :2] -= SAMPLES * low
    window = picture[low[1] : high[1], low[0] : high[0]]
    behind = depths[SAMPLES * low[1] : SAMPLES * high[1], SAMPLES * low[0] : SAMPLES * high[0]]
    nearest, seen = behind.copy(), np.full(behind.shape, -1, np.int32)
    rasterise(points, lit.triangles, nearest, seen)
    values = np.column_stack((255 * lit.colours.clip(0, 1) ** (1 / GAMMA), np.ones(len(points))))
    pixels = np.zeros((*window.shape[:2], 4), np.float32)
    resolve(points, lit.triangles, values, seen, pixels)
    covered = np.nonzero(pixels[..., 3])
    over = pixels[covered]
    window[covered] = over[:, :3] + window[covered] * (1 - over[:, 3:])
    if keeps_depth:
        behind[:] = nearest
