"""A T-shirt and trousers, cut from the draped cloth, and the skin that they leave bare."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from motion.arrays import Floats, unit
from motion.figure.modelling.draping import SLEEVE_Y, below_collar, draped
from motion.figure.modelling.finishing import simplified
from motion.figure.modelling.fitting import SIDES, Fitted, on
from motion.figure.modelling.people import Person
from motion.figure.modelling.surface import Surface, eased, joined, mixed, paint_of
from motion.simulator.segments import SEGMENT_INDEX

# Heights in the neutral pose.
_SHIRT_HEM_Y = 0.925
_TROUSER_HEM_Y = 0.098
# How far the skin goes on under a garment's edge.
_TUCKED_M = 0.03


def bare(body: Fitted, skin: Surface, person: Person) -> Surface:
    covered = np.minimum(below_collar(skin), _above_cuffs(body, skin))
    shown = covered < 0
    tucked = KDTree(skin.points[shown]).query(skin.points)[0]
    # Under the cloth it sinks, so that no twist brings it through. A shrug still may, so on the
    # shoulders it also takes the cloth's colour.
    sunk = skin.points - 0.012 * eased(tucked, 0.008, _TUCKED_M)[:, None] * skin.normals
    dyed = eased(tucked, 0.014, 0.022) * (_above_cuffs(body, skin) > 0.1)
    paint = mixed(skin.paint, paint_of(person.shirt), dyed)
    return replace(skin, points=sunk, paint=paint).cut(_TUCKED_M - tucked)


def clothes(body: Fitted, skin: Surface, person: Person) -> Surface:
    cloth = draped(body, skin)
    shirt = cloth.cut(cloth.points[:, 1] - _SHIRT_HEM_Y)
    over_trousers = 0.007 * eased(shirt.points[:, 1], 1.12, _SHIRT_HEM_Y)
    shirt = replace(shirt, points=shirt.points + over_trousers[:, None] * shirt.normals)
    shirt = shirt.cut(below_collar(shirt))
    shirt = shirt.cut(_above_cuffs(body, shirt)).painted(paint_of(person.shirt))

    trousers = cloth.cut(_SHIRT_HEM_Y + 0.004 - cloth.points[:, 1])
    trousers = trousers.cut(_neutral_height(body, trousers, "shin") - _TROUSER_HEM_Y)
    trousers = simplified(body, _hemmed(body, trousers).painted(paint_of(person.trousers)), 2000)
    rib = 0.014 - below_collar(shirt)
    collar = shirt.cut(rib).painted(paint_of(person.shirt) * 0.88)
    shirt = simplified(body, joined(collar, shirt.cut(-rib)), 2500)
    return joined(shirt, _turned_in(shirt), trousers, _turned_in(trousers))


def _hemmed(body: Fitted, trousers: Surface) -> Surface:
    """The legs end in straight tubes, clear of the shoes."""
    points, normals = trousers.points, trousers.normals
    for side, sign in SIDES.items():
        shin = f"{side}_shin"
        neutral = body.to_neutral(shin, points)
        axis = neutral * (0, 1, 0) + (0.09 * sign, 0, -0.001)
        outward = unit(neutral - axis)
        share = eased(neutral[:, 1], 0.32, 0.12) * (points[:, 0] * sign > 0)
        points = mixed(points, body.to_bind(shin, axis + outward * (0.048, 0, 0.058)), share)
        normals = mixed(normals, outward @ body.rotations[SEGMENT_INDEX[shin]].T, share)
    return replace(trousers, points=points, normals=normals)


def _neutral_height(body: Fitted, surface: Surface, limb: str) -> Floats:
    left, right = (body.to_neutral(f"{side}_{limb}", surface.points)[:, 1] for side in SIDES)
    return np.where(surface.points[:, 0] > 0, left, right)


def _above_cuffs(body: Fitted, surface: Surface) -> Floats:
    trunk = on("pelvis", "lumbar", "chest", "neck", "head", "thigh", "shin", "foot", "toes")
    on_arm = surface.weights @ trunk < 0.5
    return np.where(on_arm, _neutral_height(body, surface, "upper_arm") - SLEEVE_Y, 0.2)


def _turned_in(garment: Surface) -> Surface:
    """A band from each edge inward, which gives the cloth thickness and hides its inside."""
    a, b = garment.border().T
    count = len(garment.points)
    triangles = np.stack((b, a, a + count, b, a + count, b + count), axis=1).reshape(-1, 3)
    return Surface.of(
        np.vstack((garment.points, garment.points - 0.022 * garment.normals)),
        triangles,
        np.vstack((garment.paint, garment.paint * 0.7)),
        np.vstack((garment.weights, garment.weights)),
    )
