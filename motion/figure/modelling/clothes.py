"""A T-shirt and trousers, draped from MakeHuman's tights, and the skin that they leave bare."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from motion.arrays import Floats, dot, length, unit
from motion.figure.modelling.fitting import SIDES, Fitted, on
from motion.figure.modelling.people import Person
from motion.figure.modelling.surface import Surface, eased, joined, mixed, paint_of, to_hull

# Heights in the neutral pose.
_SHIRT_HEM_Y = 0.935
_SLEEVE_Y = 1.225
_TROUSER_HEM_Y = 0.095
# How far the skin goes on under a garment's edge.
_TUCKED_M = 0.03


def bare(body: Fitted, skin: Surface) -> Surface:
    covered = np.minimum(_below_collar(body, skin), _above_cuffs(body, skin))
    return replace(
        skin, triangles=skin.triangles[(covered[skin.triangles] < _TUCKED_M).any(axis=1)]
    )


def clothes(body: Fitted, skin: Surface, person: Person) -> Surface:
    cloth = _draped(body, skin)
    shirt = cloth.cut(cloth.points[:, 1] - _SHIRT_HEM_Y)
    over_trousers = 0.007 * eased(shirt.points[:, 1], 1.12, _SHIRT_HEM_Y)
    shirt = replace(shirt, points=shirt.points + over_trousers[:, None] * shirt.normals)
    shirt = shirt.cut(_below_collar(body, shirt))
    shirt = shirt.cut(_above_cuffs(body, shirt)).painted(paint_of(person.shirt))
    rib = 0.016 - _below_collar(body, shirt)
    collar = shirt.cut(rib).painted(paint_of(person.shirt) * 0.86)

    trousers = cloth.cut(_SHIRT_HEM_Y + 0.004 - cloth.points[:, 1])
    trousers = trousers.cut(_neutral_height(body, trousers, "shin") - _TROUSER_HEM_Y)
    trousers = trousers.painted(paint_of(person.trousers))
    return joined(shirt.cut(-rib), collar, _turned_in(shirt), trousers, _turned_in(trousers))


def _neutral_height(body: Fitted, surface: Surface, limb: str) -> Floats:
    left, right = (body.to_neutral(f"{side}_{limb}", surface.points)[:, 1] for side in SIDES)
    return np.where(surface.points[:, 0] > 0, left, right)


def _below_collar(body: Fitted, surface: Surface) -> Floats:
    x, y, z = surface.points.T
    z = z - body.joint("neck")[2]
    return np.asarray(1.468 - 0.5 * np.clip(z, -0.04, 0.085) + 4.5 * x**2 - y)


def _above_cuffs(body: Fitted, surface: Surface) -> Floats:
    trunk = on("pelvis", "lumbar", "chest", "neck", "head", "thigh", "shin", "foot", "toes")
    on_arm = surface.weights @ trunk < 0.5
    return np.where(on_arm, _neutral_height(body, surface, "upper_arm") - _SLEEVE_Y, 0.2)


def _draped(body: Fitted, skin: Surface) -> Surface:
    """Cloth spans the body's hollows, so each part is drawn out toward its convex hull."""
    cloth = Surface.of(
        body.points, body.source.triangles("helper-tights"), np.ones(4), body.weights
    )
    nearby = KDTree(skin.points)
    distances, nearest = nearby.query(cloth.points, 4)
    closeness = 1 / (distances + 1e-3)
    weights = np.einsum("vk,vkb->vb", closeness, skin.weights[nearest])
    cloth = replace(cloth, weights=weights / weights.sum(axis=1, keepdims=True))
    loose = eased(_below_collar(body, cloth), 0.01, 0.09)

    points = _over_trunk(cloth, skin)
    for side in SIDES:
        points = _over_leg(body, cloth, skin, side, points)
        points = _over_arm(body, cloth, skin, side, points)
    averaging, gap = cloth.averaging(), 0.004 + 0.003 * loose
    for _ in range(8):
        points = mixed(points, averaging @ points, 0.2 + 0.8 * loose)
        nearest = nearby.query(points, 4)[1]
        clear = dot(points[:, None] - skin.points[nearest], skin.normals[nearest]).mean(axis=1)
        push = np.maximum(gap - clear, 0)[:, None] * cloth.moved(points).normals
        points = points + averaging @ push
    weights = mixed(cloth.weights, cloth.smoothed(cloth.weights, 5), loose)
    cloth = replace(cloth.moved(points), weights=weights)
    return replace(cloth, normals=unit(cloth.smoothed(cloth.normals, 1)))


def _swollen(points: Floats, axis: Floats, cloud: Floats, share: Floats) -> Floats:
    """Moves points away from their places on an axis, by a share of the way to a hull."""
    points, active = points.copy(), share > 0
    outward = points[active] - axis[active]
    room = to_hull(cloud, axis[active], unit(outward)) - length(outward)
    points[active] += (share[active] * np.clip(room, 0, 0.05))[:, None] * unit(outward)
    return points


def _over_trunk(cloth: Surface, skin: Surface) -> Floats:
    trunk = on("pelvis", "lumbar", "chest", "clavicle", "thigh")
    height = skin.points[:, 1]
    cloud = skin.points[(skin.weights @ trunk > 0.85) & (height > 0.8) & (height < 1.45)]
    x, y, _ = cloth.points.T
    share = eased(cloth.weights @ trunk, 0.6, 1) * eased(y, 0.8, 0.88) * eased(y, 1.44, 1.34)
    # The sides keep some of the waist, and room for the arms.
    share *= 0.9 - 0.45 * eased(np.abs(x), 0.07, 0.15)
    return _swollen(cloth.points, cloth.points * (0, 1, 0), cloud, share)


def _ring(centre: tuple[float, float, float], across_m: float, along_m: float) -> Floats:
    turn = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    return np.stack((across_m * np.sin(turn), 0 * turn, along_m * np.cos(turn)), axis=1) + centre


def _over_leg(body: Fitted, cloth: Surface, skin: Surface, side: str, points: Floats) -> Floats:
    segment, x = f"{side}_thigh", 0.09 * SIDES[side]
    leg = on(segment, f"{side}_shin", f"{side}_foot")
    cloud = body.to_neutral(segment, skin.points[skin.weights @ leg > 0.6])
    cloud = np.vstack((cloud[cloud[:, 1] > 0.16], _ring((x, 0.04, 0.003), 0.046, 0.056)))
    points = body.to_neutral(segment, points)
    y = points[:, 1]
    share = (cloth.weights @ leg > 0.5) * (y > 0.05) * eased(y, 0.84, 0.66)
    share *= 0.7 + 0.3 * eased(y, 0.4, 0.2)
    return body.to_bind(segment, _swollen(points, points * (0, 1, 0) + (x, 0, 0), cloud, share))


def _over_arm(body: Fitted, cloth: Surface, skin: Surface, side: str, points: Floats) -> Floats:
    segment = f"{side}_upper_arm"
    cloud = body.to_neutral(segment, skin.points[skin.weights @ on(segment) > 0.7])
    middle = cloud[np.abs(cloud[:, 1] - _SLEEVE_Y) < 0.04].mean(axis=0) * (1, 0, 1)
    points = body.to_neutral(segment, points)
    y = points[:, 1]
    share = eased(cloth.weights @ on(segment), 0.6, 0.95) * (y > 1.16) * eased(y, 1.4, 1.32)
    axis = points * (0, 1, 0) + middle
    points = _swollen(points, axis, cloud, 0.8 * share)
    points += (0.005 * share * eased(y, 1.34, _SLEEVE_Y))[:, None] * unit(points - axis)
    return body.to_bind(segment, points)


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
