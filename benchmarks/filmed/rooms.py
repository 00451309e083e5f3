"""Rooms to film in: a floor, walls, clutter and light, all drawn by lot from the room's number."""

from typing import NamedTuple

import numpy as np

from benchmarks.filmed.sample import seeded
from motion.arrays import Floats, unit
from motion.figure import furniture
from motion.figure.furniture import box, placed
from motion.figure.render import Mesh
from motion.figure.scene import Solid

_WALLS = ((232, 226, 212), (200, 208, 214), (214, 196, 170), (168, 184, 164), (150, 130, 124))
_FLOORS = ((176, 134, 92), (110, 78, 56), (150, 150, 152), (206, 196, 178), (84, 90, 108))
# The walls reach this far toward the camera, in metres.
_NEAR_M, _HIGH_M = 7.0, 4.5


class Light(NamedTuple):
    """A key light's direction and linear colour, the light from all round, and the noise's SD."""

    direction: Floats
    key: Floats
    ambient: Floats
    noise: float

    def on(self, normals: Floats) -> Floats:
        wrapped = np.maximum((normals @ self.direction + 0.2) / 1.2, 0)[:, None]
        return np.asarray(self.ambient * (1 + 0.3 * normals[:, 1:2]) + self.key * wrapped)


class Room(NamedTuple):
    """The patient is at the origin, and the camera is toward +Z."""

    surfaces: list[Mesh]
    clutter: list[Solid]
    light: Light


def room_of(number: int, clear_m: float) -> Room:
    """Nothing stands within `clear_m` behind the patient."""
    random = seeded(f"room {number}")
    back, half = -clear_m - random.uniform(0.7, 1.8), clear_m + random.uniform(1.6, 2.6)
    wall, floor = (np.array(one[random.integers(len(one))]) for one in (_WALLS, _FLOORS))
    plank = (0.16, 0.9) if random.random() < 0.6 else (0.45, 0.45)
    x, y, z = np.eye(3)
    deep = (_NEAR_M - back) * z
    surfaces = _tiled(np.array((-half, 0, back)), 2 * half * x, deep, plank, floor, 0.07, random)
    for corner, along in ((-half, 2 * half * x), (-half, deep), (half, deep)):
        start = np.array((corner, 0, back))
        surfaces += _tiled(start, along, _HIGH_M * y, (0.5, 0.9), wall, 0.012, random)
    clutter = [box((-half, half), (0, 0.1), (back, back + 0.02), furniture.LINEN)]
    for at in np.arange(-half + 0.6, half - 0.5, 1.05):
        if random.random() < 0.8:
            clutter += placed(_furniture(random), (at, 0, back + 0.03))
        if random.random() < 0.6:
            clutter += placed(_hanging(random), (at + random.uniform(-0.3, 0.3), 0, back))
    return Room(surfaces, clutter, _light(random))


def _light(random: np.random.Generator) -> Light:
    """From a dim lamp to daylight, and sometimes from behind the patient."""
    bearing, warmth = np.radians(random.uniform(-125, 125)), random.uniform(-0.08, 0.2)
    exposure, contrast = random.uniform(0.45, 1.15), random.uniform(0.35, 0.7)
    colour = exposure * np.array((1 + warmth, 1, 1 - 1.4 * warmth))
    direction = unit(np.array((np.sin(bearing), random.uniform(0.3, 1.3), np.cos(bearing))))
    return Light(direction, 1.3 * contrast * colour, (1 - contrast) * colour, 2.2 / exposure)


def _hex(rgb: Floats) -> str:
    return "#" + bytes(np.clip(rgb, 0, 255).astype(np.uint8)).hex()


def _any_colour(random: np.random.Generator) -> str:
    return _hex(random.uniform(45, 215) + random.normal(0, 24, 3))


def _tiled(
    corner: Floats,
    along: Floats,
    up: Floats,
    tile_m: tuple[float, float],
    rgb: Floats,
    spread: float,
    random: np.random.Generator,
) -> list[Mesh]:
    """A mesh for each shade. Tiles are small, since one that reaches behind the camera is lost."""
    counts = np.ceil(np.linalg.norm((along, up), axis=1) / tile_m).astype(int)
    cells = np.indices(tuple(counts)).reshape(2, -1).T
    quads = corner + (cells[:, None] + ((0, 0), (1, 0), (1, 1), (0, 1))) / counts @ (along, up)
    shades, meshes = random.integers(-2, 3, len(quads)), []
    for shade in np.unique(shades):
        own = quads[shades == shade]
        triangles = 4 * np.arange(len(own))[:, None, None] + ((0, 1, 2), (0, 2, 3))
        colour = _hex(rgb * (1 + spread * shade))
        meshes.append(Mesh(own.reshape(-1, 3), triangles.reshape(-1, 3), colour))
    return meshes


def _furniture(random: np.random.Generator) -> list[Solid]:
    """With its back at the origin."""
    colour, x = _any_colour(random), (-0.45, 0.45)
    match random.integers(6):
        case 0:  # An armchair
            return [
                box(x, (0.05, 0.45), (0, 0.6), colour, 0.07),
                box(x, (0.3, 0.95), (0, 0.2), colour, 0.08),
                box((-0.2, 0.2), (0.45, 0.8), (0.2, 0.32), _any_colour(random), 0.06),
            ]
        case 1:  # Bookshelves
            books = [
                box(
                    (a, a + 0.13), (b, b + random.uniform(0.18, 0.3)), (0, 0.3), _any_colour(random)
                )
                for a in np.arange(-0.4, 0.3, 0.165)
                for b in np.arange(0.1, 1.6, 0.37)
            ]
            return [box(x, (0, 1.95), (0, 0.27), furniture.WALNUT), *books]
        case 2:  # A plant
            leaves = [
                Solid("sphere", (0.3, 0.22, 0.3), tuple(at), _hex(random.normal((60, 104, 56), 10)))
                for at in random.normal((0, 0.95, 0.3), (0.14, 0.24, 0.06), (8, 3))
            ]
            return [Solid("cylinder", (0.3, 0.5, 0.3), (0, 0.25, 0.3), colour), *leaves]
        case 3:  # A sideboard with a television
            screen = box((-0.42, 0.42), (0.78, 1.28), (0.15, 0.19), "#16171a")
            return [box(x, (0, 0.72), (0, 0.42), colour), screen]
        case 4:  # A door, with a coat on it
            coat = box((-0.22, 0.22), (0.8, 1.7), (0.03, 0.16), colour, 0.06)
            return [box((-0.42, 0.42), (0, 2.02), (0, 0.03), furniture.LINEN), coat]
    return placed(furniture.chair(), (0, 0, 0.1), random.uniform(-40, 40))


def _hanging(random: np.random.Generator) -> list[Solid]:
    """A picture, or a bright window."""
    w, h = random.uniform(0.2, 0.5, 2)
    inner = "#ffffff" if random.random() < 0.3 else _any_colour(random)
    return [
        box((-w, w), (1.6 - h, 1.6 + h), (0, 0.015), _any_colour(random)),
        box((0.04 - w, w - 0.04), (1.64 - h, 1.56 + h), (0, 0.022), inner),
    ]
