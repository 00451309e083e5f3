"""Hair, as a shell of locks that run from the hairline to a crown or a bun."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, Mask, length, unit
from motion.figure.modelling.fitting import EYES, Fitted, on
from motion.figure.modelling.people import Person
from motion.figure.modelling.surface import Surface, eased, grid, joined, mixed, paint_of, to_hull

_LOCKS = 64
# Where a lock's vertices are, from the hairline to the crown.
_ALONG = np.array((0, 0.03, 0.08, 0.15, 0.24, 0.33, 0.42, 0.52, 0.62, 0.72, 0.82, 0.91, 1))

# Hairlines: degrees round from the nose, and millimetres above the eyes.
_Line = tuple[tuple[float, float], ...]
_NAPE = ((88, 10), (100, 14), (112, 2), (124, -36), (145, -62), (180, -68))
_SHORT = ((0, 66), (28, 68), (42, 64), (52, 42), (62, 22), (72, -12), (80, -16), *_NAPE)
_HIGH = ((0, 74), (18, 76), (36, 80), (48, 64), (56, 36), (64, 18), (73, -10), (80, -14), *_NAPE)
_ROUND = ((0, 66), (22, 63), (40, 50), (56, 26), (70, 2), (80, -4), *_NAPE)
_SOFT = ((0, 58), (22, 54), (40, 42), (54, 20), (66, -4), (90, -18), (115, -42), (140, -64))
_LONG = ((0, 58), (20, 52), (36, 36), (48, 6), (56, -40), (64, -78), (90, -88), (180, -86))


@dataclass(frozen=True)
class _Style:
    """Thicknesses are in metres. `sweep` lowers the hairline on one side of the forehead."""

    hairline: _Line
    top: float
    sides: float
    crown: tuple[float, float, float] = (0, 1, -0.5)
    ridges: float = 0.001
    sweep: float = 0
    swirl: float = 0
    waves: float = 0
    hangs: float = 0
    bun: bool = False

    @property
    def covers_ears(self) -> bool:
        return bool(self.hangs or self.waves)


_STYLES = {
    "waves": _Style(_SOFT, 0.017, 0.012, (0.3, 1, 0.2), 0.0016, 0.008, 0.45, waves=0.0018),
    "bob": _Style(_LONG, 0.012, 0.014, (0.16, 1, 0.12), 0.0012, 0.014, hangs=0.1),
    "bun": _Style(_ROUND, 0.009, 0.006, (0, 1, -0.7), bun=True),
    "receding": _Style(_HIGH, 0.012, 0.008, (0.25, 1, -0.3), 0.0014, swirl=0.4),
    "cropped": _Style(_SHORT, 0.008, 0.004, ridges=0.0006),
    "parted": _Style(_SHORT, 0.017, 0.007, (0.2, 1, -0.5), 0.002, 0.003, 0.3),
}


def hair(body: Fitted, skin: Surface, person: Person) -> Surface:
    style, random = _STYLES[person.hairstyle], np.random.default_rng(0)
    ears = body.source.mask("ears") > 0.3
    centre = np.array((0, EYES[1] + 0.015, body.points[ears, 2].mean() + 0.006))
    cloud = _skull(body, ears, style)
    pole = Rotation.align_vectors(style.crown, (0, 1, 0))[0]
    turn = np.linspace(0, 2 * np.pi, _LOCKS, endpoint=False)
    reach = _reach(style, cloud, centre, pole, turn)
    polar = (1 - _ALONG[:, None]) * reach
    rays = _rays(pole, polar, turn + style.swirl * _ALONG[:, None])

    inset = _ALONG[:, None] * reach * 0.09
    hull = to_hull(cloud, centre, rays)
    scalp = np.minimum(skin.hits(centre, rays.reshape(-1, 3)).reshape(hull.shape), hull)
    if not style.covers_ears:
        hull = scalp.copy()
    hull[1:] = gaussian_filter(hull, (0.5, 1), mode=("nearest", "wrap"))[1:] + 0.001
    depth = style.sides + (style.top - style.sides) * eased(rays[..., 1], 0.25, 0.8)
    # It lies flat behind, where the head rests on a bed.
    depth += (np.minimum(depth, 0.008) - depth) * eased(-rays[..., 2], 0.6, 0.95)
    locks = gaussian_filter(random.normal(size=hull.shape), (2, 0.4), mode="wrap")
    locks /= locks.std()
    waves = np.sin(polar * 11 + 2 * np.sin(3 * turn) + 1.5 * np.sin(7 * turn))
    depth += (style.ridges * 0.6 * locks + style.waves * waves) * eased(_ALONG[:, None], 1, 0.75)
    radius = hull + depth * np.sqrt(1 - (1 - np.minimum(inset / 0.03, 1)) ** 2)
    radius[0] = scalp[0] + 0.0004
    radius[-1] = radius[-2].mean()

    paint = _streaked(person, locks + 0.6 * waves * (style.waves > 0))
    if not style.hangs:  # The scalp shows through at the hairline.
        paint[0] = 0.55 + 0.45 * paint[0]
        paint[0, :, 3] = 1
    points = (centre + radius[..., None] * rays).reshape(-1, 3)
    # At the nape it moves with the neck.
    weights = skin.weights[KDTree(skin.points).query(points, 6)[1]].mean(axis=1)
    shell = Surface.of(points, grid(len(_ALONG), _LOCKS), paint.reshape(-1, 4), weights)
    at_crown = length(shell.points - points[-1]) < 1e-6
    shell = replace(shell, weights=shell.smoothed(shell.weights, 6 if style.hangs else 0))
    shell = replace(
        shell, normals=mixed(shell.normals, unit(np.array(style.crown)), 1.0 * at_crown)
    )
    return joined(shell, _bun(points[-1], pole, person, random)) if style.bun else shell


def uncovered(skin: Surface, hair: Surface) -> Surface:
    """The head without the scalp that is well inside the hairline."""
    hidden = skin.points[:, 1] > EYES[1] - 0.02
    hidden[hidden] = hair.hits(skin.points[hidden], skin.normals[hidden]) < 0.03
    hidden &= KDTree(hair.points[hair.border()[:, 0]]).query(skin.points)[0] > 0.025
    return replace(skin, triangles=skin.triangles[~hidden[skin.triangles].all(axis=1)]).compact()


def _skull(body: Fitted, ears: Mask, style: _Style) -> Floats:
    """Points whose convex hull the hair lies on."""
    vertices = body.source.vertices("body")
    points = body.points[vertices]
    _, y, z = points.T
    kept = (y > EYES[1] - 0.1) & (z < 0.055 + 4 * np.maximum(y - EYES[1], 0))
    kept &= body.weights[vertices] @ on("head", "neck") > 0.8
    near_ear = KDTree(body.points[ears]).query(points)[0] < 0.006
    cloud = points[kept & ~near_ear]
    if style.covers_ears:
        cloud = np.vstack((cloud, body.points[ears] * (0.95, 1, 1)))
    hanging = cloud[cloud[:, 2] < 0.06] * (0.94, 1, 0.9) - (0, style.hangs, 0)
    return np.vstack((cloud, hanging))


def _rays(pole: Rotation, polar: Floats, turn: Floats) -> Floats:
    parts = np.sin(polar) * np.sin(turn), np.cos(polar), np.sin(polar) * np.cos(turn)
    return np.asarray(np.stack(np.broadcast_arrays(*parts), axis=-1) @ pole.as_matrix().T)


def _reach(style: _Style, cloud: Floats, centre: Floats, pole: Rotation, turn: Floats) -> Floats:
    """The angle from the crown at which each lock meets the hairline."""
    polar = np.linspace(0.1, 3.1, 200)
    rays = _rays(pole, polar[:, None], turn)
    height = np.array([to_hull(cloud, centre, ring) for ring in rays[::8]]).repeat(8, axis=0)
    height = gaussian_filter(height, (6, 0)) * rays[..., 1] + centre[1] - EYES[1]
    around = np.degrees(np.arctan2(rays[..., 0], rays[..., 2]))
    angles, heights_mm = np.array(style.hairline).T
    line = np.interp(np.abs(around), angles, heights_mm / 1000)
    line += style.sweep * np.interp(around, (-60, -25, 22, 50), (0, -1, 1, 0))
    return np.asarray(gaussian_filter(polar[(height < line).argmax(axis=0)], 0.6, mode="wrap"))


def _streaked(person: Person, locks: Floats) -> Floats:
    colour = paint_of(person.hair)
    return np.asarray(
        np.clip(colour + locks[..., None] * (0.012 * (colour > 0) + 0.04 * colour), 0, 1)
    )


def _bun(at: Floats, pole: Rotation, person: Person, random: np.random.Generator) -> Surface:
    polar = np.linspace(2.7, 0, 8)[:, None]
    turn = np.linspace(0, 2 * np.pi, 24, endpoint=False) + 0.7 * polar
    locks = np.tile(random.normal(size=24), (8, 1))
    size = 1 + 0.035 * locks * np.sin(polar)
    ball = _rays(Rotation.identity(), polar, turn) * size[..., None] * (0.038, 0.028, 0.038)
    points = at + pole.apply(ball.reshape(-1, 3) + np.array((0, 0.016, 0)))
    return Surface.of(points, grid(8, 24), _streaked(person, locks).reshape(-1, 4), on("head"))
