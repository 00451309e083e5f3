"""Draws the figure in random poses, and records what the real tracker makes of each picture."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor, ImageDraw
from scipy.special import expit

from benchmarks.filmed.sample import HELD_OUT_BODIES
from benchmarks.lifting.views import Views, random_views, upright_turn
from motion.arrays import Floats, unit
from motion.figure.looks import BODIES, SKINS
from motion.figure.model import Model, load
from motion.figure.raster import SAMPLES, depth_buffer, resolve
from motion.figure.skinning import skinned
from motion.formats.blazepose import LANDMARKS as TRACKERS_OWN
from motion.kinematics.lifting.bones import HIPS, NAMES, SHOULDERS
from motion.recording import JOINT_INDEX
from motion.simulator.rotations import Z, turned
from motion.simulator.segments import Posed

Random = np.random.Generator
Poser = Callable[[int, Random], Posed]

SIZE, VIEWS_OF_EACH, BATCH = 256, 2, 2000
_BODIES = [one for one in BODIES if one not in HELD_OUT_BODIES]
_KEPT = [TRACKERS_OWN[name] for name in NAMES]
_FLIP = np.array([1, -1, -1])


class Stills(NamedTuple):
    """In the camera's axes. `rays`, `world` and `confidence` are the tracker's."""

    views: Views
    rays: Floats
    world: Floats
    confidence: Floats


def kept_stills(batches: Sequence[Poser], weights: Path, folder: Path) -> Stills:
    """Films only the batches that `folder` lacks. Each has its own seed."""
    folder.mkdir(parents=True, exist_ok=True)
    found = []
    for number, poser in enumerate(batches):
        if not (path := folder / f"{number}.npz").exists():
            views, *tracked = _filmed(poser, weights, np.random.default_rng((0, number)))
            np.savez(path, *views, *tracked)
        with np.load(path) as stored:
            found.append(list(stored.values()))
    *seen, rays, world, confidence = map(np.concatenate, zip(*found, strict=True))
    return Stills(Views(*seen), rays, world, confidence)


def _filmed(poser: Poser, weights: Path, random: Random) -> Stills:
    """`weights` is the tracker's landmark model. It is given the crop that it keeps in a video."""
    track, posed = _tracker(weights), poser(BATCH // VIEWS_OF_EACH, random)
    views = random_views(posed.joints.repeat(VIEWS_OF_EACH, axis=0), random)
    rays = views.rays(views.joints)
    crops = turned(Z, random.normal(0, 2, len(rays))) @ upright_turn(rays)
    reaches = _reaches(views) * random.normal(1, 0.03, len(rays))
    found = []
    for frame in range(len(posed.joints)):
        model = load(random.choice(_BODIES))
        vertices, normals = skinned(model, posed, frame)
        vertices -= posed.joints[frame, JOINT_INDEX["spine_base"]]
        for k in range(VIEWS_OF_EACH * frame, VIEWS_OF_EACH * (frame + 1)):
            crop, turn = crops[k], crops[k] @ views.turn[k]
            points = vertices @ turn.T - views.distance_m[k] * Z
            colours = _painted(model, random) * _lit(normals @ turn.T, turn[:, 1], random)
            picture = _drawn(points, model, colours, reaches[k], random)
            _cut_off(picture, crop[:2, :2] @ views.edge[k, :2], views.edge[k, 2] / reaches[k])
            places, world, confidence = track(picture)
            found.append((reaches[k] * places @ crop[:2, :2], world @ crop, confidence))
    return Stills(views, *map(np.array, zip(*found, strict=True)))


def _reaches(views: Views) -> Floats:
    """Half of the crop's side, as a ray. This is within 5% of what the tracker then asks for."""
    rays = views.rays(views.joints)
    furthest = np.linalg.norm(rays, axis=2).max(axis=1)
    trunk = np.linalg.norm(rays[:, SHOULDERS].mean(axis=1) - rays[:, HIPS].mean(axis=1), axis=1)
    return np.asarray(0.98 * furthest + 0.16 * trunk + 0.22 / views.distance_m)


def _tracker(weights: Path) -> Callable[[Floats], tuple[Floats, Floats, Floats]]:
    from ai_edge_litert.interpreter import Interpreter

    model = Interpreter(str(weights), num_threads=1)
    model.allocate_tensors()
    [given], outputs = model.get_input_details(), model.get_output_details()

    def track(picture: Floats) -> tuple[Floats, Floats, Floats]:
        model.set_tensor(given["index"], picture[None])
        model.invoke()
        marks, _, _, heat, world = (model.get_tensor(one["index"])[0] for one in outputs)
        marks = marks.reshape(-1, 5)
        places = np.array([_refined(marks[k, :2] / SIZE, heat[..., k]) for k in _KEPT])
        world = world.reshape(-1, 3)[_KEPT] * _FLIP
        return (2 * places - 1) * _FLIP[:2], world, expit(marks[_KEPT, 3])

    return track


def _refined(place: Floats, heat: Floats) -> Floats:
    """As the tracker does: the centre of the heat map's nearest seven by seven, if that is warm."""
    if not ((place >= 0) & (place < 1)).all():
        return place
    column, row = (place * len(heat)).astype(int)
    left, top = max(column - 3, 0), max(row - 3, 0)
    near = expit(heat[top : row + 4, left : column + 4])
    if near.max() < 0.5:
        return place
    centre = [np.arange(len(sums)) @ sums for sums in (near.sum(axis=0), near.sum(axis=1))]
    return np.asarray((np.array(centre) / near.sum() + (left, top)) / len(heat))


def _painted(model: Model, random: Random) -> Floats:
    """Any skin, and clothes of any colour."""
    skin = np.array(ImageColor.getrgb(random.choice(list(SKINS.values())))) / 255
    paint, is_skin = model.paint[:, :3], model.paint[:, 3:]
    clothes = paint[:, random.permutation(3)] * random.uniform(0.25, 1.3) + random.uniform(
        0, 0.15, 3
    )
    return np.asarray(is_skin * paint * skin + (1 - is_skin) * clothes)


def _lit(normals: Floats, up: Floats, random: Random) -> Floats:
    lamp = unit(random.normal(0, 0.6, 3) + 0.6 * up + 0.6 * Z)
    light = random.uniform(0.2, 0.5) + 0.1 * normals @ up + 0.7 * (normals @ lamp).clip(min=0)
    return np.asarray(np.sqrt(light)[:, None])


def _drawn(points: Floats, model: Model, colours: Floats, reach: float, random: Random) -> Floats:
    fine, nearness = SIZE * SAMPLES, -1 / points[:, 2:]
    points = np.hstack([fine / 2 * (1 + points[:, :2] * _FLIP[:2] * nearness / reach), nearness])
    _, seen = depth_buffer(points, model.triangles, (fine, fine))
    pixels = np.zeros((SIZE, SIZE, 4), np.float32)
    resolve(points, model.triangles, np.c_[colours, np.ones(len(colours))], seen, pixels)
    return (pixels[..., :3] + (1 - pixels[..., 3:]) * _room(random)).clip(0, 1)


def _room(random: Random) -> Floats:
    """Shapes in muted colours."""

    def colour() -> tuple[int, ...]:
        return tuple((random.uniform(70, 225) + random.normal(0, 18, 3)).clip(0, 255).astype(int))

    room = Image.new("RGB", (SIZE, SIZE), colour())
    for _ in range(random.integers(1, 8)):
        corners = random.uniform(0, SIZE, 2) + random.normal(0, SIZE / 3, (4, 2))
        ImageDraw.Draw(room).polygon(corners.ravel().tolist(), colour())
    return np.asarray(room, np.float32) / 255


def _cut_off(picture: Floats, outward: Floats, at: float) -> None:
    if at < 1.5:
        across = np.linspace(-1, 1, SIZE)
        picture[outward[0] * across - outward[1] * across[:, None] > at] = 0
