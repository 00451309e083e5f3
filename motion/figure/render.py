"""Draws the posed figure and its props to a picture, with no graphics card."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor

from motion.arrays import Floats, Ints, cross, dot, unit
from motion.figure.camera import Camera
from motion.figure.looks import DEFAULT_BODY, DEFAULT_SKIN, MARK, MARK_SHARE, SKINS, SOCK
from motion.figure.model import Model, load
from motion.figure.raster import SAMPLES, depth_buffer, resolve
from motion.figure.shadows import Shadows
from motion.figure.skinning import neutral_pose, skinned
from motion.simulator.segments import Posed

# The lights go with the camera, so every view is lit alike: direction, then linear colour.
_KEY = unit(np.array((-0.5, 0.6, 0.7))), np.array((0.66, 0.63, 0.58))
_FILL = unit(np.array((0.8, 0.0, 0.45))), np.array((0.15, 0.16, 0.18))
_SKY, _GROUND = np.array((0.46, 0.47, 0.49)), np.array((0.27, 0.25, 0.23))
GAMMA = 2.2
_FEET = ("left_foot", "left_toes", "right_foot", "right_toes")


class Mesh(NamedTuple):
    """Triangles wound alike are shaded smoothly where they share vertices. Both sides are drawn."""

    vertices: Floats
    triangles: Ints
    colour: str


def render(
    posed: Posed,
    frame: int,
    camera: Camera,
    size: tuple[int, int],
    *,
    body: str = DEFAULT_BODY,
    skin: str = DEFAULT_SKIN,
    marked: Collection[str] = (),
    in_socks: bool = False,
    meshes: Sequence[Mesh] = (),
    background: str | None = None,
) -> Image.Image:
    """An RGBA picture, `size` wide and high. A triangle reaching behind the camera is left out."""
    model = load(body)
    vertices, normals = skinned(model, posed, frame)
    colours, triangles = _colours(model, skin, marked, in_socks), model.triangles
    for mesh in meshes:
        triangles = np.vstack((triangles, mesh.triangles + len(vertices)))
        vertices = np.vstack((vertices, mesh.vertices))
        normals = np.vstack((normals, normals_of(mesh, camera)))
        colours = np.vstack((colours, np.tile(linear(mesh.colour), (len(mesh.vertices), 1))))
    lit = np.clip(colours * _light(normals, camera), 0, 1) ** (1 / GAMMA)
    # The figure's own shadows are in its paint, so only what faces up on a prop takes any.
    shaded = np.maximum(normals[:, 1], 0) ** 2 * (np.arange(len(lit)) >= len(model.positions))
    values = np.column_stack((lit, np.ones(len(lit)), shaded, vertices * shaded[:, None]))
    pixels = _drawn(vertices, triangles, values if meshes else values[:, :5], camera, size)

    shadows = Shadows(vertices, triangles)
    where = pixels[..., 4] > 0.02
    if where.any():
        tops = pixels[where]
        cover = shadows.on_props(tops[:, 5:] / tops[:, 4:5])
        pixels[where, :3] = tops[:, :3] * (1 - 0.36 * cover * tops[:, 4] / tops[:, 3])[:, None]
    pixels[..., 3] += (1 - pixels[..., 3]) * shadows.on_floor(camera, size)
    premultiplied = (pixels[..., :4] * 255 + 0.5).astype(np.uint8)
    picture = Image.frombytes("RGBa", size, premultiplied.tobytes()).convert("RGBA")
    if background is None:
        return picture
    return Image.alpha_composite(Image.new("RGBA", size, background), picture)


def warm_up() -> None:
    """Compiles the loops, or loads them, so that the first picture does not wait."""
    mat = Mesh(np.array(((-1.0, 0, 0), (0, 0, 1), (1, 0, 0))), np.array([(0, 1, 2)]), "#ffffff")
    render(neutral_pose(), 0, Camera((0, 3, 4), (0, 0, 0)), (16, 16), meshes=[mat])


def _drawn(
    vertices: Floats, triangles: Ints, values: Floats, camera: Camera, size: tuple[int, int]
) -> Floats:
    fine = size[0] * SAMPLES, size[1] * SAMPLES
    points = camera.project(vertices, fine)
    _, seen = depth_buffer(points, triangles, fine)
    pixels = np.zeros((size[1], size[0], values.shape[1]), np.float32)
    points, triangles = np.ascontiguousarray(points), np.ascontiguousarray(triangles, int)
    resolve(points, triangles, np.ascontiguousarray(values), seen, pixels)
    return pixels


def linear(colour: str) -> Floats:
    return np.asarray((np.array(ImageColor.getrgb(colour)[:3]) / 255) ** GAMMA)


def _colours(model: Model, skin: str, marked: Collection[str], in_socks: bool) -> Floats:
    if skin not in SKINS:
        raise ValueError(f"There is no skin called {skin!r}. Choose from {', '.join(SKINS)}.")
    colours = model.paint[:, :3] ** GAMMA * (1 + model.paint[:, 3:] * (linear(SKINS[skin]) - 1))
    if in_socks:
        colours += model.share_of(_FEET)[:, None] * (linear(SOCK) - colours)
    share = MARK_SHARE * model.share_of(marked)[:, None]
    return np.asarray(colours + share * (linear(MARK) - colours))


def normals_of(mesh: Mesh, camera: Camera) -> Floats:
    """Vertex normals, on the outside of a solid, or on the camera's side of a sheet."""
    corners = mesh.vertices[mesh.triangles]
    faces = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals = np.zeros((len(mesh.vertices), 3))
    np.add.at(normals, mesh.triangles, faces[:, None])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-15)
    volume = dot(faces, corners[:, 0] - corners.mean(axis=(0, 1))).sum()
    toward = dot(normals, camera.eye - mesh.vertices)[:, None]
    return np.asarray(normals * np.copysign(1, volume if abs(volume) > 1e-9 else toward))


def _light(normals: Floats, camera: Camera) -> Floats:
    light = _GROUND + (_SKY - _GROUND) * (normals[:, 1:2] + 1) / 2
    turned = normals @ camera.axes().T
    for direction, colour in (_KEY, _FILL):
        # Light wraps a little past the edge, as it does from a window.
        light += colour * np.maximum((turned @ direction + 0.2) / 1.2, 0)[:, None]
    return np.asarray(light)
