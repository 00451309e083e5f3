"""Pairs of what the tracker reports and the true skeleton, of people of many builds."""

from typing import NamedTuple

import numpy as np

from benchmarks.lifting.imitation import Imitator
from benchmarks.lifting.stills import Poser, Stills
from benchmarks.lifting.views import Views, random_views
from motion.arrays import Floats
from motion.kinematics.lifting.bones import HALVES, HIPS, NAMES, PARENTS
from motion.kinematics.lifting.features import rolled, seen_in

Random = np.random.Generator

VIEWS_OF_EACH, _AT_ONCE = 3, 10_000
# Standard deviations, as shares: of each bone in the order of `PARENTS`, and of shoulder width.
_BUILDS, _SHOULDERS = np.array([12, 4.5, 4, 4, 12, 3.5, 3.5, 15, 10, 10, 8]) / 100, 0.07
# The same of a lens's focal length about the usual one, and of a person's height.
_LENSES, _HEIGHTS = 0.2, 0.06
_GUESSED_HIPS_M = (0.02, 0.05)
# In metres, and per metre. Past this a limb is almost at the lens, or the tracker was lost.
_WILD = 1.8
# Sessions from release 0.1.0 lack these.
_LATER = np.array([name.endswith(("nose", "ear", "heel")) for name in NAMES])


class Examples(NamedTuple):
    """The first three are of a `Seen`. `weights` say how much each true joint counts."""

    features: Floats
    start: Floats
    nearness: Floats
    joints: Floats
    vertical: Floats
    weights: Floats


def imitated(poser: Poser, count: int, imitator: Imitator, random: Random) -> Examples:
    poses = poser(count // VIEWS_OF_EACH, random).joints.repeat(VIEWS_OF_EACH, axis=0)
    parts = []
    for some in np.array_split(poses, -(-len(poses) // _AT_ONCE)):
        figure = random_views(some, random)
        missed, wrong, confidence = imitator.errors(figure, random)
        is_guessed = ~figure.is_inside(figure.rays(figure.joints))[:, HIPS, None]
        missed[:, HIPS] += is_guessed * random.normal(0, _GUESSED_HIPS_M, (len(some), 1, 2))
        person = figure._replace(joints=_rebuilt(figure.joints, random))
        rays = person.rays(person.joints) + missed / person.distance_m[:, None, None]
        # The tracker's skeleton takes on only part of a person's build.
        world = (figure.joints + person.joints) / 2 + wrong
        parts.append(examples_of(Stills(person, rays, world, confidence), random))
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


def shaken(stills: Stills, random: Random) -> Examples:
    """The stills themselves, with enough noise that they can be used several times."""
    count = len(stills.rays)
    metre = 1 / stills.views.distance_m[:, None, None]
    missed = stills.rays - stills.views.rays(stills.views.joints)
    person = stills.views._replace(joints=_rebuilt(stills.views.joints, random))
    rays = person.rays(person.joints) + missed * random.uniform(0.5, 1.1, (count, 1, 1))
    rays += metre * random.normal(0, 0.005, rays.shape)
    world = stills.world + (person.joints - stills.views.joints) / 2
    world += random.normal(0, 0.012, world.shape)
    return examples_of(Stills(person, rays, world, stills.confidence), random)


def examples_of(stills: Stills, random: Random) -> Examples:
    views: Views = stills.views
    count = len(views.joints)
    is_inside = views.is_inside(stills.rays) & ~(_LATER & (random.uniform(0, 1, (count, 1)) < 0.04))
    zoom = np.exp(random.normal(0, np.hypot(_LENSES, _HEIGHTS), (count, 1, 1)))
    seen = seen_in(zoom * stills.rays, stills.world, stills.confidence, is_inside)
    joints, vertical = (rolled(one, seen.roll) for one in (views.joints, views.turn.mT[:, 1:2]))
    parts = (*seen[:3], joints, vertical, is_inside * (0.3 + 0.7 * stills.confidence))
    kept = (np.abs(seen.start).max(axis=(1, 2, 3)) < _WILD) & (seen.nearness < _WILD)
    return Examples(*(one[kept].astype(np.float32) for one in parts))


def _rebuilt(joints: Floats, random: Random) -> Floats:
    shares = np.exp(random.normal(0, _BUILDS, (len(joints), len(_BUILDS))))[..., None, None]
    halves, rebuilt = joints[:, HALVES], np.zeros_like(joints)
    chest = halves[:, :, 1:2].mean(axis=1)
    width = np.exp(random.normal(0, _SHOULDERS, (len(joints), 1, 1)))
    rebuilt[:, HALVES[:, 0]] = shares[:, 0] * halves[:, :, 0]
    rebuilt[:, HALVES[:, 1]] = shares[:, 1] * chest + width * (halves[:, :, 1] - chest)
    for k, parent in list(enumerate(PARENTS))[2:]:
        bone = halves[:, :, k] - halves[:, :, parent]
        rebuilt[:, HALVES[:, k]] = rebuilt[:, HALVES[:, parent]] + shares[:, k] * bone
    # The head keeps its shape, and goes with the chest.
    head = [NAMES.index(name) for name in ("left_ear", "right_ear", "nose")]
    neck = joints[:, head[:2]].mean(axis=1, keepdims=True) - chest
    rebuilt[:, head] = joints[:, head] + (shares[:, 1] - 1) * chest + (shares[:, 9] - 1) * neck
    return rebuilt
