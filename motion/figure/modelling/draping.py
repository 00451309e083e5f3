"""Loosens MakeHuman's tights into cloth that hangs over the body."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from motion.arrays import Floats, dot, length, unit
from motion.figure.modelling.fitting import SIDES, Fitted, on
from motion.figure.modelling.surface import Surface, eased, mixed, to_hull

# Where a sleeve ends, in the neutral pose.
SLEEVE_Y = 1.23


def below_collar(surface: Surface) -> Floats:
    x, y, z = surface.points.T
    return np.asarray(1.471 - 0.42 * np.clip(z, -0.03, 0.08) + 2.5 * x**2 + 150 * x**4 - y)


def draped(body: Fitted, skin: Surface) -> Surface:
    """Cloth spans the body's hollows, so each part is drawn out toward its convex hull."""
    cloth = Surface.of(
        body.points, body.source.triangles("helper-tights"), np.ones(4), body.weights
    )
    nearby = KDTree(skin.points)
    distances, nearest = nearby.query(cloth.points, 4)
    closeness = 1 / (distances + 1e-3)
    weights = np.einsum("vk,vkb->vb", closeness, skin.weights[nearest])
    cloth = replace(cloth, weights=weights / weights.sum(axis=1, keepdims=True))
    loose = eased(below_collar(cloth), 0.01, 0.09)

    points = _over_trunk(cloth, skin)
    for side in SIDES:
        points = _over_leg(body, cloth, skin, side, points)
        points = _over_arm(body, cloth, skin, side, points)
    averaging, gap = cloth.averaging(), 0.004 + 0.002 * loose
    for _ in range(12):
        points = mixed(points, averaging @ points, 0.2 + 0.8 * loose)
        nearest = nearby.query(points, 4)[1]
        clear = dot(points[:, None] - skin.points[nearest], skin.normals[nearest]).mean(axis=1)
        push = np.maximum(gap - clear, 0)[:, None] * cloth.moved(points).normals
        points = points + averaging @ averaging @ push
    hips = _at_hips(points)
    for _ in range(60):  # The creases of the groin and the seat fill, and the crotch hangs lower.
        normals = cloth.moved(points).normals
        fill = np.maximum(dot(averaging @ points - points, normals), 0)
        points = points + (hips * fill)[:, None] * normals
    cloth = replace(cloth, points=points)
    cloth = replace(cloth, weights=_sliding(body, cloth, loose)).subdivided()
    cloth = cloth.moved(cloth.smoothed(cloth.points, 2))
    # What is left of those creases is not shaded.
    flat = eased(np.abs(cloth.points[:, 0]), 0.09, 0.04) * _at_hips(cloth.points)
    normals = mixed(cloth.smoothed(cloth.normals, 3), cloth.smoothed(cloth.normals, 60), flat)
    return replace(cloth, normals=unit(normals))


def _at_hips(points: Floats) -> Floats:
    return eased(points[:, 1], 0.7, 0.76) * eased(points[:, 1], 1, 0.94)


def _sliding(body: Fitted, cloth: Surface, loose: Floats) -> Floats:
    """The weights of cloth, which follows the skin under it only roughly."""
    points = cloth.points
    weights = mixed(cloth.weights, cloth.smoothed(cloth.weights, 3), loose)
    for side in SIDES:  # A trouser leg does not bend with the foot.
        foot = on(f"{side}_foot", f"{side}_toes")
        weights = weights * (1 - foot) + np.outer(weights @ foot, on(f"{side}_shin"))
    # Behind and at the sides, the shirt's hem stays level when a thigh lifts.
    held = eased(points[:, 1], 0.86, 0.96) * eased(points[:, 2], 0.09, 0.02)
    taken = 0.75 * held[:, None] * weights * on("thigh")
    weights = weights - taken + np.outer(taken.sum(axis=1), on("pelvis"))
    return mixed(weights, cloth.smoothed(weights, 14), _slack(body, points))


def _slack(body: Fitted, points: Floats) -> Floats:
    """Where cloth slides over a joint, and so bends more gently: the seat, armpits and knees."""
    _, y, z = points.T
    seat = eased(y, 0.72, 0.82) * eased(y, 1.05, 0.95) * eased(z, 0.03, -0.04)
    left = np.column_stack((np.abs(points[:, 0]), y, z))
    armpit = eased(length(left - (0.18, 1.29, 0)), 0.11, 0.05)
    kneecap = body.to_bind("left_shin", np.array((0.09, 0.49, 0.06)))
    return seat + armpit + 0.7 * eased(length(left - kneecap), 0.16, 0.08)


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
    cloud = skin.points[(skin.weights @ trunk > 0.85) & (height > 0.74) & (height < 1.45)]
    x, y, z = cloth.points.T
    share = eased(cloth.weights @ trunk, 0.5, 0.95) * eased(y, 1.42, 1.33)
    share *= eased(y + 0.05 * (z < 0), 0.8, 0.88)
    # The sides keep some of the waist, and room for the arms.
    share *= 1 - 0.5 * eased(np.abs(x), 0.09, 0.16)
    return _swollen(cloth.points, cloth.points * (0, 1, 0), cloud, share)


def _ring(centre: tuple[float, float, float], across_m: float, along_m: float) -> Floats:
    turn = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    return np.stack((across_m * np.sin(turn), 0 * turn, along_m * np.cos(turn)), axis=1) + centre


def _over_leg(body: Fitted, cloth: Surface, skin: Surface, side: str, points: Floats) -> Floats:
    segment, x = f"{side}_thigh", 0.09 * SIDES[side]
    leg = on(segment, f"{side}_shin", f"{side}_foot")
    cloud = body.to_neutral(segment, skin.points[skin.weights @ leg > 0.6])
    cloud = np.vstack((cloud[cloud[:, 1] > 0.16], _ring((x, 0, 0.003), 0.052, 0.064)))
    points = body.to_neutral(segment, points)
    y = points[:, 1]
    share = (cloth.weights @ leg > 0.5) * (y > 0.01) * eased(y, 0.84, 0.66)
    # It touches the kneecap, where the figure kneels.
    share *= 1 - 0.5 * eased(points[:, 2], 0, 0.04) * eased(np.abs(y - 0.5), 0.2, 0.05)
    return body.to_bind(segment, _swollen(points, points * (0, 1, 0) + (x, 0, 0), cloud, share))


def _over_arm(body: Fitted, cloth: Surface, skin: Surface, side: str, points: Floats) -> Floats:
    segment = f"{side}_upper_arm"
    cloud = body.to_neutral(segment, skin.points[skin.weights @ on(segment) > 0.7])
    middle = cloud[np.abs(cloud[:, 1] - SLEEVE_Y) < 0.04].mean(axis=0) * (1, 0, 1)
    points = body.to_neutral(segment, points)
    y = points[:, 1]
    share = eased(cloth.weights @ on(segment), 0.6, 0.95) * (y > 1.13) * eased(y, 1.4, 1.32)
    axis = points * (0, 1, 0) + middle
    points = _swollen(points, axis, cloud, 0.8 * share)
    points += (0.009 * share * eased(y, 1.36, SLEEVE_Y))[:, None] * unit(points - axis)
    return body.to_bind(segment, points)
