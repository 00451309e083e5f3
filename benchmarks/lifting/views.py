"""Random cameras, each aimed at the middle of the hips."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, Mask, unit
from motion.kinematics.lifting.bones import HIPS, LANDMARKS, SHOULDERS
from motion.recording import JOINT_INDEX

# The share of pictures whose edge cuts through the body, and of close ones of its upper half.
CUT_OFF, CLOSE = 0.16, 0.05
NEAREST_WHOLE_M = 1.5


class Views(NamedTuple):
    """`turn` takes the room's axes to the camera's, in which `joints` lie about the pelvis.

    The picture holds the rays whose product with `edge`'s first two is below its third.
    """

    turn: Floats
    distance_m: Floats
    joints: Floats
    edge: Floats

    def rays(self, points: Floats) -> Floats:
        return points[..., :2] / (self.distance_m[:, None, None] - points[..., 2:])

    def is_inside(self, rays: Floats) -> Mask:
        return np.asarray((rays * self.edge[:, None, :2]).sum(axis=2) < self.edge[:, 2:])


def random_views(joints: Floats, random: np.random.Generator) -> Views:
    """Mostly from where a phone is stood, but also from behind, from above and askew."""
    count, hips = len(joints), joints[:, JOINT_INDEX["spine_base"]]

    def mixed(share: float, rare: Floats, usual: Floats) -> Floats:
        return np.where(random.uniform(0, 1, count) < share, rare, usual)

    asked = random.choice((0, 0, 90, -90), count) + random.normal(0, 24, count)
    yaw = mixed(0.3, random.uniform(-180, 180, count), asked)
    distance_m = np.exp(random.normal(np.log(2.7), 0.27, count)).clip(NEAREST_WHOLE_M, 6)
    is_upright = joints[:, JOINT_INDEX["spine_shoulder"], 1] - hips[:, 1] > 0.4
    distance_m = np.where(
        is_upright, mixed(CLOSE, random.uniform(0.9, 1.5, count), distance_m), distance_m
    )
    height_m = mixed(0.2, random.uniform(1.2, 2.6, count), random.uniform(0.05, 1.45, count))
    is_close = distance_m < NEAREST_WHOLE_M
    height_m = np.where(is_close, hips[:, 1] + random.uniform(0.1, 0.7, count), height_m)
    pitch = np.degrees(np.arcsin(((height_m - hips[:, 1]) / distance_m).clip(-0.6, 0.75)))
    roll = mixed(0.12, random.normal(0, 15, count), random.normal(0, 2.5, count))
    roll += mixed(0.015, random.choice((-90, 90), count), np.zeros(count))
    turn = Rotation.from_euler("yxz", np.c_[yaw, pitch, roll], degrees=True).as_matrix()
    seen = (joints[:, LANDMARKS] - hips[:, None]) @ turn.swapaxes(1, 2)
    views = Views(turn, distance_m, seen, np.zeros((count, 3)))
    rays = views.rays(seen)
    chest = rays[:, SHOULDERS, 1].min(axis=1)
    waist = np.c_[np.tile((0, -1), (count, 1)), chest * random.uniform(-0.7, 0.3, count)]
    return views._replace(edge=np.where(is_close[:, None], waist, _edges(rays, random)))


def _edges(rays: Floats, random: np.random.Generator) -> Floats:
    count = len(rays)
    out = random.choice([(0, -1), (0, 1), (1, 0), (-1, 0)], count, p=(0.7, 0.14, 0.08, 0.08))
    along = (rays * out[:, None]).sum(axis=2)
    least = along[:, SHOULDERS].max(axis=1)
    # At a desk the hips are cut off too.
    least = np.maximum(least, along[:, HIPS].max(axis=1) - 0.04) + 0.01
    at = least + random.uniform(0, 1, count) ** 0.7 * (along.max(axis=1) - least).clip(min=0)
    return np.asarray(np.c_[out, np.where(random.uniform(0, 1, count) < CUT_OFF, at, 9)])


def upright_turn(rays: Floats) -> Floats:
    """About the line of sight, so that the trunk points up, as in the tracker's own crop."""
    trunk = rays[:, SHOULDERS].mean(axis=1) - rays[:, HIPS].mean(axis=1)
    x, y, zero = np.nan_to_num(unit(np.c_[trunk, np.zeros(len(trunk))]), nan=0.7).T
    return np.moveaxis(np.array([[y, -x, zero], [x, y, zero], [zero, zero, zero + 1]]), 2, 0)
